// Decides constraints on unknown integers, with the language's own operators.
//
// Z3 does the work in a process of its own (validate/z3/), which starts at the first query that
// needs it, is killed if it hangs, and ends with its parent. Whatever goes wrong there gives
// SOLVER_UNKNOWN. A Solver belongs to one thread at a time; any number may exist.
#pragma once

#include "core/integer.h"

typedef enum { FORMULA_CONSTANT, FORMULA_UNKNOWN, FORMULA_BINARY } FormulaKind;

// An integer expression. As in the language, / and % round toward zero and a comparison is 1 or 0.
// With a zero divisor, / and % give 0. Formulas may share parts, and a shared part is sent once.
typedef struct Formula Formula;

struct Formula {
    FormulaKind kind;
    Operator op; // FORMULA_BINARY
    union {
        Integer constant;
        size_t unknown;          // unknowns with the same number are the same
        const Formula *parts[2]; // left and right
    };
};

const Formula *formula_constant(Arena *arena, Integer value);
const Formula *formula_unknown(Arena *arena, size_t number);
const Formula *formula_binary(Arena *arena, Operator op, const Formula *left, const Formula *right);

typedef struct {
    const Formula *formula;
    bool holds; // whether the formula is other than 0
} Constraint;

typedef struct {
    size_t unknown;
    Integer value;
} Assignment;

// A value for each unknown of a query.
typedef struct {
    size_t count;
    const Assignment *items; // in the order of their numbers
} Solution;

// 0 for an unknown that the query did not mention.
Integer solution_value(Solution solution, size_t unknown);

typedef enum { SOLVER_UNKNOWN, SOLVER_SATISFIABLE, SOLVER_UNSATISFIABLE } SolverAnswer;

enum { SOLVER_EFFORT = 200000, SOLVER_MILLISECONDS = 1000 };

// Limits for one query. A zero leaves the default.
typedef struct {
    uint32_t effort;       // Z3's rlimit, which is the same on every machine
    uint32_t milliseconds; // of CPU time: the backstop for queries that Z3 does not meter
    const char *program;   // stands in for elam-solver
    bool is_quick;         // every query is as by solver_check_quickly
} SolverOptions;

typedef struct Solver Solver;

// Costs one allocation. An aborted task (support/guard.h) frees the solver too.
Solver *solver_new(SolverOptions options);
void solver_free(Solver *solver);

// Whether all the constraints can hold at once. If so, and `solution` is not NULL, it is filled in
// from `arena`.
SolverAnswer solver_check(Solver *solver, size_t count, const Constraint *constraints, Arena *arena,
                          Solution *solution);

// The same, but SOLVER_UNKNOWN where that would need Z3.
SolverAnswer solver_check_quickly(Solver *solver, size_t count, const Constraint *constraints,
                                  Arena *arena, Solution *solution);

// Totals so far, by which a caller can charge queries to its budget.
typedef struct {
    uint64_t nodes;        // of the formulas in all queries
    uint64_t hard_queries; // those that went to Z3
    uint64_t effort;       // that Z3 spent on those that it answered
} SolverUse;

SolverUse solver_use(const Solver *solver);

// Why the last SOLVER_UNKNOWN was given, as a static string such as "the solver gave up".
const char *solver_trouble(const Solver *solver);
