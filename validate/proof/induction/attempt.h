// Guesses a conjecture about some calls, and revises it each time that its proof fails.
//
// The first guess is the calls as they are. Its proof stops where the loops call themselves with
// other arguments, and the next guess covers both. Conditions and relations that the proof cannot
// keep are dropped, one try after another.
#pragma once

#include "validate/proof/induction/plan.h"

// The calls that a conjecture is about. In those that it was widened from, each hole has a value.
typedef struct {
    Outcomes given, claimed; // their results are made of variables
    Symbolics holes;         // the variables of the arguments
    Symbolics counters;      // the integer arguments that change by themselves alone
    Symbolics strides;       // for each counter, what is added to it in a turn
    Symbolics bounds;        // integers among the arguments that do not change
} CallGroup;

// What the tries are settling. Only those of the last stage are meant to succeed.
typedef enum {
    STAGE_CALLS,      // the arguments, with no use of the induction hypothesis
    STAGE_CONDITIONS, // the loop invariant and the measure
    STAGE_RESULTS,    // what is claimed of the results
} AttemptStage;

struct Attempt {
    AttemptStage stage;
    CallGroup first, group;
    Conjecture conjecture;           // its outcomes start with the group's
    bool given_drives, claim_drives; // the first such call takes a turn in every case

    // What the proof found wrong. It stops at the first such thing.
    bool stopped, widened, loosened; // the last if it dropped a condition
    CallGroup wider;
    size_t measures_tried;
};

typedef enum {
    AIM_RELATION,  // between the results; without one the attempt is given up
    AIM_SHAPES,    // of the results at least, and that the claimed calls return
    AIM_ABSURDITY, // the given calls cannot end so
    // Only that side's call is a loop that takes turns, and it has the other in its invariant.
    AIM_GIVEN_INVARIANT,
    AIM_CLAIMED_INVARIANT,
} Aim;

// Returns whether it added a hypothesis about those calls to the sequent.
bool attempt_lemma(Prover *prover, Sequent *sequent, CallGroup first, Aim aim);

// select.c: goes on with the sequent, once it has a new hypothesis about calls that the plan needs,
// or about known calls if it needs none. True only as the answer of a rule.
bool prove_with_lemma(Prover *prover, const Sequent *sequent, const Plan *plan, Aim aim);

typedef enum { INNER_NONE, INNER_EXPLORED, INNER_PROVED } InnerLoops;

// The same for inner loops whose results go into the next turn, which cannot be seen without them.
InnerLoops prove_with_inner_lemma(Prover *prover, const Sequent *sequent, const Plan *plan);

// Whether a conjecture that claims no call has an inner call that it was not yet applied to.
bool attempt_awaits_hypothesis(Prover *prover, const Sequent *sequent);

// The proof of a conjecture reports with these why it cannot go on. Each says whether the next try
// will differ.
bool attempt_widen(Prover *prover, const Sequent *sequent, const Plan *plan);
bool attempt_repair(Prover *prover, const Sequent *sequent, const Instance *refused);
bool attempt_weaken(Prover *prover, const Sequent *sequent, const Valuation *witnesses);
