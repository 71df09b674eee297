// Somebody else's optimizer: a shell command from a program's text to a program's text.
#pragma once

#include "cli/system/process.h"
#include "cli/usage/command.h"
#include "frontend/read.h"

extern const Option PASS_OPTION;

// How long one run may take, unless --timeout says otherwise.
#define PASS_SECONDS 10.0

typedef struct {
    const char *command;
    double seconds;
    const char *path; // of the input, for ELAM_FILE; NULL if it has none
} Pass;

typedef struct {
    Process process;
    const Source *source; // what it printed, or NULL if it failed before that was read
    Program program;      // `term` is NULL if the pass crashed, hung or printed nonsense
    Diagnostic error;     // then, which; its help holds what the pass wrote to standard error
} PassResult;

// The output is read as the input was, with `reading`. Any thread may call this.
PassResult pass_run(Arena *arena, Pass pass, const char *text, ReadOptions reading);
