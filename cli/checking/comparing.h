// The options that steer a comparison. A command may list any of them.
#pragma once

#include "cli/usage/command.h"
#include "validate/validate.h"

extern const Option INTS_OPTION, DEPTH_OPTION, WIDTH_OPTION, FUEL_OPTION;
extern const Option TIMEOUT_OPTION, TABLES_OPTION, WRONG_OPTION, TYPE_OPTION, ENGINE_OPTION;
extern const Option WHERE_DEFINED_OPTION;

#define BOUND_OPTIONS &INTS_OPTION, &DEPTH_OPTION, &WIDTH_OPTION, &FUEL_OPTION
#define COMPARISON_OPTIONS                                                                         \
    &ENGINE_OPTION, &WRONG_OPTION, &WHERE_DEFINED_OPTION, &TABLES_OPTION, &TYPE_OPTION,            \
        BOUND_OPTIONS, &TIMEOUT_OPTION

// Sets all but the language and the stages, or prints an error.
bool comparison_options(const Invocation *invocation, ValidateOptions *options);
