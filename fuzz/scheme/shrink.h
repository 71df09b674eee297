// The steps by which Scheme text is reduced. They work on data, and know little of its meaning.
#pragma once

#include "frontend/scheme/syntax/datum.h"

// Itself, and all the items within.
size_t datum_size(const Datum *datum);

// Simpler copies of a list of forms that differ at a position, counted in preorder, the boldest
// first.
Data shrink_datum(Arena *arena, const Datum *root, size_t position);
