// The steps by which a term is reduced.
#pragma once

#include "core/term.h"
#include "support/vector.h"

typedef VECTOR(const Term *) ShrinkSteps;

// Simpler terms that differ at a position (fuzz/generate/edit.h), the largest cuts first. Each is
// smaller, or as large with a plainer leaf or operator. None has a new free variable, or a form
// that the term lacks. Names are kept, because a fault may depend on them.
ShrinkSteps shrink_term(Arena *arena, const Term *term, size_t position);

typedef VECTOR(Integer) Literals;

// Shorter integers, and the magnitude of a negative one.
Literals plainer_integers(Arena *arena, Integer value);
