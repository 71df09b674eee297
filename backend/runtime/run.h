// One run of a compiled program, from its arguments to its printed result or error.
#pragma once

#include <stdio.h>

#include "backend/runtime/machine.h"

typedef struct {
    size_t argument_count;
    const char *const *arguments;
    RunLimits limits;
    FILE *output, *errors;
    bool reads_stdin; // if it is a lazy program that looks at its input
} RunOptions;

RunStatus executable_run(const Executable *executable, RunOptions options);

// Runs a task on the machine's own native stack and root stack. Each ends in pages that cannot be
// touched, so code pays nothing to learn that it has run out.
//
// Returns when the task does, or when it calls machine_stop. machine->ending says which.
void stacks_run(Machine *machine, void (*task)(void *), void *data);
