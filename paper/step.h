// The small-step semantics: call-by-value reduction of closed terms, by substitution.
//
// `let rec` unfolds when it is reached. In its body each name f becomes `let rec … in f`, and that
// term in turn becomes f's lambda.
#pragma once

#include "core/term.h"

// Reductions are for reading, so their integers stay short.
enum { STEP_INTEGER_BITS = 1 << 16 };

typedef struct {
    const Term *redex; // NULL if the term is a value
    size_t *path;      // the child indices (term_child) that lead to the redex
    size_t depth;
    const Term
        *next; // NULL for a value, and if the redex has no rule or makes too large an integer
} Step;

Step step_once(Arena *arena, const Term *term);
