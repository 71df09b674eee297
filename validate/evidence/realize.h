// From an element to a program that tests for it.
#pragma once

#include "validate/validate.h"

// A closed function of a program. It feeds the program the inputs in the element, as terms, and
// gives what comes out. A table becomes a function that looks at its argument one part at a time,
// which not every table can be, so the result is only a candidate. NULL if it would be too large.
//
// Where a table has no entry, its function goes wrong, or runs forever if the options tell those
// apart.
const Term *realize_context(Arena *arena, const Element *element, const ValidateOptions *options);

// Whether this part of a context is the rest of the arguments of a function that takes a list.
bool realize_is_argument_list(const Term *term);
