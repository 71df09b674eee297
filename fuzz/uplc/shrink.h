// The steps by which a script is reduced.
#pragma once

#include "frontend/uplc/syntax.h"

// Terms that differ at one node, counted in preorder. Each has fewer nodes, or else fewer
// variables, or else shorter constants. Some may be open or ill typed.
UplcTerms shrink_uplc(Arena *arena, const UplcTerm *term, size_t position);
