// One run of a compiled program, from its arguments to its printed result or error.
#pragma once

#include <stdio.h>

#include "backend/runtime/machine.h"

typedef struct {
    size_t argument_count;
    const char *const *arguments;
    Limits limits;
    FILE *output, *errors;
} RunOptions;

RunStatus executable_run(const Executable *executable, RunOptions options);
