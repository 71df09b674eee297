// The passes of -O2. Each takes a term in which every binder is distinct, gives another, and runs
// in about linear time.
#pragma once

#include "core/hint.h"
#include "opt/optimize.h"
#include "opt/stats.h"

// Splits each `let rec` into its smallest groups, and moves functions out of a `delay` that only
// returns one, as the erasure of a polymorphic function does.
const Term *group_functions(Arena *arena, const Term *term);

// Puts a temporary that is used once, and a tuple, lambda or `delay` that is, where it is used.
const Term *nest_temporaries(Arena *arena, const Term *term);

// Moves the tests on an `if`'s result into its branches, in two stages. There are none if no `if`
// gives a tuple that is tested at once.
Stages join_branches(Arena *arena, const Term *term);

// Evaluates each thunk at once that would be forced next anyway. The stage has no term if none is.
Stage evaluate_needed_thunks(Arena *arena, const Term *term);

// The name, by address, of a variable that the source does not have.
extern const char TEMPORARY_NAME[];

typedef struct {
    bool inlines, specializes, raises;
    size_t depth;  // of calls inlined in one another
    size_t growth; // about how many nodes the program may gain
} SimplifyOptions;

// One round of partial evaluation. The stage has no term if the round took too long.
Stage simplify(Arena *arena, const Term *term, SimplifyOptions options, Stats *stats);

// -O1: the optimizer of Figure 7.
//
// With DEPTH_AUTOMATIC it takes the largest depth that fits its limits, and never fails.
Optimized paper_optimize(Arena *arena, const Term *term, int depth);
