// One test: both programs in one context.
#pragma once

#include "validate/problem.h"
#include "validate/testing/machine.h"

typedef struct {
    Problem *problem;
    TestCode *programs[2];
    Grower grower;
    Coverage coverage;
    TestMachine machine; // its values last until the next test
    uint64_t steps;      // of all the work so far
    size_t stalls_shrunk;
} Tester;

// ORDERED: a later one says more.
typedef enum {
    FINDING_NONE,
    FINDING_ONE_STALLED, // and the other did something that can be seen
    FINDING_DIFFERENCE,
} TestFinding;

typedef struct {
    TestEnding endings[2];
    TestOutcome outcome;
    TestFinding finding;
    uint64_t steps; // of the longer run that finished
} TestResult;

Tester *tester_new(Arena *arena, Problem *problem);

// Frees the inputs that were made so far, but for the corpus's copies, and picks the next one's
// style.
void tester_start_input(Tester *tester);

// Frees the values of the last test, or hands them to an arena that is not NULL.
void tester_release(Tester *tester, Arena *heir);

// Each side gets that much fuel. The context's holes are filled in the drawer's arena.
TestResult tester_run(Tester *tester, TestCode *context, uint64_t fuel);

// Whether a run that ended so has an element to show for it.
bool tester_can_see(const Tester *tester, Side side, TestEnding ending);

// A copy in the drawer's arena, and its nodes that have a role. Both are paid for in steps.
TestCode *tester_copy(Tester *tester, TestCode *context);
TestCodes tester_list(Tester *tester, TestCode *context);
