// The options that steer the optimizer, and its run on a program.
#pragma once

#include "cli/input.h"
#include "opt/optimize.h"

extern const Option LEVEL_OPTION, INLINE_DEPTH_OPTION, DISABLE_OPTION;
extern const Option STATS_OPTION, DUMP_OPTION;

#define OPTIMIZER_OPTIONS &LEVEL_OPTION, &INLINE_DEPTH_OPTION, &DISABLE_OPTION
#define INSPECTION_OPTIONS &STATS_OPTION, &DUMP_OPTION

OptimizeOptions optimizer_options(const Invocation *invocation);

// Prints its errors, and what --stats and --dump ask for. The result is usable with STATUS_OK.
ExitStatus optimize_input(const Invocation *invocation, const Input *input, Optimized *optimized);
