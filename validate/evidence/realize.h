// From an element to a program that tests for it.
#pragma once

#include "core/term.h"
#include "semantics/element.h"

// A closed function of a program. It feeds the program the inputs in the element, as terms, and
// gives what comes out. A table becomes a function that looks at its argument one part at a time,
// which not every table can be, so the result is only a candidate. NULL if it would be too large.
//
// Where a table has no entry, its function goes wrong, or else runs forever if `must_loop`.
const Term *realize_context(Arena *arena, const Element *element, bool must_loop);
