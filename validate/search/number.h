// Integers that depend on the input. This is the one place where the two search engines differ.
//
// Both compute with polynomials, so that an integer which only flows through a program is never
// looked at. At a branch, the bounded engine tries each value of the unknowns in the condition. The
// symbolic engine takes each outcome that the solver finds possible.
#pragma once

#include "validate/search/run.h"

// No integer in a run is wider.
enum { RUN_INTEGER_BITS = 1 << 20 };

// Makes `value` a new unknown integer.
void number_become_unknown(Run *run, SearchValue *value, IntegerRange range);

// Makes a VALUE_NUMBER a VALUE_INTEGER if the run has fixed it, or else simpler if it can.
void number_settle(Run *run, SearchValue *value);

// For two integers of which one is a VALUE_NUMBER. A divisor must not be 0.
SearchValue *number_apply(Run *run, Operator op, const SearchValue *left, const SearchValue *right);

// Whether an integer is other than 0. `place` is the code that asks, or NULL.
bool number_holds(Run *run, SearchValue *value, const void *place);
bool numbers_equal(Run *run, SearchValue *a, SearchValue *b);

// For the end of a run: gives every unknown a value that meets its conditions, near 0 if possible.
void numbers_fix(Run *run);
Integer number_value(Run *run, const SearchValue *value);

// The value for one input only. The run then no longer stands for the others.
Integer number_pin(Run *run, const SearchValue *value);
