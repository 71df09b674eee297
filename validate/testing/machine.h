// Runs a program in a context, filling the context's holes and recording coverage on the way.
#pragma once

#include "validate/testing/coverage.h"
#include "validate/testing/grow.h"

typedef enum {
    TEST_RETURNED,
    TEST_WENT_WRONG,
    TEST_STALLED,   // it ran out of fuel or of stack
    TEST_UNDEFINED, // it reached what has no meaning, or cannot be computed
} TestEnding;

typedef struct RecordedCall {
    const TestValue *argument; // NULL for a thunk
    const TestValue *result;   // NULL if it went wrong
    struct RecordedCall *earlier;
} RecordedCall;

typedef struct {
    Arena *arena; // of the values
    Grower *grower;
    Coverage *coverage;

    int64_t fuel, fuel_at_growth;
    size_t depth;
    TestEnding ending;
    char *free, *end;
    Map proxies; // of tuples
} TestMachine;

typedef struct {
    TestEnding ending;
    TestValue *value;
    uint64_t steps;
} TestRun;

TestRun test_machine_run(TestMachine *machine, TestCode *program, TestCode *context, uint64_t fuel);

// The same for a context without holes. The run's value is the program's, in which each closure is
// a proxy that has the calls that were made of it from the other side. It is NULL if the program
// did not even have a value.
TestRun test_machine_trace(TestMachine *machine, TestCode *program, TestCode *context,
                           uint64_t fuel);

// Whether two results differ outside their functions. This fills the holes that they have, and
// adds its work to `steps`.
bool test_results_differ(TestMachine *machine, TestValue *a, TestValue *b, uint64_t *steps);
