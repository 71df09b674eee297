// Runs both programs in a context, and makes a context simpler while it still tells them apart.
#pragma once

#include "semantics/eval.h"
#include "validate/evidence/witness.h"

// ORDERED: a later one shows a reader more.
typedef enum {
    TERMINATION_UNSETTLED, // it ran out of fuel, or reached what has no meaning
    TERMINATION_ENDLESS,   // it ran out of fuel, and membership shows that it has no result
    TERMINATION_WRONG,
    TERMINATION_VALUE,
} Termination;

typedef struct {
    const Term *context;
    Termination terminations[2];
    Evaluation evaluations[2];
} Trial;

// If a result is too large to print, as a tree that shares its branches can be, the trial gets a
// context that picks out the part where the two differ.
Trial context_try(Checker *checker, const Term *context);

// Whether the two sides visibly differ, in a way that the problem's options count.
bool trial_separates(const Trial *trial, const ValidateOptions *options);

// Writes `let f = p 1 in f 2` as `p 1 2`, wherever a variable's one use is what runs next.
const Term *context_inline(Arena *arena, const Term *context);

// The trial must separate. Every change keeps the types of the context's parts.
Trial context_simplify(Checker *checker, Trial trial, uint64_t steps);
