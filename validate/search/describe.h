// Turns the difference that a run found into an element.
#pragma once

#include "validate/search/compare.h"

// What `side` of the root hop was seen to do, with the parts of the input that are still open
// filled in. It is only a candidate, and NULL if there is none.
const Element *describe_difference(Run *run, Arena *arena, const Hop *root, size_t side);
