// Evaluates code on inputs that are only partly known.
#pragma once

#include "validate/search/run.h"

// A program to run, or else a function to call, or a thunk to force if there is no argument.
typedef struct {
    SearchCode *program;
    SearchValue *function, *argument;
} Task;

// Every result of the task. A call that depends on itself has none, as the least fixed point says.
// If `place` is not NULL, it receives the last term with a source that was in tail position.
Results machine_run(Run *run, Task task, uint64_t fuel, Span *place);

// A quick test for values that are the same by construction.
//
// True only if the two have the same elements, whatever more is learnt about the input. It makes no
// choice, and answers false after visiting `effort` values. Both may be NULL.
bool values_identical(Run *run, SearchValue *a, SearchValue *b, size_t effort);
