// Optimizers assume well-typed scripts, so a reduction must not leave them.
#pragma once

#include "frontend/uplc/syntax.h"

// Whether the term has a simple type in which all that it takes is Data. Types may be recursive,
// but only builtins are polymorphic, so most compiled contracts do not pass.
bool uplc_is_well_typed(Arena *scratch, const UplcTerm *term);
