// Guesses how the integers of a pattern depend on each other, from two examples of each.
#pragma once

#include "validate/proof/prover.h"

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
