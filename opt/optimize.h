// The optimizers: -O1 is the paper's (Figure 7), and -O2 the production one.
//
// -O2 is a pipeline of passes from term to term. Each pass leaves a Stage: its output, and hints
// from which validate/replay proves it right. Most of the work is done by rounds of one partial
// evaluator. The other passes put the term into a shape that helps the next round or the back end.
//
//     optimize.c   the order of the passes, and the limits on size
//     simplify/    the partial evaluator: inlining, folding, specialization and arity raising
//     group.c      splits each `let rec` into its strongly connected components
//     nest.c       moves a binding that is used once to its use
//     join.c       the case-of-case transformation, with join points
//     strict.c     strictness analysis: evaluates a thunk at once if it is forced next
//     usage.c      occurrence analysis, which all of those read
//     stats.c      the text of --stats
//     paper.c      -O1
#pragma once

#include "core/hint.h"

enum { DEPTH_AUTOMATIC = -1 };

typedef struct {
    int level;         // 0, 1 or 2
    int depth;         // the paper's k, or DEPTH_AUTOMATIC
    unsigned disabled; // bit i switches off optimize_pass_name(i)
} OptimizeOptions;

#define OPTIMIZE_DEFAULTS ((OptimizeOptions){.level = 2, .depth = DEPTH_AUTOMATIC})

typedef struct {
    const Term *term;    // NULL if -O1 does not fit its limits at the given depth
    const char *failure; // then, which limit
    Stages stages;       // the term after each pass, for dumps and for the validator
    const char *stats;   // lines for --stats
} Optimized;

// The term may be open. The result shares parts of it.
Optimized optimize(Arena *arena, const Term *term, OptimizeOptions options);

// The passes of -O2; NULL past the last.
const char *optimize_pass_name(size_t index);
