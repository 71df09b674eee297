// A proof about programs that never return says nothing, and is usually a slip in the corpus.
#pragma once

#include "validate/validate.h"

// Whether a brief search proves that the program fails or runs forever on every input that the
// options admit: at once, or once it has been given up to three arguments.
bool validate_never_returns(Arena *arena, const Term *program, ValidateOptions options);
