// What the rules and the search share during one proof.
#pragma once

#include "validate/proof/proof.h"
#include "validate/proof/runner.h"

// Which calls are compared as wholes, besides recursive ones. Each such call spares the search a
// multiplication of cases, but hides what it returns.
typedef enum {
    WHOLE_NO_OTHERS,
    WHOLE_JOINS,     // the innermost after which the cases of a branch meet again
    WHOLE_OUTERMOST, // the outermost that were just entered
    WHOLE_BRANCHES,  // the `if` that each side has stopped at
} Wholes;

// How one round searches. No choice here can make a proof wrong.
typedef struct {
    Wholes wholes;
    bool thorough;       // guess invariants and summaries, ask the solver, share late
    unsigned detours;    // second choices along one path
    unsigned unfoldings; // recursive calls that one path may enter past a branch
    uint64_t patience;   // the longest slice of a runner
    unsigned percent;    // of the steps that are left

    bool by_sequents; // leave every loop to induction/
} Strategy;

typedef struct Lemma Lemma;

// What holds of every outcome of a call, as a set.
typedef unsigned Summary;
enum { RETURNS_INTEGER = 1, NEVER_WRONG = 2, NEVER_RETURNS = 4, WHOLE_SUMMARY = 7 };

typedef struct {
    SymbolicStore values;
    Solver *solver;
    ProofOptions options;
    Facts *facts;

    Lemma *lemma;                // the innermost that is being proved, or NULL
    Map lemmas, open_lemmas;     // from a pair of codes to the latest such lemma about them
    VECTOR(Lemma *) conditional; // proved from lemmas that are still being proved

    Strategy strategy;
    Map patterns;     // from each that this round has tried to its lemma
    Map failed_pairs; // from a pair of values to the version of the facts under which it failed
    Map comparing;    // from a pair of codes to how many comparisons of them are in progress
    bool chose;       // this round made a choice that another round may make otherwise
    Map marks;        // of induction/tactics.h
    bool has_loop;
    bool has_undefined, met_undefined; // a TERM_UNDEFINED is in a program, and was reached
} Prover;

// To be shown under the facts: whatever the left runner can end with, the right one can end with a
// value that includes it, on the elements of the domain.
typedef struct {
    Runner left, right;
    const Symbolic *left_call, *right_call; // that the runners started with
    const Domain *domain;
    Summary *summary;    // of the left call, cut down by each outcome that is found; may be NULL
    size_t first_unused; // the outcomes before it are used, or were there before the goal
    unsigned detours, unfoldings; // that the search has left
} Goal;
