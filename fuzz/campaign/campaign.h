// A run of the fuzzer. It draws programs (generate/), gives them to an optimizer and compares each
// output with its input (examine.h). A program on which that fails is shrunk (reduce/), and then
// filed with the failures that look the same (catalogue.h). A Dialect does the parts that depend on
// the language, and targets/ puts the same parts under libFuzzer.
#pragma once

#include "fuzz/campaign/catalogue.h"
#include "fuzz/campaign/examine.h"

typedef struct Campaign Campaign;

struct Campaign {
    Subject subject;
    uint64_t seed; // decides the programs and their order
    Forms forms;

    // It ends at the first of these that is not 0, or when the subject is interrupted. A reduction
    // may go on for a little longer than `seconds`.
    double seconds;
    size_t most_programs, most_failures;

    void (*on_progress)(const Campaign *campaign, void *data);
    // For a new failure, and for a smaller program of an old one. Returning false ends the run.
    bool (*on_failure)(const UniqueFailure *known, void *data);
    void *data;

    // So far.
    Tally tally;
    Catalogue catalogue;
    bool is_reducing;
};

void campaign_run(Arena *arena, Campaign *campaign);

// Reduces a finding to a small one of the same kind.
//
// Tries many candidates in each call of an outside pass, where the failure allows.
Finding minimize(Arena *arena, const Subject *subject, const Finding *finding);

// A hang that an impatient subject found is only suspected. This waits for the whole timeout.
// Any other finding is returned as it is.
Finding confirm_hang(Arena *arena, Subject *subject, const Finding *finding);
