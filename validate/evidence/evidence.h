// Confirms what a search suspects, by means that share nothing with it: membership for a witness,
// and the reference interpreter for a context. Nothing else may make a verdict `different`.
#pragma once

#include "validate/problem.h"

// What an engine suspects.
typedef struct {
    const Element *element; // that one side was seen to have
    const Term *context;    // in which it was seen, or NULL
    uint64_t fuel;          // for each check
} Candidate;

// Whether the element is admitted, and in the meaning of one program only. If so the problem's
// result gets a witness and, if one can be built, a context. Adds its work to `steps`.
bool evidence_offer(Problem *problem, Candidate candidate, uint64_t *steps);

// The same question, which leaves the result as it is.
bool evidence_would_confirm(Problem *problem, Candidate candidate, uint64_t *steps);

// Runs both programs on the input of an element that the finisher was seen to have. If the other
// side still runs out of fuel, this puts that input in the result and returns true.
bool evidence_suspect(Problem *problem, Candidate candidate, Side finisher);

// Whether both programs can be shown never to return on the input of the element.
bool evidence_is_endless(Problem *problem, const Element *element);
