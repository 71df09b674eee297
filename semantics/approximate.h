// Values that stand for sets of values, with which the search shows that a loop never ends although
// its state never repeats.
//
// A VALUE_RANGE is any integer between its two parts, of which NULL is unbounded. VALUE_ANY is any
// value at all, but not `wrong`. Tuples and closures may hold both. Every function here covers all
// that the values could do, so what is impossible for them is impossible for the program.
#pragma once

#include "semantics/value.h"

bool value_is_approximate(const Value *value); // a range or VALUE_ANY

// Whether an integer that the value stands for is the given one, and whether one is not zero.
bool value_may_equal(const Value *value, Integer integer);
bool value_may_be_true(const Value *value);

const Value *approximate_truth(Heap *heap); // 0 or 1

// What `a op b` may give, or NULL if it gives nothing.
const Value *approximate_operate(Heap *heap, Operator op, const Value *a, const Value *b,
                                 bool *may_go_wrong);

// A value that covers both, in a heap of unique values. Widening its own result again and again
// changes it only finitely often. Each value visited adds one to `steps`.
const Value *approximate_widen(Heap *heap, const Value *old, const Value *new, uint64_t *steps);
