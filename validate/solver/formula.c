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

Integer solution_value(Solution solution, size_t unknown) {
    size_t low = 0, high = solution.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (solution.items[middle].unknown == unknown) {
            return solution.items[middle].value;
        }
        if (solution.items[middle].unknown < unknown) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return integer_small(0);
}
