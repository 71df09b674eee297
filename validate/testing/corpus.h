// The inputs that did something new, and what happens to each input that is tested.
#pragma once

#include "validate/testing/tester.h"

typedef struct {
    TestCode *context;
    TestOutcome outcome;
    uint64_t steps;   // of its longer run; if it stalled, the most fuel that it has had
    bool has_feature; // it was the first to have one, and not just to have one more often
    uint64_t spent;   // on inputs that were made from it
} KeptInput;

typedef VECTOR(KeptInput *) KeptInputs;

typedef struct {
    Tester *tester;
    Arena *arena;
    KeptInputs finished, stalled;
    KeptInputs unsteered; // the finished ones whose comparisons are still to be steered
    uint64_t tests, stalls, one_sided, refusals;
    size_t features;     // how many tests had a new one
    bool follows_stalls; // looks into inputs on which only one side stalls, which is dear
    bool is_refuted;
} TestCorpus;

// Runs the input, keeps a copy if it does something new, and offers any difference as evidence.
// Afterwards the coverage's log is that of this test, or empty.
TestResult corpus_test(TestCorpus *corpus, TestCode *context, uint64_t fuel);

// One that has finished, or NULL. Each gets about the same share of the steps.
KeptInput *corpus_draw(TestCorpus *corpus);

// The stalled one that has had the least fuel, if that is below the limit; or NULL. It is removed.
KeptInput *corpus_take_stalled(TestCorpus *corpus, uint64_t limit);

void corpus_keep(TestCorpus *corpus, TestCode *context, TestResult result, uint64_t fuel,
                 bool has_feature);

// samples.c: starts the corpus from the user's samples.
//
// Tests each sample, and counts in the problem's result those that could be used.
void test_samples(TestCorpus *corpus);
