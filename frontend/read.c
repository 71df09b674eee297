#include "frontend/read.h"

#include <string.h>
#include <strings.h>

#include "frontend/lam/parser.h"
#include "frontend/lam/passes.h"
#include "frontend/scheme/read.h"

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

bool read_program(Arena *arena, const Source *source, ReadOptions options, Program *program,
                  Diagnostic *error) {
    Reading reading = {.source = source, .allow_free = options.allow_free};
    if (options.language == LANGUAGE_SCHEME) {
        reading.program.term = scheme_read(arena, source, options, error);
    } else {
        reader_run(arena, error, read_lam, &reading);
    }
    *program = reading.program;
    return program->term != NULL;
}

static void read_lone_type(Reader *reader, void *data) {
    Reading *reading = data;
    Parser parser = parser_start(reader, reading->source);
    reading->program.type = parse_type_expression(&parser);
    parser_expect(&parser, TOKEN_END, "the end of the type");
}

const Type *read_type(Arena *arena, const Source *source, Diagnostic *error) {
    Reading reading = {.source = source};
    return reader_run(arena, error, read_lone_type, &reading) ? reading.program.type : NULL;
}

bool language_of_path(const char *path, Language *language) {
    static const char *const scheme[] = {".scm", ".ss", ".sps", ".rkt"};
    const char *dot = strrchr(path, '.'), *extension = dot ? dot : "";
    for (size_t i = 0; i < LENGTH(scheme); i++) {
        if (strcasecmp(extension, scheme[i]) == 0) {
            *language = LANGUAGE_SCHEME;
            return true;
        }
    }
    *language = LANGUAGE_LAM;
    return strcasecmp(extension, ".lam") == 0;
}
