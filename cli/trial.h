// Optimizes one file, by elam's optimizer or by an outside pass, and judges the result.
#pragma once

#include "cli/result.h"

// The result names the file as `left`, and takes in whatever happens to it or to the pass. Any
// thread may call this.
void trial_run(Arena *arena, const Invocation *invocation, ValidateOptions options,
               PairResult *result);
