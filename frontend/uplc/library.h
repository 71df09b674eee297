// Copies definitions out of builtins.lam.
#pragma once

#include "core/term.h"

typedef struct UplcLibrary UplcLibrary;

// With `shows_closures`, `call` takes a function as lower.h then describes it. `emit` is a call of
// `tracer`, or nothing if that is NULL.
UplcLibrary *uplc_library_open(Arena *arena, bool shows_closures, const Primitive *tracer);

// The operands are evaluated from left to right, and then the definition runs on them. If it goes
// wrong, the error is at the span.
const Term *uplc_library_call(UplcLibrary *library, const char *name, Span span, size_t count,
                              const Term *const *operands);

// Binds the recursive definitions that the calls so far need.
const Term *uplc_library_close(UplcLibrary *library, const Term *body);
