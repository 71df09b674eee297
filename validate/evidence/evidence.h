// Confirms what a search suspects, by means that share nothing with it: membership for a witness,
// and the reference interpreter for a context. Nothing else may make a verdict `different`.
#pragma once

#include "validate/problem.h"

// Whether the element is admitted, and in the meaning of one program only. If so the problem's
// result gets a witness and, if one can be built, a context. `fuel` is for each check, and the
// steps that were used are added to `steps`.
bool evidence_offer(Problem *problem, const Element *candidate, uint64_t fuel, uint64_t *steps);

// Runs both programs on the input of an element that the finisher was seen to have. If the other
// side still runs out of fuel, this puts that input in the result and returns true.
bool evidence_suspect(Problem *problem, const Element *element, Side finisher, uint64_t fuel);

// Whether both programs can be shown never to return on the input of the element.
bool evidence_is_endless(Problem *problem, const Element *element);
