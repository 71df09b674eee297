// Runs both programs in a context, and makes a context simpler while it still tells them apart.
#pragma once

#include "semantics/eval.h"
#include "validate/evidence/witness.h"

// ORDERED: a later one shows a reader more.
typedef enum {
    FATE_UNSETTLED, // it ran out of fuel, or reached what has no meaning
    FATE_ENDLESS,   // it ran out of fuel, and membership shows that it has no result
    FATE_WRONG,
    FATE_VALUE,
} Fate;

typedef struct {
    const Term *context;
    Fate fates[2];
    Evaluation evaluations[2];
} Trial;

Trial context_try(Checker *checker, const Term *context);

// Whether the two sides visibly differ, in a way that the problem's options count.
bool trial_separates(const Trial *trial, const ValidateOptions *options);

// The trial must separate. Every change keeps the types of the context's parts.
Trial context_simplify(Checker *checker, Trial trial, uint64_t steps);
