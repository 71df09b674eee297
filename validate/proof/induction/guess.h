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

// fit.c: finds the polynomial equations that a table of test runs satisfies, by linear algebra.
//
// The values of one variable, with one for each run.
typedef struct {
    const Symbolic *variable;
    const Symbolic *const *values;
    bool is_result;
} Column;

typedef VECTOR(Column) Columns;

// Polynomials that are 0 in every run, of the lowest degrees that give `wanted` of them. Each has
// a result as a term of its own, and no product of two. All the columns are integers.
Symbolics fit_polynomials(SymbolicStore *values, Columns columns, size_t runs, size_t wanted);
