// The search for a proof. It only chooses which rule to apply next, so it is not trusted.
#pragma once

#include "validate/proof/pattern.h"
#include "validate/proof/prover.h"

// Picks the rules (rules.h) to prove a goal with.
//
// True only as the answer of a rule. It leaves what it assumed among the facts.
bool search_goal(Prover *prover, Goal goal);

// Looks among the outcomes of the left's calls for one that ends a call in progress.
//
// Each says whether it moved that side on, by Share and by Match.
bool reuse_on_left(Prover *prover, Goal *goal);
bool reuse_on_right(Prover *prover, Goal *goal);

// The same for the right call that was paired with the left's latest.
bool reuse_partner(Prover *prover, Goal *goal);

// Guesses the pattern that a pair of calls should be proved as. A bad guess costs only time.
//
// A narrow pattern that covers the calls, and also the `earlier` pattern unless that is NULL.
GoalPattern pattern_generalize(Prover *prover, const GoalPattern *earlier, const Symbolic *left,
                               const Symbolic *right);

// relate.c: guesses how the integers of a pattern depend on each other, from two examples of each.
enum { EXAMPLE_OLD, EXAMPLE_NEW, EXAMPLE_COUNT };

// A place in the two calls that needs a hole, or something made of holes.
typedef struct {
    const Symbolic *examples[EXAMPLE_COUNT]; // in the earlier pattern, and in the calls at hand
    bool on_left;                            // otherwise it is only on the right
    const Symbolic *pattern;
} Slot;

// Sets the pattern of each place, all of which are integers or atoms, with holes numbered from
// `first_hole`. Returns the conditions on those holes.
const Symbolic *relate_numbers(Prover *prover, size_t count, Slot **places, size_t first_hole);
