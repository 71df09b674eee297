// Asks the solver what the comparisons in a condition have to do with each other. Only a thorough
// attempt at a proof does.
#pragma once

#include "validate/merging/merger.h"

// Whether the condition is shown to hold for all integers, whatever its other propositions are.
bool arithmetic_proves(Merger *merger, Bdd condition);

// Notes that `fact` is other than 0 for all inputs. It is used in questions about that unknown.
void arithmetic_note(Merger *merger, const Polynomial *unknown, const Polynomial *fact);
