// The path condition: what is known where evaluation stands. It serves only to prune, so it may
// forget. It keeps the literals that follow from all that has happened, since those cost nothing to
// look up, and the whole conditions of only the branches that were taken.
//
// Whatever is computed on a path is right where the path's condition holds, and arbitrary
// elsewhere.
#pragma once

#include "validate/merging/merger.h"

// A condition that agrees with this one on the path. It is `yes` or `no` if the path decides it.
Bdd path_simplify(Merger *merger, Bdd condition);

// All that the path knows.
Bdd path_condition(Merger *merger);

// The computation in progress returns only if this holds. False if it cannot.
bool path_require(Merger *merger, Bdd condition);

// The outcome's value, after requiring that it has one; or NULL.
const Expression *path_resume(Merger *merger, Guarded outcome);

// A computation runs from one of the next three functions to path_leave.
typedef struct {
    size_t epoch, literals, first_literal, requirements;
    Bdd branches;
} PathMark;

// Assumes nothing, and need not be left.
PathMark path_mark(const Merger *merger);

// Assumes a condition that path_simplify has not refuted.
PathMark path_enter(Merger *merger, Bdd condition);

// Forgets everything, so that what is computed is right on every path.
PathMark path_restart(Merger *merger);

// The outcome of a computation that gave this value, or NULL.
Guarded path_leave(Merger *merger, PathMark mark, const Expression *value);
