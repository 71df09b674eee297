// Looks inside symbolic values, for the search.
#pragma once

#include "validate/proof/induction/conjecture.h"

// The value with all that the facts say of its unknowns filled in. NULL stays NULL.
const Symbolic *value_expand(Facts *facts, const Symbolic *value);
Outcome outcome_expand(Facts *facts, Outcome outcome);

// Adds the unknowns of a value, as variables, unless they are there. The value may be NULL.
void add_unknowns(SymbolicStore *values, Symbolics *unknowns, const Symbolic *value);

bool symbolics_have(Symbolics list, const Symbolic *value);
bool value_mentions(SymbolicStore *values, const Symbolic *value, Symbolics variables);
bool value_only_mentions(SymbolicStore *values, const Symbolic *value, Symbolics variables);

// Whether it is an unknown, or an integer or atom that is nothing but one.
bool value_is_variable(const Symbolic *value);

// Gives each variable that stands alone in the pattern, and has no value yet, what is in its place.
// Fails only where constructors differ, so that the caller must still compare.
bool bind_variables(Facts *facts, Symbolics variables, const Symbolic *pattern,
                    const Symbolic *value, Valuation *valuation);

// The pattern with a new unknown for each of those variables.
const Symbolic *value_fresh_copy(SymbolicStore *values, Symbolics variables,
                                 const Symbolic *pattern);

Valuation valuation_copy(SymbolicStore *values, Symbolics variables, const Valuation *valuation);
Symbolics symbolics_join(Arena *arena, Symbolics first, Symbolics second);

// A copy that can be added to.
Assertion assertion_copy(Arena *arena, const Assertion *assertion);

const Symbolic *integer_value(SymbolicStore *values, int32_t value);
const Symbolic *integer_operation(SymbolicStore *values, Operator op, const Symbolic *left,
                                  const Symbolic *right);
Equation condition_equation(SymbolicStore *values, Operator op, const Symbolic *left,
                            const Symbolic *right);
