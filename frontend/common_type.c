#include "frontend/common_type.h"

#include <string.h>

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
