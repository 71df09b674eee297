// The optimizers: -O1 is the paper's (Figure 7), and -O2 the production one.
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
