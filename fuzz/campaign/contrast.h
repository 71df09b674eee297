// Runs two closed programs side by side on the interpreter, in random contexts.
#pragma once

#include "core/term.h"
#include "semantics/eval.h"
#include "support/random.h"

typedef enum {
    CONTRAST_NONE,
    CONTRAST_MORE_WORK, // the same result, by more arithmetic on the right
    CONTRAST_STALL,     // the left ended, and the right did not on many times its fuel
    CONTRAST_RESULT,    // both ended, differently
} ContrastKind;

typedef struct {
    ContrastKind kind;
    const Term *context;
    Evaluation left, right;
} Contrast;

// Within limits that suit generated programs.
Evaluation run_briefly(Arena *arena, const Term *term);

// Whether a run returned or went wrong.
bool has_ended(const Evaluation *run);

// The starkest in a few contexts.
Contrast contrast_programs(Arena *arena, Random *random, const Term *left, const Term *right);

// Lines that each end in a newline.
const char *contrast_report(Arena *arena, const Contrast *contrast);
