// What follows at once from assumptions about integers: equations are solved and substituted, and
// each linear form has a range. An answer costs constant time, however much was assumed.
#pragma once

#include "core/term.h"
#include "validate/solver/journal.h"
#include "validate/solver/polynomial.h"

// Start one with an algebra and a journal, which can take assumptions back.
typedef struct {
    Algebra *algebra;
    Journal *journal;
    Map values;           // from a factor to a polynomial that it equals
    Map floors, ceilings; // from a form to a constant polynomial
} Knowledge;

// A polynomial that is equal under the assumptions.
const Polynomial *knowledge_simplify(Knowledge *knowledge, const Polynomial *polynomial);

// Whether the polynomial is other than 0.
Truth knowledge_decide(Knowledge *knowledge, const Polynomial *condition);

// Returns false, and assumes nothing, if the opposite is known.
bool knowledge_assume(Knowledge *knowledge, const Polynomial *condition, bool holds);
