// Evaluates code on inputs that are only partly known.
#pragma once

#include "validate/search/run.h"

// A program to run, or else a function to call, or a thunk to force if there is no argument.
typedef struct {
    Code *program;
    Value *function, *argument;
} Task;

// Every result of the task. A call that depends on itself has none, as the least fixed point says.
// If `place` is not NULL, it receives the last term with a source that was in tail position.
Results machine_run(Run *run, Task task, uint64_t fuel, Span *place);
