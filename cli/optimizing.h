// The options that steer the optimizer, and the step that `run` and `build` take before the back
// end.
#pragma once

#include "cli/input.h"
#include "opt/optimize.h"

extern const Option LEVEL_OPTION, INLINE_DEPTH_OPTION, DISABLE_OPTION;
extern const Option STATS_OPTION, DUMP_OPTION, VALIDATE_OPTION;

#define OPTIMIZER_OPTIONS &LEVEL_OPTION, &INLINE_DEPTH_OPTION, &DISABLE_OPTION
#define INSPECTION_OPTIONS &STATS_OPTION, &DUMP_OPTION
#define COMPILE_OPTIONS OPTIMIZER_OPTIONS, &VALIDATE_OPTION, INSPECTION_OPTIONS

OptimizeOptions optimizer_options(const Invocation *invocation);

typedef struct {
    double optimize, validate; // in seconds
} OptimizerTimes;

// Both print their errors, and what --stats and --dump ask for. The result is usable if the status
// is STATUS_OK.
ExitStatus optimize_input(const Invocation *invocation, const Input *input, Optimized *optimized);
ExitStatus optimize_and_validate(const Invocation *invocation, const Input *input,
                                 const Term **term, OptimizerTimes *times);
