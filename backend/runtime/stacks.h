// Runs a task on the machine's own native stack and root stack. Each ends in pages that cannot be
// touched, so code pays nothing to learn that it has run out.
#pragma once

#include "backend/runtime/machine.h"

// Returns when the task does, or when it calls machine_stop. machine->ending says which.
void stacks_run(Machine *machine, size_t largest_frame, void (*task)(void *), void *data);
