// Loops: calls that lead to a call of the same closures, under a branch that was not decided.
// Nothing depends on how the recursion is written, with `let rec` or by self-application.
//
// A loop is summarized as a function from the holes of its calls to the holes of its results. Its
// body is evaluated once, on parameters, with an unknown function for its recursive calls. Two
// loops are the same function wherever their bodies agree.
#pragma once

#include "validate/merging/application.h"
#include "validate/merging/loops/schema.h"

struct Loop {
    Schema calls, results; // a call is a tuple of a closure and, unless it is a thunk, an argument
    uint64_t skeleton;
    Formals *formals;
    Guarded body; // its value is the tuple of the result's holes
    const FormalsSet *dependence;
    bool is_self_contained; // it makes no recursive call of a loop around it
    const Loop *previous;   // with the same skeleton
};

// Where each hole of one loop stands among the holes of another. NULL leaves them in place.
typedef struct {
    const size_t *calls, *results;
} HoleOrder;

// The loop's body on those formals, which must be closed. Its guard is NULL if the schemas turn out
// not to hold, or if evaluation is unwinding.
Guarded loop_evaluate(Merger *merger, const Loop *loop, Formals *formals, HoleOrder order,
                      bool *is_self_contained);

// The tuple whose item i is the one at order[i].
const Expression *holes_gather(Merger *merger, const Expression *holes, const size_t *order);

// The outcome of a call with these holes, as a tuple of the result's holes (match.c).
Guarded loop_apply(Merger *merger, const Loop *loop, const Expression *holes);

// Termination is by induction on one hole: a finite tree, or in a thorough attempt also an integer
// or a byte string (termination.c).

// Where a recursive call with these holes returns, by the induction hypothesis.
Bdd termination_assume(Merger *merger, Formals *formals, const Expression *holes);

// Where a call of the loop with these holes surely returns.
Bdd termination_prove(Merger *merger, const Loop *loop, const Expression *holes);
