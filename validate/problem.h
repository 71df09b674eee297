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

// Most engines get two turns, a brief one first.
typedef enum { EFFORT_BRIEF, EFFORT_FULL } Effort;

#define ONLY_ONE_FINISHED "only one side finished on some input; raise --fuel"

// Why the comparison must stop now (the timeout, or an interrupt), or NULL.
const char *problem_halt_reason(const Problem *problem);

// The nodes of both programs.
uint64_t problem_size(const Problem *problem);

// That many steps, or as many as the options allow.
uint64_t problem_budget(const Problem *problem, uint64_t steps);

Side other_side(Side side);

// arity.c: a validator is only ever given all its arguments at once. An optimizer may therefore
// move a failure from under one of its lambdas to another, which a comparison must not count.
//
// Makes each program p into \x1 … xn. p x1 … xn. The problem's options or its type say how many
// arguments there are, or else the program that surely takes more does.
void supply_all_arguments(Problem *problem);

// Whether the evidence only shows that one program returns before its last argument. The two do
// differ then, and a comparison with fewer arguments says how.
bool has_too_many_arguments(const Problem *problem);
