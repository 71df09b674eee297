// A quick test for values that are the same by construction.
#pragma once

#include "validate/search/run.h"

// True only if the two have the same elements, whatever more is learnt about the input. It makes no
// choice, and answers false after visiting `effort` values. Both may be NULL.
bool values_identical(Run *run, Value *a, Value *b, size_t effort);
