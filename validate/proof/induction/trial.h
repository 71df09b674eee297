// Test runs, from which conjectures are guessed. They use the symbolic runner, with small integers
// for the integer variables. Any other unknown gets a random shape when a run first looks at it,
// and an unknown function gives a new unknown for each new argument.
//
// A run adds to the facts, which its caller must take back.
#pragma once

#include "support/random.h"
#include "validate/proof/induction/sequent.h"

typedef struct {
    Prover *prover;
    const Sequent *sequent;
    Random random;
    Symbolics inputs;     // the variables and parameters that are no results
    Symbolics conditions; // on those
    Outcomes sources;     // known calls of loops whose results are parameters
    unsigned
        reach; // how far some integers go beyond the small ones; it follows the lengths of runs
    Symbolics loops; // one call of each loop that a run has made

    // Of the run at hand.
    Valuation valuation;
    Outcomes answers; // of unknown functions
    unsigned growth;  // how many more shapes tend to be tuples with items
    int longest;      // the most calls that one call made
    Symbolics trace;  // the first calls of loops
} Trials;

Trials trials_new(Prover *prover, const Sequent *sequent, const Conjecture *conjecture);

// Picks inputs that meet the conditions, and runs the conjecture's calls. If all return, the
// valuation has every input and result.
bool trials_run(Trials *trials, const Conjecture *conjecture);

// One more call in the run at hand. NULL if it goes wrong or takes long.
const Symbolic *trials_call(Trials *trials, const Symbolic *call);

// The value, with all that the run has decided filled in.
const Symbolic *trials_value(Trials *trials, const Symbolic *value);

// Whether a few runs of two thunks, and of the functions that they give, show a difference.
bool trials_show_difference(Prover *prover, const Symbolic *left, const Symbolic *right,
                            const Domain *domain);
