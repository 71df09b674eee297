#include "core/primitive.h"

#include <string.h>

const Primitive *primitive_named(const char *name) {
    size_t index = 0;
    while (primitive_at(index) && strcmp(primitive_at(index)->name, name) != 0) {
        index++;
    }
    return primitive_at(index);
}

bool primitive_is_total(const Primitive *row) {
    for (size_t i = 0; i < row->arity; i++) {
        if (row->operands[i] != CONSTANT_INTEGER && row->operands[i] != CONSTANT_ATOM) {
            return false;
        }
    }
    return !row->failure;
}

size_t primitive_misfit(const Primitive *row, const Constant *operands) {
    bool on_atoms = primitive_equates(row) && operands[0].atom;
    size_t i = 0;
    while (i < row->arity &&
           constant_has_kind(operands[i], on_atoms ? CONSTANT_ATOM : row->operands[i])) {
        i++;
    }
    return i;
}

PrimitiveStatus primitive_apply(Arena *arena, const Primitive *row, const Constant *operands,
                                size_t max_bits, Constant *result) {
    if (primitive_misfit(row, operands) < row->arity) {
        return PRIMITIVE_WRONG_KIND;
    }
    PrimitiveCall call = {.row = row, .arena = arena, .operands = operands, .max_bits = max_bits};
    PrimitiveStatus status = row->compute(&call);
    *result = call.result;
    return status;
}

const char *primitive_need(Arena *arena, const Primitive *row) {
    Text text = {.arena = arena};
    text_format(&text, "'%s' needs ", row->name);
    if (row->arity == 2 && row->operands[0] == CONSTANT_INTEGER &&
        row->operands[1] == CONSTANT_INTEGER) {
        text_add(&text, primitive_equates(row) ? "two integers or two atoms" : "two integers");
        return text_string(&text);
    }
    for (size_t i = 0; i < row->arity; i++) {
        text_add(&text, i == 0 ? "" : i + 1 < row->arity ? ", " : " and ");
        text_add(&text, constant_kind_text(row->operands[i]));
    }
    return text_string(&text);
}
