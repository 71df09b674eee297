// How an optimizer failed on one program.
#pragma once

#include <stdbool.h>

#include "support/arena.h"

typedef enum {
    FAILURE_NONE,
    FAILURE_DIFFERENT,
    FAILURE_MORE_WORK, // our optimizer only
    FAILURE_CRASH,
    FAILURE_HANG,
    FAILURE_NONSENSE, // the output is not a program
} Failure;

// One word, fit for a file's name.
const char *failure_name(Failure failure);

typedef struct {
    Failure failure;
    const char *program;
    const char *output;  // what the optimizer gave, which may be nothing
    const char *context; // one that shows the failure, or NULL
    const char *report;  // with a failure: lines that each end in a newline
    const char *symptom; // the last words of a crash, or the error in nonsense; else NULL
} Finding;

Finding finding_copy(Arena *arena, const Finding *finding);

// Of one kind, and with symptoms, if any, that begin with the same word, such as the name of an
// exception. The rest of a message may quote the program.
bool findings_are_similar(const Finding *a, const Finding *b);

// Of one kind, and both with a symptom, which is the same but for numbers and quoted names.
bool findings_say_the_same(const Finding *a, const Finding *b);
