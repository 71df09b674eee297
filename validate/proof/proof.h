// The proof engine: shows that two programs have the same meaning, with no bound and no hints.
// docs/proofs.md gives its rules and why each holds. It never refutes.
#pragma once

#include "core/term.h"
#include "semantics/domain.h"
#include "validate/solver.h"

typedef struct {
    bool wrong;              // going wrong means {wrong}, not ∅
    bool all_tables;         // inconsistent tables are admitted too
    bool where_left_returns; // show only that the right's meaning includes the left's
    bool is_brief;           // try only what takes few steps
    const Domain *domain;    // NULL admits any element
    uint64_t steps;          // 0 is proof_default_steps

    // Asked every few thousand steps; may be NULL.
    bool (*should_stop)(void *data);
    void *data;
} ProofOptions;

typedef struct {
    bool proved;
    const char *reason; // otherwise: why not, as a static string
    uint64_t steps;     // used
} Proof;

// Linear in the size of the programs.
uint64_t proof_default_steps(const Term *left, const Term *right);

// The terms must be closed.
Proof prove(Solver *solver, const Term *left, const Term *right, ProofOptions options);
