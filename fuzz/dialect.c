#include "fuzz/dialect.h"

#include <string.h>

#include "frontend/lam/print.h"
#include "frontend/read.h"

Strings strings_part(Strings strings, size_t start, size_t count) {
    return (Strings){strings.items + start, count, count};
}

const Term *read_text(Arena *arena, Language language, const char *text, Diagnostic *error) {
    Diagnostic ignored = {0};
    error = error ? error : &ignored;
    ReadOptions options = {.language = language, .allow_free = language == LANGUAGE_LAM};
    const Source *source = source_decode(arena, "<program>", text, strlen(text), error);
    Program program = {0};
    return source && read_program(arena, source, options, &program, error) ? program.term : NULL;
}

const char *term_text(Arena *arena, const Term *term) {
    Text text = {.arena = arena};
    term_print(&text, term, (PrintOptions){0});
    return text_string(&text);
}
