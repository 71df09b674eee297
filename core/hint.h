// What an optimizer tells the validator about its work. Nothing here is trusted: a false hint can
// only make a proof fail.
#pragma once

#include "core/term.h"

typedef struct Hints Hints;

// One pass, and the term that it made from the previous stage's.
typedef struct {
    const char *pass;
    const Term *term;
    const Hints *hints; // may be NULL
} Stage;

typedef struct {
    size_t count;
    const Stage *items;
} Stages;
