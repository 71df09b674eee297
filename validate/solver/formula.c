#include "validate/solver.h"

static const Formula *formula_new(Arena *arena, Formula formula) {
    return arena_copy(arena, &formula, 1, sizeof formula);
}

const Formula *formula_constant(Arena *arena, Integer value) {
    return formula_new(arena, (Formula){.kind = FORMULA_CONSTANT, .constant = value});
}

const Formula *formula_unknown(Arena *arena, size_t number) {
    return formula_new(arena, (Formula){.kind = FORMULA_UNKNOWN, .unknown = number});
}

const Formula *formula_binary(Arena *arena, Operator op, const Formula *left,
                              const Formula *right) {
    return formula_new(arena, (Formula){.kind = FORMULA_BINARY, .op = op, .parts = {left, right}});
}
