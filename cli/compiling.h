// What `run` and `build` share: from a file to native code.
#pragma once

#include "backend/backend.h"
#include "cli/optimizing.h"

extern const Option VALIDATE_OPTION, BASELINE_OPTION, TIMINGS_OPTION;

#define NATIVE_OPTIONS                                                                             \
    INPUT_OPTIONS, &IO_OPTION, OPTIMIZER_OPTIONS, &VALIDATE_OPTION, INSPECTION_OPTIONS,            \
        &BASELINE_OPTION, &TIMINGS_OPTION

#define LIMITS_DESCRIPTION                                                                         \
    "The variables ELAM_STACK and ELAM_HEAP set the program's limits, as sizes such as 512M. "     \
    "Each is 2G, or less where memory is short. A program that reaches one ends with status 3."

// Reads, optimizes, validates and compiles the first operand. Prints its errors, and what --timings
// asks for.
ExitStatus compile_operand(const Invocation *invocation, CodeFormat format, Input *input,
                           NativeCode *code);
