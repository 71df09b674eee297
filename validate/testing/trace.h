// From a context to an element.
#pragma once

#include "validate/testing/tester.h"

// Runs one side in a context without holes, and gives all that was seen of it there: each function
// becomes the table of the calls that crossed between the program and the context. That element is
// in the side's meaning. If it were in the other's too, the context would give the same for both.
//
// NULL if the run does not end, or if the problem's domain does not admit it.
const Element *trace_element(Tester *tester, Arena *arena, TestCode *context, Side side,
                             uint64_t fuel);
