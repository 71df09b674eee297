// Runs the symbolic machine on inputs that are only partly known.
#pragma once

#include "validate/search/input.h"
#include "validate/search/number.h"
#include "validate/search/run.h"

// A function to call, or a thunk to force if there is no argument.
typedef struct {
    SearchValue *function, *argument;
} Task;

// Every result of the task. A call that depends on itself has none, as the least fixed point says.
Results task_run(Run *run, Task task, uint64_t fuel);

// A quick test for values that are the same by construction.
//
// True only if the two have the same elements, whatever more is learnt about the input. It makes no
// choice, and answers false after visiting `effort` values. Both may be NULL.
bool values_identical(Run *run, SearchValue *a, SearchValue *b, size_t effort);

// The value as it is known now, also if it is an integer that depends on the input.
static inline SearchValue *value_settled(Run *run, MachineValue operand) {
    SearchValue *value = (SearchValue *)operand;
    value = value->kind == VALUE_OPEN ? input_look(run, value) : value;
    if (value->kind == VALUE_NUMBER) {
        number_settle(run, value);
    }
    return value;
}
