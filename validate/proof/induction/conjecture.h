// Statements about what calls return, such as
//
//     for all n, a and v:   if `sum n` returns v,
//     there is a w:         `go n a` returns w, and w = a + v
//
// An unknown that is not one of a statement's variables is a parameter: it stays what it is under
// the facts at hand.
#pragma once

#include "validate/proof/facts.h"

// A condition on integers is the equation of a comparison with 1.
typedef struct {
    const Symbolic *left, *right;
} Equation;

typedef VECTOR(const Symbolic *) Symbolics;
typedef VECTOR(Outcome) Outcomes;

// A variable is an unknown, which ranges over its domain, or an unknown integer or atom.
typedef struct {
    Symbolics variables;
    Outcomes outcomes;
    VECTOR(Equation) equations;
} Assertion;

// What gets smaller each time that the induction hypothesis is used.
typedef struct {
    const Symbolic *value; // an integer, or a tree of tuples; or if it is NULL,
    size_t premise;        // the number of steps that this given call takes
} Measure;

// For all values of the given variables that satisfy `given`, some values of the claim's variables
// satisfy `claim`.
typedef struct {
    Assertion given, claim;
    Measure measure;
} Conjecture;

// Values for variables. A zeroed one is empty.
typedef struct {
    Map values;
} Valuation;

const Symbolic *valuation_get(const Valuation *valuation, const Symbolic *variable);
void valuation_put(SymbolicStore *values, Valuation *valuation, const Symbolic *variable,
                   const Symbolic *value);

// Replaces the variables that have a value, and consults no facts. NULL stays NULL.
const Symbolic *substitute(SymbolicStore *values, const Valuation *valuation,
                           const Symbolic *value);
Outcome substitute_outcome(SymbolicStore *values, const Valuation *valuation, Outcome outcome);
Equation substitute_equation(SymbolicStore *values, const Valuation *valuation, Equation equation);

// A new unknown of the same kind as a variable or number. The domain is for one that is no number.
const Symbolic *fresh_like(SymbolicStore *values, const Symbolic *model, const Domain *domain);

// Whether two values are one value under the facts. NULL, for going wrong, equals only itself.
bool values_equal(Facts *facts, const Symbolic *a, const Symbolic *b, bool ask_solver);
