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

// shrink.c: makes an input on which the programs differ small, and offers it as evidence.
typedef enum {
    OFFER_CONFIRMED,
    OFFER_REFUSED,  // by the checks of validate/evidence, which may take long
    OFFER_NOT_MADE, // the difference did not last, or is outside the domain
} OfferResult;

// The test found a difference with that fuel, or one side stalled. The context is left as it is.
OfferResult shrink_and_offer(Tester *tester, TestCode *context, uint64_t fuel);

// trace.c: from a context to an element.
//
// Runs one side in a context without holes, and gives all that was seen of it there: each function
// becomes the table of the calls that crossed between the program and the context. That element is
// in the side's meaning. If it were in the other's too, the context would give the same for both.
//
// NULL if the run does not end, or if the problem's domain does not admit it.
const Element *trace_element(Tester *tester, Arena *arena, TestCode *context, Side side,
                             uint64_t fuel);
