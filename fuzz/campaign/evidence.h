// Checks the evidence of a `different` from outside the validator, for .lam programs.
#pragma once

#include "validate/validate.h"

// What is wrong with the witness or the context, or NULL. The programs are closed.
const char *evidence_complaint(Arena *arena, const Term *const sides[2], ValidateOptions options,
                               const Comparison *comparison);
