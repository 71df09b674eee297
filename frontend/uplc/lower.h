// The lowering for `eval`, which must write traces and print functions.
#pragma once

#include "frontend/uplc/syntax.h"

// The variables in scope, the innermost first.
typedef struct UplcScope {
    const Variable *variable;
    const struct UplcScope *outer;
} UplcScope;

// Where a function, a thunk or a partial builtin is made.
typedef struct {
    const UplcTerm *term;
    const UplcScope *scope;
} UplcClosure;

typedef VECTOR(UplcClosure) UplcClosures;

// `trace` calls the tracer, if there is one, on its text.
//
// The core's functions and thunks are opaque. Unless `closures` is NULL, each is therefore put in a
// tuple ('closure, index, values, itself), with an index into `closures` and the list of the values
// that are in its scope.
const Term *uplc_lower_for_eval(Arena *arena, const UplcScript *script, const Primitive *tracer,
                                UplcClosures *closures);
