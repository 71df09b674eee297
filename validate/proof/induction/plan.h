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
