// The levels of the .lam grammar, loosest first. The reader and the printer both follow them.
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
