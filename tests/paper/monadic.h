// Figure 8 as written: the non-deterministic interpreter, over a finite domain. It is the oracle
// for the membership search, and shares only terms and elements with it.
#pragma once

#include "tests/paper/finite.h"

// E[e]∅, for a closed term of Figure 1.
Set monadic_meaning(Arena *arena, const Finite *domain, const Term *term);
