// Differential testing: runs two closed programs side by side on the interpreter, in random
// contexts.
#pragma once

#include "core/term.h"
#include "semantics/eval.h"
#include "support/random.h"

// ORDERED: a later one is clearer evidence.
typedef enum {
    MISMATCH_NONE,
    MISMATCH_MORE_WORK, // the same result, by more arithmetic on the right
    MISMATCH_STALL,     // the left ended, and the right did not on many times its fuel
    MISMATCH_RESULT,    // both ended, differently
} MismatchKind;

typedef struct {
    MismatchKind kind;
    const Term *context;
    Evaluation left, right;
} Mismatch;

// Within limits that suit generated programs.
Evaluation run_briefly(Arena *arena, const Term *term);

// Whether a run returned or went wrong.
bool has_ended(const Evaluation *run);

// Tries a few contexts, and gives the mismatch that comes last in MismatchKind.
Mismatch differential_test(Arena *arena, Random *random, const Term *left, const Term *right);

// Lines that each end in a newline.
const char *mismatch_report(Arena *arena, const Mismatch *mismatch);
