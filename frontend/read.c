#include "frontend/read.h"

#include <string.h>
#include <strings.h>

const Language *language_at(size_t index) {
    static const Language *const languages[] = {&LANGUAGE_LAM, &LANGUAGE_SCHEME, &LANGUAGE_LAZY,
                                                &LANGUAGE_BLC, &LANGUAGE_UPLC};
    return index < LENGTH(languages) ? languages[index] : NULL;
}

const Language *language_of_path(const char *path) {
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot && language_at(i); i++) {
        for (const char *const *extension = language_at(i)->extensions; *extension; extension++) {
            if (strcasecmp(dot, *extension) == 0) {
                return language_at(i);
            }
        }
    }
    return NULL;
}

const Language *language_in_common(const Language *left, const Language *right) {
    return left == right || (left->is_lazy && right->is_lazy) ? left : &LANGUAGE_LAM;
}

bool read_program(Arena *arena, const Source *source, ReadOptions options, Program *program,
                  Diagnostic *error) {
    options.language = options.language ? options.language : &LANGUAGE_LAM;
    return options.language->read(arena, source, options, program, error);
}

const Type *read_type_text(Arena *arena, const char *name, const char *text, Diagnostic *error) {
    const Source *source = source_decode(arena, name, text, strlen(text), error);
    return source ? read_type(arena, source, error) : NULL;
}

bool programs_common_type(Arena *arena, Program left, Program right, const Type **type,
                          Diagnostic *error) {
    *type = right.type ? left.type : NULL;
    if (!*type || type_equal(left.type, right.type)) {
        return true;
    }
    *error = (Diagnostic){
        .message = format_string(arena, "the programs have different types: %s and %s",
                                 type_string(arena, left.type), type_string(arena, right.type))};
    return false;
}
