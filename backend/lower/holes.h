// Tail recursion modulo tuples: `(x, f y)` at the end of `f` takes no stack.
//
// The tuple is made first, with a hole. A copy of `f` then runs as a loop, which stores each result
// in the last hole, and at the end returns the first tuple.
#pragma once

#include "backend/lower/ir.h"

void fill_tuples_in_loops(Unit *unit);
