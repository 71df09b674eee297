// Proves one pass of the optimizer right, by running its input and its output side by side on
// symbolic values. The input is called the left side, and the output the right side.
//
// Each side runs until it reaches an event: something that a context could observe, such as a call
// of an unknown function. The other side must reach the same event. The optimizer's hints say which
// known calls the left side enters on the way, so there is no search. Two closures agree if their
// bodies do, and that is proved by coinduction: the goal may be assumed within its own proof.
//
//     replay.c   matches events, and proves goals
//     side.c     runs one side to its next event
//     state.c    symbolic values, and the facts that the path so far has shown
//     scope.c    the values of variables
//
// docs/optimizer.md has a worked example, the rules, and why they hold.
#pragma once

#include "core/hint.h"

// True if the terms have the same meaning with or without `wrong`: on consistent elements, or with
// `all_tables` on all. False only means that this was not shown. It takes linear time, and needs no
// solver.
//
// Without hints, it sees through bindings that were regrouped or moved, but through no call.
bool replay_proves(const Term *before, const Term *after, const Hints *hints, bool all_tables);
