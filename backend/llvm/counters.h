// Guesses which variables are always small integers, so that optimized code can check them early,
// and once. They then need no place on the root stack either. A wrong guess costs only time.
#pragma once

#include "backend/llvm/widths.h"

typedef struct {
    const bool *is_counter; // for each parameter: it stays small when the function calls itself
    Map operands;           // variables that are sure to reach arithmetic, or to become counters
} Counters;

Counters find_counters(const Function *function, const Widths *widths);
