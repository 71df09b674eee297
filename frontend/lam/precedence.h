// The levels of the .lam grammar, which the reader and the printer both follow.
// ORDERED: levels are compared, so the loosest comes first.
#pragma once

#include "core/integer.h"

typedef enum {
    LEVEL_OPEN, // \, let and if, which reach as far right as they can
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_COMPARE,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_UNARY,
    LEVEL_APPLY,
    LEVEL_SIMPLE,
} Level;

static inline Level operator_level(Operator op) {
    if (operator_compares(op)) {
        return LEVEL_COMPARE;
    }
    return op == OPERATOR_ADD || op == OPERATOR_SUBTRACT ? LEVEL_SUM : LEVEL_PRODUCT;
}
