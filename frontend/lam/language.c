#include "frontend/lam/near_miss.h"
#include "frontend/lam/parser.h"
#include "frontend/lam/passes.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "semantics/domain.h"

typedef struct {
    const Source *source;
    bool allow_free;
    Program program;
} Reading;

static void read_lam(Reader *reader, void *data) {
    Reading *reading = data;
    Parser parser = parser_start(reader, reading->source);
    Syntax *syntax = parse_whole_program(&parser);
    resolve_names(reader, syntax, (Binders){0}, reading->allow_free);
    if (parser.first_type.source) {
        reading->program.type =
            typecheck(reader, syntax, typecheck_reason(reader, parser.first_type));
    }
    reading->program.term = lower_syntax(reader->arena, syntax);
}

static bool read_source(Arena *arena, const Source *source, ReadOptions options, Program *program,
                        Diagnostic *error) {
    Reading reading = {.source = source, .allow_free = options.allow_free};
    reader_run(arena, error, read_lam, &reading);
    if (!reading.program.term && error->span.source && near_miss_explain_match(error->span)) {
        error->help = near_miss_explain_match(error->span);
    }
    *program = reading.program;
    return program->term != NULL;
}

static void read_lone_type(Reader *reader, void *data) {
    Reading *reading = data;
    Parser parser = parser_start(reader, reading->source);
    parser.reads_data_types = parser.lexer.reads_bars = true;
    reading->program.type = parse_type_expression(&parser);
    parser_expect(&parser, TOKEN_END, "the end of the type");
}

const Type *read_type(Arena *arena, const Source *source, Diagnostic *error) {
    Reading reading = {.source = source};
    return reader_run(arena, error, read_lone_type, &reading) ? reading.program.type : NULL;
}

const Language LANGUAGE_LAM = {
    .name = "lam",
    .extensions = (const char *const[]){".lam", NULL},
    .read = read_source,
    .print_context = term_string,
    .advise = near_miss_explain_operation,
    .inputs = &DOMAIN_ANY,
    .wording = &CORE_WORDING,
};
