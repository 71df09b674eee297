// The symbolic evaluator. It takes both ways at a branch that the path does not decide, and merges
// the results. Each function returns NULL if the computation cannot return, and otherwise adds to
// the path's requirements whatever it needs in order to return.
#pragma once

#include "validate/merging/expression.h"

// Limits on what the C stack holds. A comparison of two closures counts as many calls.
enum { MOST_DEPTH = 100000, COMPARISON_DEPTH = 500, MOST_FORKS = 600 };

const Expression *merger_evaluate(Merger *merger, const Term *program);

// Calls a closure, or forces it if the argument is NULL. It may turn out to be a loop (loops/).
const Expression *merger_call(Merger *merger, const Expression *closure,
                              const Expression *argument);

// Runs the closure's body, whatever it is.
const Expression *merger_unfold(Merger *merger, const Expression *closure,
                                const Expression *argument);

Guarded merger_operate(Merger *merger, const Primitive *row, const Expression *const *operands);

// 1 or 0.
const Expression *expression_truth(Merger *merger, Bdd condition);
