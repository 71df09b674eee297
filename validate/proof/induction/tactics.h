// The search for a proof by the rules of sequent.h. It only chooses, so it is not trusted.
#pragma once

#include "validate/proof/induction/plan.h"

// True only as the answer of a rule.
bool tactics_prove(Prover *prover, Sequent sequent);

// The same, but only if the latest hypothesis applies at once: for a call that is needed, or else
// for what it says of known calls.
bool tactics_prove_with_latest(Prover *prover, Sequent sequent, const Plan *plan);

// The same for a goal whose left has finished.
bool tactics_prove_goal(Prover *prover, const Goal *goal);

// Marks last until the facts are taken back.
void tactics_mark(Prover *prover, const void *thing);
bool tactics_marked(const Prover *prover, const void *thing);

// Whether the call is one of a loop, belongs to the proof at hand, and was not unfolded.
bool known_is_open(const Prover *prover, const Sequent *sequent, const Known *known);

// Whether a hypothesis was applied to it.
bool known_is_spent(const Prover *prover, const Known *known);
