// Random Plutus scripts, and the steps by which they are reduced.
#pragma once

#include "frontend/uplc/syntax.h"
#include "fuzz/generate/generate.h"

// A term in the text syntax, on one line. It is well typed, takes up to three Data arguments, and
// gives a constant.
const char *generate_uplc(Arena *arena, Random *random, GenerateOptions options);

// Terms that differ at one node, counted in preorder. Each has fewer nodes, or else fewer
// variables, or else shorter constants. Some may be open or ill typed.
UplcTerms shrink_uplc(Arena *arena, const UplcTerm *term, size_t position);

// Whether the term has a simple type in which all that it takes is Data. Optimizers assume that, so
// a reduction must keep it. Types may be recursive, but only builtins are polymorphic, so most
// compiled contracts do not pass.
bool uplc_is_well_typed(Arena *scratch, const UplcTerm *term);
