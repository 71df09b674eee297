// The rules of proof. docs/proofs.md says why each holds.
//
// A proof is right if proof.c, these rules, lemma.c, pattern.c and the runner under them are. The
// search only picks among them. A rule that returns true has proved its goal; one that takes a Goal
// by address replaces it with one that implies it.
#pragma once

#include "validate/proof/prover.h"

// Start: the goal that the right call includes the left one. Both call closures. The summary may
// be NULL.
bool rule_start(Prover *prover, const Symbolic *left, const Symbolic *right, const Domain *domain,
                Summary *summary);

// Run: both runners take the steps that the facts decide.
void rule_run(Prover *prover, Goal *goal);

// Split: the goal holds if it does for both answers.
bool rule_split(Prover *prover, const Goal *goal, Question question);

// Name: the goal holds if it does for every outcome of a call that the left is in (runner_call).
bool rule_name(Prover *prover, const Goal *goal, const Frame *frame);

// A new unknown for what a call returns.
const Symbolic *fresh_result(Prover *prover, const Symbolic *call);

// Whether a call must end in the same way each time. An inconsistent table need not.
bool call_repeats(Prover *prover, const Symbolic *call);

// Share: such a call, if the left made it before, ends as it did then.
bool rule_share(Prover *prover, Goal *goal, const Frame *frame, const Outcome *outcome);

// Match: a call that the right is in may end as a call of the left did, if it includes that call.
bool rule_match(Prover *prover, Goal *goal, const Frame *frame, const Outcome *outcome);

// The same for a call that the right will make. The facts then hold it among its outcomes.
bool rule_match_call(Prover *prover, const Symbolic *call, const Outcome *outcome);

// Merge: a call that either side is in, and that soon returns in every case, returns one value that
// covers them all. For `if c then a else b` on integers, that is b + (c != 0) * (a - b).
bool rule_merge(Prover *prover, Runner *runner, const Frame *frame);

// Endless: the goal holds if the left is in a call that never ends.
bool rule_endless(Prover *prover, const Frame *frame);

// Finish: the goal holds if the left means nothing, or if both have ended and the right's result
// includes the left's.
bool rule_finish(Prover *prover, const Goal *goal);

// Absurd: the goal holds if the facts cannot.
bool rule_absurd(Prover *prover);

// Whether every element of the domain that is below `left` is below `right`.
bool value_included(Prover *prover, const Symbolic *left, const Symbolic *right,
                    const Domain *domain);

// Whether every outcome of the left call is below one of the right call. The facts then hold the
// two as partners.
bool call_included(Prover *prover, const Symbolic *left, const Symbolic *right);

// The same for two calls of closures, by running both under the facts at hand. That needs no guess,
// but unlike a lemma it cannot get past recursion.
bool call_included_in_place(Prover *prover, const Symbolic *left, const Symbolic *right);

// lemma.c is induction. A pattern of two calls is proved once, for all its instances, and may be
// assumed for the calls that its own left call goes on to make.
//
// Whether the right call includes the left one, by a lemma that exists or that can be proved now.
// Both call closures, or the right is (). If so, and `summary` is not NULL, it is the left's.
bool lemma_includes(Prover *prover, const Symbolic *left, const Symbolic *right, Summary *summary);

// An address that stands for the codes that two calls run.
const Symbolic *lemma_subject(SymbolicStore *values, const Symbolic *left, const Symbolic *right);
