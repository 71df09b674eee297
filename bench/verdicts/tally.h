// Verdict counts and times, as rows of a table.
#pragma once

#include "support/vector.h"
#include "validate/validate.h"

// Start one as `VerdictTally tally = {.arena = arena}`.
typedef struct {
    Arena *arena;
    size_t verdicts[VERDICT_DIFFERENT + 1];
    size_t identical; // pairs whose two sides are one term, and so test nothing
    VECTOR(double) milliseconds;
} VerdictTally;

// Compares, and counts the verdict with the CPU time that this process spent on it.
Comparison tally_validate(VerdictTally *tally, Arena *arena, const Term *const sides[2],
                          ValidateOptions options);

void tally_print_heading(const char *first_column);
void tally_print(VerdictTally *tally, const char *name);

// A seed with its pair, on standard error, in a form that `elam equiv` can be given.
void print_pair(Arena *arena, const char *remark, uint64_t seed, const Term *const sides[2],
                ValidateOptions options);

typedef struct {
    uint64_t count, first;
} Seeds;

// From the arguments `[COUNT [FIRST]]`. Exits if they are anything else, or if COUNT is 0.
Seeds seeds_from_arguments(int count, char **arguments, uint64_t default_count);
