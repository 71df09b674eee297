// Integer expressions in a normal form, so that the laws of rings need no solver.
//
// Polynomials of one Algebra are interned: those with the same address are equal for all values of
// the unknowns. A quotient, a remainder, a comparison, and a sum or product that would be too large
// stay whole, as one factor. Operators mean what they do in a Formula.
#pragma once

#include "support/map.h"
#include "validate/solver.h"

typedef struct Polynomial Polynomial;

// An unknown if `left` is NULL, and otherwise `left op right`. A comparison is `left == right` or
// `left <= right`, where only `right` has a constant part.
typedef struct {
    size_t unknown;
    Operator op;
    bool is_opaque; // in place of `op`, it is the function of polynomial_opaque
    const Polynomial *left, *right;
    size_t age; // the order of creation
    const Polynomial *alone;
} Factor;

typedef struct {
    size_t age, degree;
    const Factor *const *factors; // oldest first
} Monomial;

typedef struct {
    Integer coefficient;
    const Monomial *monomial;
} Summand;

struct Polynomial {
    Integer constant;
    size_t count;
    const Summand *summands; // oldest first, and no coefficient is 0
};

// Start one as `Algebra algebra = {.arena = arena}`.
typedef struct {
    Arena *arena;
    Map integers[2], factors, monomials, polynomials, formulas, linear_formulas;
    uint64_t work; // done so far, in summands and machine words
} Algebra;

const Polynomial *polynomial_constant(Algebra *algebra, Integer value);
const Polynomial *polynomial_small(Algebra *algebra, int32_t value);
const Polynomial *polynomial_unknown(Algebra *algebra, size_t number);
const Polynomial *polynomial_apply(Algebra *algebra, Operator op, const Polynomial *left,
                                   const Polynomial *right);

// An uninterpreted function of two integers, of which nothing is known but that it is a function.
// Nested, it stands for any other: f(a, b) is opaque(opaque(the number of f, a), b). A whole
// application must never be a left operand, or two functions would be confused.
const Polynomial *polynomial_opaque(Algebra *algebra, const Polynomial *left,
                                    const Polynomial *right);

// The factor's operation, on other operands.
const Polynomial *factor_rebuild(Algebra *algebra, const Factor *factor, const Polynomial *left,
                                 const Polynomial *right);

// 1 where the polynomial is other than 0, and 0 elsewhere. The result is a constant, a comparison,
// or 1 minus a comparison.
const Polynomial *polynomial_truth(Algebra *algebra, const Polynomial *polynomial);

// The factor f of a polynomial a * f + b, or NULL if it has another form.
const Factor *polynomial_sole_factor(const Polynomial *polynomial);
bool factor_compares(const Factor *factor);

// Puts what `replace` gives in the place of each outermost factor. NULL if that ever gives NULL.
typedef const Polynomial *Replacement(void *data, const Factor *factor);
const Polynomial *polynomial_replace(Algebra *algebra, const Polynomial *polynomial,
                                     Replacement *replace, void *data);

const Formula *polynomial_formula(Algebra *algebra, const Polynomial *polynomial);

// The same with a new unknown for each product or quotient of unknowns, which Z3 can always decide.
// If such formulas have no solution, neither have the exact ones.
const Formula *polynomial_linear_formula(Algebra *algebra, const Polynomial *polynomial);
