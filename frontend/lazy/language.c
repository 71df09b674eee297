#include "frontend/lam/print.h"
#include "frontend/lazy/syntax.h"
#include "frontend/read.h"
#include "semantics/domain.h"

// A lazy function takes a thunk of a lazy function, and gives a lazy function.
static const Domain LAZY_FUNCTIONS;
static const Domain LAZY_THUNKS = DOMAIN({.kind = ELEMENT_THUNK, .output = &LAZY_FUNCTIONS});
static const Domain LAZY_FUNCTIONS =
    DOMAIN(ALTERNATIVE_OF_FUNCTIONS(&LAZY_THUNKS, &LAZY_FUNCTIONS));

typedef struct {
    const Source *source;
    ReadOptions options;
    Program *program;
} LazyReading;

static void read_nodes(Reader *reader, void *data) {
    LazyReading *reading = data;
    LazyBuilder builder = {.reader = reader};
    Io io = {.mode = IO_TERM};
    LazyNode *root = reading->options.language == &LANGUAGE_BLC
                         ? lazy_parse_binary(&builder, reading->source, &io)
                         : lazy_parse_text(&builder, reading->source, reading->options.allow_free);
    *reading->program = (Program){.term = lazy_lower(&builder, root), .io = io};
}

static bool read_lazy(Arena *arena, const Source *source, ReadOptions options, Program *program,
                      Diagnostic *error) {
    return reader_run(arena, error, read_nodes, &(LazyReading){source, options, program});
}

const Language LANGUAGE_LAZY = {
    .name = "lazy",
    .extensions = (const char *const[]){".lam", NULL},
    .read = read_lazy,
    .print_context = term_string,
    .inputs = &LAZY_FUNCTIONS,
    .wording = &CORE_WORDING,
};

const Language LANGUAGE_BLC = {
    .name = "blc",
    .extensions = (const char *const[]){".blc", ".blc8", NULL},
    .read = read_lazy,
    .print_context = term_string,
    .inputs = &LAZY_FUNCTIONS,
    .wording = &CORE_WORDING,
};
