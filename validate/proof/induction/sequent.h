// Induction over several calls at once, for loops that do not run in step: an accumulator against
// a recursion, two loops against their fusion, a loop against a formula.
//
// A sequent holds calls whose outcomes are known, and something to show: a goal of rules.h, or the
// claim of a conjecture (conjecture.h). The rules below unfold a known call to learn from it,
// evaluate other calls from the known ones, and prove and apply conjectures. docs/proofs.md says
// why each holds. Only this file's rules and conjecture.c are trusted. The rest of the folder
// chooses among them:
//
//     tactics.c      picks the next rule
//     plan.c         looks ahead, for the calls whose outcomes will be needed
//     instance.c     finds the instance of a hypothesis that gives them
//     attempt.c      picks calls for a new conjecture, and revises it until it is proved
//     widen.c        generalizes those calls, from one turn of their loops
//     guess.c        guesses how their results are related, from test runs (trial.c), by fitting
//                    polynomials (fit.c) and by trying other calls on them (bridge.c)
#pragma once

#include "validate/proof/induction/conjecture.h"
#include "validate/proof/prover.h"

// A list of calls with their exact outcomes, the latest first.
typedef struct Known {
    Outcome outcome;
    const struct Known *caller; // if it was found by unfolding that call, and so takes fewer steps
    const struct Known *earlier;
} Known;

// A list of conjectures that may be applied.
typedef struct Hypothesis {
    Conjecture conjecture;
    bool proved; // otherwise this is its own proof, and it holds only of smaller instances

    // The instance that the proof is about.
    Valuation instance;
    const Known **premises;

    const struct Hypothesis *earlier;
} Hypothesis;

typedef struct Attempt Attempt;

// A stack of calls to evaluate first, since a hypothesis needs their outcomes.
typedef struct Pending {
    const Symbolic *call;
    const struct Pending *next;
    unsigned count;
} Pending;

// What tactics.c keeps along one path. Nothing here can make a proof wrong.
typedef struct {
    Attempt *attempt;       // of the conjecture that is being proved, or NULL
    const Known *inherited; // the latest call that was known before that
    const Pending *pending;
    unsigned depth, lemmas, unfoldings, peels; // that are left
    bool waits;    // tries lemmas about the calls as they are, before it takes any turn
    bool explores; // the proof is only run to see how the loops go on, so it visits every case
} Tactics;

typedef struct {
    const Known *known;
    const Hypothesis *hypotheses;
    const Hypothesis *proving; // to be shown: the claim of its instance; or if it is NULL,
    const Goal *goal;          // this goal, whose left has finished
    Tactics tactics;
} Sequent;

// Whether the call is one of a loop: a recursive function that has all its arguments.
bool call_is_loop(const Symbolic *call);

// The branch that such a function starts with, or the `if` that it runs as a call.
const Instruction *loop_test(const Bytecode *code);

// The latest known outcome of that call, or NULL.
const Known *sequent_find(Prover *prover, const Sequent *sequent, const Symbolic *call,
                          bool ask_solver);

bool known_is_inside(const Known *part, const Known *whole);

// A rule that returns true has proved its sequent. Each leaves what it assumed among the facts.

// Begin: a goal whose left has finished holds if it follows from the outcomes of the left's calls.
bool sequent_begin(Prover *prover, const Goal *goal, Tactics tactics);

// Split: the sequent holds if it does for both answers.
bool sequent_split(Prover *prover, const Sequent *sequent, Question question);

// Unfold: it holds if it does for each way in which a known call can have reached its outcome.
bool sequent_unfold(Prover *prover, const Sequent *sequent, const Known *known);

// Evaluate: a call that runs to its end, on the facts and the known calls, is known too.
bool sequent_evaluate(Prover *prover, Sequent *sequent, const Symbolic *call);

// Prove: a conjecture whose claim follows from its given part, and from its smaller instances, is a
// hypothesis. Returns whether it was added to the sequent.
bool sequent_prove(Prover *prover, Sequent *sequent, Conjecture conjecture, Tactics tactics);

// Whether an instance is smaller, by that measure, than the one that is being proved.
bool instance_is_smaller(Prover *prover, const Sequent *sequent, const Hypothesis *hypothesis,
                         Measure measure, const Valuation *instance);

typedef enum { APPLY_REFUSED, APPLY_DONE, APPLY_ABSURD } Applied;

// Share: two known calls that are one call have one outcome. Refused if that is nothing new.
Applied sequent_share(Prover *prover, const Sequent *sequent);

// Apply: if the given part of an instance holds, then so does its claim. APPLY_ABSURD proves the
// sequent.
Applied sequent_apply(Prover *prover, Sequent *sequent, const Hypothesis *hypothesis,
                      const Valuation *instance);

// Conclude: the claim holds with these values of its variables, or the right of the goal evaluates
// to something that includes the left's result.
bool sequent_conclude(Prover *prover, const Sequent *sequent, const Valuation *witnesses);
