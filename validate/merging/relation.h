// Relations between values, and between values and domains. Each function gives a condition that
// implies the relation on the current path, and may be stronger than it need be.
//
// The ranges of integers are ignored throughout: a domain with some integers stands for one with
// all of them.
#pragma once

#include "validate/merging/expression.h"

// Built from the same parts. It is quick, and makes no proposition about integers or atoms.
Bdd expressions_identical(Merger *merger, const Expression *a, const Expression *b);

// The same meaning. It compares closures by calling them, on arguments from the domain.
Bdd expressions_equal(Merger *merger, const Expression *a, const Expression *b,
                      const Domain *domain);

// Both return equal values, or neither returns. With `where_left_returns`, the right may do
// anything where the left does not return, and so may the functions that it returns.
Bdd outcomes_agree(Merger *merger, Guarded left, Guarded right, const Domain *domain,
                   bool where_left_returns);

// No closure is a member of a domain.
Bdd expression_is_member(Merger *merger, const Expression *value, const Domain *domain);

bool domain_is_within(Merger *merger, const Domain *inner, const Domain *outer);
