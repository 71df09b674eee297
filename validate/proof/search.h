// Picks the rules (rules.h) to prove a goal with.
#pragma once

#include "validate/proof/prover.h"

// True only as the answer of a rule. It leaves what it assumed among the facts.
bool search_goal(Prover *prover, Goal goal);
