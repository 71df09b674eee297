// Keeps tuples out of the heap when they are made only to be taken apart.
//
// A function, or an `if`, that always gives a new tuple of one length gives its items instead. The
// tuple is then made by whoever receives them, and only if it is needed whole.
#pragma once

#include "backend/lower/ir.h"

enum { MOST_RESULTS = 8 };

void unbox_tuples(Unit *unit);
