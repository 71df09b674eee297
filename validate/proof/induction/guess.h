// Guesses from test runs how the results of a conjecture's calls depend on each other.
#pragma once

#include "validate/proof/induction/attempt.h"
#include "validate/proof/induction/trial.h"

// Adds that to the conjecture. Returns whether it found more than the shapes of the results.
bool guess_relations(Prover *prover, const Sequent *sequent, const Attempt *attempt,
                     Conjecture *conjecture);

// bridge.c: looks for one more call that turns some results into another, as a continuation or an
// `append` does. `open` has the results that nothing explains yet. Returns whether it added one.
bool guess_bridge(Trials *trials, const CallGroup *group, Symbolics results, Symbolics open,
                  Conjecture *conjecture);

// Looks for a side of the goal that returns one of the `open` results, and claims that it does.
bool guess_wrapper(Trials *trials, const Attempt *attempt, Symbolics open, Conjecture *conjecture);

// Looks for accumulators of one loop that hold what the other would return for a smaller input, as
// `a` holds `fib i`. Returns whether it added such calls to the given ones.
bool guess_invariant_calls(Prover *prover, const Sequent *sequent, const Attempt *attempt,
                           Conjecture *conjecture);
