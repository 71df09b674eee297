// Terms as Scheme text that means the same (core/scheme.h), both to elam and to other Schemes.
#pragma once

#include "core/term.h"

// A context is a closed lambda whose parameter is the program itself, not a list of arguments. It
// prints on one line as `(lambda (p) …)`, to be called as `(context program)`. Every other lambda
// takes an argument list and every other call passes one; there are no thunks, and each tuple has
// no items or two.
const char *scheme_context_string(Arena *arena, const Term *context);
