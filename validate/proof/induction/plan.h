// Looks ahead: runs what a sequent has to evaluate, and where that needs the outcome of a loop that
// is not known, notes the call and goes on with a placeholder for its result.
#pragma once

#include "validate/proof/induction/sequent.h"

enum { PLAN_ANY_DEPTH = 12 };

typedef struct {
    Outcome outcome;   // its result is the placeholder
    size_t origin;     // the call of the claim that leads to it
    Question question; // that the call stops at, if `asks`
    bool asks;
} Need;

typedef struct {
    VECTOR(Need) needs;
    bool asks; // the runs stopped at `question`, which is about no placeholder
    Question question;
    const Symbolic *blocked; // a call of an unknown, with no outcome, that came before any need
    bool finished;           // every run came to its end
    unsigned depth;          // of the deepest call of a loop that was entered
    Map used;                // the known calls that the runs made
    Valuation witnesses;     // for the variables of the claim's calls
} Plan;

// A loop whose first test is decided is entered, but only to that depth.
Plan plan_make(Prover *prover, const Sequent *sequent, unsigned depth);

typedef enum {
    PROGRESS_NONE,
    PROGRESS_SOME,     // past its first test, which is on integers
    PROGRESS_COMPLETE, // to its end, past every test but those of the loops that it calls
    PROGRESS_BY_SHAPE, // past its first test, which is on a shape
} Progress;

// How far the facts decide one turn of a loop.
Progress loop_progress(Prover *prover, const Symbolic *call, bool ask_solver);

// instance.c: finds the instance of a hypothesis that gives the calls that a plan needs.
typedef struct {
    Valuation valuation;
    const Symbolic *missing; // a given call that must be evaluated first, or NULL
    VECTOR(const Known *) premises;
} Instance;

// Says whether to stop at an instance.
typedef bool InstanceVisitor(void *data, const Instance *instance);

// Visits the instances whose calls fit: the claim has the plan's first need, and the given calls
// are known or can be made. With no need, only the given calls count. True if it was stopped.
bool visit_instances(Prover *prover, const Sequent *sequent, const Hypothesis *hypothesis,
                     const Plan *plan, InstanceVisitor *visit, void *data);
