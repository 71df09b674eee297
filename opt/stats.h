// What the simplifier did and did not do, by the name of the function, for --stats.
#pragma once

#include "support/map.h"
#include "support/text.h"
#include "support/vector.h"

typedef enum {
    OUTCOME_INLINED,
    OUTCOME_SPECIALIZED,
    OUTCOME_RAISED,
    // Why a call of a known function was not inlined.
    OUTCOME_RECURSIVE,
    OUTCOME_TOO_LARGE,
    OUTCOME_TOO_DEEP,
    OUTCOME_SITE_SPENT,
    OUTCOME_EFFORT_SPENT,
    OUTCOME_GROWTH_SPENT,
    OUTCOME_COUNT,
} CallOutcome;

typedef struct {
    const char *name;
    size_t calls;
} NamedCalls;

typedef struct {
    size_t calls;
    Map by_name;
    VECTOR(NamedCalls *) names;
} StatsRow;

typedef struct {
    Arena *arena;
    size_t folded, dropped;
    StatsRow tallies[OUTCOME_COUNT];
} Stats;

// The name is NULL for a function without one.
void stats_record(Stats *stats, CallOutcome outcome, const char *name);

// A later round looks at the same calls again.
void stats_forget_refusals(Stats *stats);

void stats_print(Text *text, const Stats *stats);
