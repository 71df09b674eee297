// The type systems of Figures 3 and 6 as written: applies their rules in every way, over the types
// of a finite domain.
#pragma once

#include "paper/intersection.h"
#include "tests/paper/finite.h"

typedef struct Typing Typing;

// Figure 3 with `coppo`, and otherwise Figure 6.
const Typing *typing_new(Arena *arena, const Finite *domain, bool coppo);

// The elements of the domain whose types a closed term of Figure 1 has.
Set typing_types(Arena *arena, const Typing *typing, const Term *term);
