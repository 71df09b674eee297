#include "fuzz/dialect.h"

#include <string.h>

#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "support/guard.h"

Strings strings_part(Strings strings, size_t start, size_t count) {
    return (Strings){strings.items + start, count, count};
}

const Dialect *dialect_of(const Language *language) {
    static const Dialect *const dialects[] = {&dialect_lam, &dialect_scheme, &dialect_lazy,
                                              &dialect_blc, &dialect_uplc};
    for (size_t i = 0; i < LENGTH(dialects); i++) {
        if (dialects[i]->language == language) {
            return dialects[i];
        }
    }
    UNREACHABLE();
}

const Term *read_text(Arena *arena, const Language *language, const char *text, Diagnostic *error) {
    Diagnostic ignored = {0};
    error = error ? error : &ignored;
    ReadOptions options = {.language = language, .allow_free = dialect_of(language)->allows_free};
    const Source *source = source_decode(arena, "<program>", text, strlen(text), error);
    Program program = {0};
    return source && read_program(arena, source, options, &program, error) ? program.term : NULL;
}

const char *term_text(Arena *arena, const Term *term) {
    Text text = {.arena = arena};
    term_print(&text, term, (PrintOptions){0});
    return text_string(&text);
}
