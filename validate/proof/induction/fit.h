// Finds the polynomial equations that a table of test runs satisfies, by linear algebra.
#pragma once

#include "validate/proof/induction/conjecture.h"

// The values of one variable, with one for each run.
typedef struct {
    const Symbolic *variable;
    const Symbolic *const *values;
    bool is_result;
} Column;

typedef VECTOR(Column) Columns;

// Polynomials that are 0 in every run, of the lowest degrees that give `wanted` of them. Each has
// a result as a term of its own, and no product of two. All the columns are integers.
Symbolics fit_polynomials(SymbolicStore *values, Columns columns, size_t runs, size_t wanted);
