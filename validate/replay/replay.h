// Proves one stage of the optimizer right, by running its input and its output side by side on
// symbolic values. docs/optimizer.md gives the rules, and why they hold.
#pragma once

#include "core/hint.h"

// True if the terms have the same meaning with or without `wrong`: on consistent elements, or with
// `all_tables` on all. False only means that this was not shown. It takes linear time, and needs no
// solver.
//
// Without hints, it sees through bindings that were regrouped or moved, but through no call.
bool replay_proves(const Term *before, const Term *after, const Hints *hints, bool all_tables);
