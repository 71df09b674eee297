// What the stages of one call of test_programs share.
#pragma once

#include "validate/testing/corpus.h"

// A mutated input gets this many times the steps of its original, up to the most.
enum { FUEL_FACTOR = 6, MOST_FUEL = 5000000 };

// How often in a row a rejected input is steered, in the hope that it is then accepted.
enum { MOST_REPAIRS = 6 };

typedef struct {
    TestCorpus corpus;
    Tester *tester;
    Drawer *drawer;
    TestCode *blank; // the context that is all hole
    uint64_t round;  // the steps of the current one
    uint64_t end;    // of the budget, in the tester's steps
    uint64_t fuel;   // for a short run
    bool is_brief;
    uint64_t hard_queries;
    uint64_t scanning_steps, retrying_steps; // in this round

    // How often each feature was aimed at, and how often it may be by now.
    uint8_t aims[COVERAGE_SIZE][OUTCOME_COUNT];
    uint8_t most_aims;
} Schedule;

static inline bool schedule_is_over(const Schedule *schedule) {
    return schedule->corpus.is_refuted || schedule->tester->steps >= schedule->end;
}

static inline uint64_t smaller(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

// For an input that is made from that one, which may be NULL.
static inline uint64_t schedule_fuel(const Schedule *schedule, const KeptInput *kept) {
    return schedule->fuel + (kept ? smaller(FUEL_FACTOR * kept->steps, MOST_FUEL) : 0);
}

// Counts an attempt to reach a feature. Returns false if it has been seen, or tried often enough.
static inline bool schedule_may_aim(Schedule *schedule, uint32_t feature, TestOutcome outcome) {
    uint8_t *aims = &schedule->aims[(uint16_t)feature][outcome];
    bool may = *aims < schedule->most_aims &&
               !coverage_has_seen(&schedule->tester->coverage, feature, outcome);
    *aims += may;
    return may;
}

// steer/aim.c. Aims at every outcome of the input's comparisons that has not been seen.
void steer_all(Schedule *schedule, KeptInput *kept);

// A copy of the input that was tested last, with one of its comparisons steered; or NULL.
TestCode *steer_once(Schedule *schedule, TestCode *context, TestOutcome outcome);

// scale.c. Spends about that many steps on inputs that make loops long.
void test_long_runs(Schedule *schedule, uint64_t steps);

// mutate.c: random changes to an input, each of which keeps it in its domain.
//
// Makes a few. `donor` is another input, from which parts may be copied.
void mutate_input(Tester *tester, TestCode *context, TestCode *donor);

// One of the nodes, which must not be empty. Those that were looked at last are the likeliest,
// since what went wrong is usually there.
TestCode *mutate_draw_node(Tester *tester, TestCodes nodes);
