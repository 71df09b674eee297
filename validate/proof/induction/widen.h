// Generalizes the calls of a conjecture, so that they cover the calls of the next turn too.
#pragma once

#include "validate/proof/induction/attempt.h"

// The calls as they are, with variables for their results. A result that a later call takes apart
// keeps its shape.
CallGroup group_new(Prover *prover, Outcomes given, Outcomes claimed);

// The variables of the results.
Symbolics outcomes_variables(SymbolicStore *values, Outcomes outcomes);

// Whether the call takes a result of the group.
bool group_feeds(SymbolicStore *values, const CallGroup *group, const Symbolic *call);

// `next` has one call for each of the group's, in terms of `instance`. False if the group covers
// them already.
bool group_widen(Prover *prover, const CallGroup *group, const Valuation *instance, Outcomes next,
                 CallGroup *wider);

// What the holes of a group are in the calls that it was widened from.
Valuation group_start(Prover *prover, const CallGroup *group, const CallGroup *first);

// Adds candidates for a loop invariant: bounds on the counters that hold at the start. With
// `only_safe`, just those that a counter moves away from.
void guess_bounds(Prover *prover, const CallGroup *group, const CallGroup *first, bool only_safe,
                  Assertion *given);
