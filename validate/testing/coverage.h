// What runs have done in the programs, by which an input is judged worth keeping.
//
// A feature is one outcome of a branch or a comparison, at one site, under the last few calls. A
// run is new if it has a feature more often, by powers of two, than any run that ended as it did,
// or if it brings the operands of some comparison closer than they have been.
#pragma once

#include "validate/testing/code.h"

enum { COVERAGE_SIZE = 1 << 16, MOST_LOGGED = 2048 };

// How a test of both programs ended.
typedef enum { OUTCOME_REJECTED, OUTCOME_ACCEPTED, OUTCOME_STALLED, OUTCOME_COUNT } TestOutcome;

// How the first operand of a comparison stands to the second. Atoms are equal or far above.
// ORDERED: by the difference.
typedef enum { FAR_BELOW, ONE_BELOW, LEVEL, ONE_ABOVE, FAR_ABOVE, RELATION_COUNT } Relation;

Relation relation_of_difference(int64_t difference);

// A comparison whose operands came from the input. A division is one of its operands too, since
// that is where a remainder wraps around.
typedef struct {
    uint32_t site;
    uint32_t place; // the site under its last few calls; plus a relation, this is a feature
    Relation relation;
    bool is_repeated; // as in a loop; see coverage_mark_repeats
    const Primitive *row;
    const TestValue *operands[2];
} LoggedComparison;

typedef struct {
    uint32_t place;
    Relation relation;
} Feature;

typedef VECTOR(Feature) Features;

typedef struct {
    uint32_t seen[COVERAGE_SIZE][OUTCOME_COUNT]; // a bit for each power of two
    uint64_t closest[COVERAGE_SIZE];             // by site; 0 if it was never reached

    // Of the current test.
    uint32_t hits[COVERAGE_SIZE];
    uint16_t touched[COVERAGE_SIZE];
    size_t touched_count;
    bool is_closer;
    LoggedComparison log[MOST_LOGGED];
    size_t log_count, left_log_count; // the left program runs first
    Feature compared[MOST_LOGGED];    // each outcome of a comparison of integers, once
    size_t compared_count;
} Coverage;

// Returns how often the test has now had the feature.
static inline uint32_t coverage_hit(Coverage *coverage, uint32_t feature) {
    uint16_t index = (uint16_t)feature;
    if (coverage->hits[index] == 0) {
        coverage->touched[coverage->touched_count++] = index;
    }
    return ++coverage->hits[index];
}

// The operands are two integers or two atoms, and must last until the test has been judged.
void coverage_compare(Coverage *coverage, uint32_t site, uint32_t callers, const Primitive *row,
                      const TestValue *a, const TestValue *b);

// Marks the logged comparisons whose site is in the log more than once.
void coverage_mark_repeats(Coverage *coverage);

// The current test's outcomes of the comparisons whose operands have never been equal.
Features coverage_misses(const Coverage *coverage, Arena *arena);

void coverage_start(Coverage *coverage);

typedef enum { NOVELTY_NONE, NOVELTY_DEGREE, NOVELTY_FEATURE } Novelty;

// Adds the current test to what was seen.
Novelty coverage_commit(Coverage *coverage, TestOutcome outcome);

// With that outcome, or with one that says more.
bool coverage_has_seen(const Coverage *coverage, uint32_t feature, TestOutcome outcome);
