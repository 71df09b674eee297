#include "frontend/lam/print.h"
#include "frontend/lazy/syntax.h"
#include "frontend/read.h"
#include "semantics/domain.h"

#include <string.h>

// A lazy function takes a thunk of a lazy function, and gives a lazy function.
static const Domain LAZY_FUNCTIONS;
static const Domain LAZY_THUNKS = DOMAIN({.kind = ELEMENT_THUNK, .output = &LAZY_FUNCTIONS});
static const Domain LAZY_FUNCTIONS =
    DOMAIN(ALTERNATIVE_OF_FUNCTIONS(&LAZY_THUNKS, &LAZY_FUNCTIONS));

typedef struct {
    const Source *source;
    ReadOptions options;
    LazyBuilder *builder;
    LazyNode *root;
    Program program;
} LazyReading;

static void parse(Reader *reader, void *data) {
    LazyReading *reading = data;
    reading->program.io.mode = IO_TERM;
    reading->root =
        reading->options.language == &LANGUAGE_BLC
            ? lazy_parse_binary(reader, reading->builder, reading->source, &reading->program.io)
            : lazy_parse_text(reader, reading->builder, reading->source,
                              reading->options.allow_free);
}

LazyNode *lazy_read_nodes(LazyBuilder *builder, const Source *source, ReadOptions options) {
    LazyReading reading = {source, options, .builder = builder};
    return reader_run(builder->arena, &(Diagnostic){0}, parse, &reading) ? reading.root : NULL;
}

static void parse_and_lower(Reader *reader, void *data) {
    LazyReading *reading = data;
    reading->builder->arena = reader->scratch;
    parse(reader, reading);
    reading->program.term = lazy_lower(reader, reading->root);
    // An outside pass is given text, so packed bits are spelled out for it.
    if (reading->program.io.mode == IO_BYTES && !reading->options.as_command) {
        const char *bits = lazy_bits(reader->scratch, reading->root);
        reading->program.text = source_decode(reader->arena, reading->source->name, bits,
                                              strlen(bits), &(Diagnostic){0});
    }
}

static bool read_lazy(Arena *arena, const Source *source, ReadOptions options, Program *program,
                      Diagnostic *error) {
    LazyReading reading = {source, options, .builder = &(LazyBuilder){0}};
    bool succeeded = reader_run(arena, error, parse_and_lower, &reading);
    *program = reading.program;
    return succeeded;
}

static const char *print_text(Arena *arena, Program program) {
    return lazy_text(arena, lazy_raise(&(LazyBuilder){.arena = arena}, program.term));
}

static const char *print_bits(Arena *arena, Program program) {
    return lazy_bits(arena, lazy_raise(&(LazyBuilder){.arena = arena}, program.term));
}

// The contexts that users see come from validate/lazy, which replaces those of the other engines.
const Language LANGUAGE_LAZY = {
    .name = "lazy",
    .extensions = (const char *const[]){".lam", NULL},
    .read = read_lazy,
    .split = lazy_split,
    .print_context = term_string,
    .print_program = print_text,
    .inputs = &LAZY_FUNCTIONS,
    .is_lazy = true,
    .wording = &CORE_WORDING,
};

const Language LANGUAGE_BLC = {
    .name = "blc",
    .extensions = (const char *const[]){".blc", ".blc8", NULL},
    .read = read_lazy,
    .print_context = term_string,
    .print_program = print_bits,
    .inputs = &LAZY_FUNCTIONS,
    .is_lazy = true,
    .wording = &CORE_WORDING,
};
