// One comparison, as the engines see it.
#pragma once

#include "semantics/domain.h"
#include "validate/solver.h"
#include "validate/validate.h"

typedef struct {
    Arena *arena;            // of the result
    const Term *programs[2]; // closed
    const Domain *domain;
    ValidateOptions options;
    double deadline; // in clock_seconds; 0 for none
    Solver *solver;
    Comparison *result; // evidence goes here as soon as it is confirmed
    size_t blemishes;   // of its context: how far it is from short, with two values to show
} Problem;

#define ONLY_ONE_FINISHED "only one side finished on some input; raise --fuel"

// Why the comparison must stop now (the timeout, or an interrupt), or NULL.
const char *problem_halt_reason(const Problem *problem);

// The nodes of both programs.
uint64_t problem_size(const Problem *problem);

// That many steps, or as many as the options allow.
uint64_t problem_budget(const Problem *problem, uint64_t steps);

Side other_side(Side side);
