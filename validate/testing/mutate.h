// Random changes to an input, each of which keeps it in its domain.
#pragma once

#include "validate/testing/tester.h"

// Makes a few. `donor` is another input, from which parts may be copied.
void mutate_input(Tester *tester, TestCode *context, TestCode *donor);

// One of the nodes, which must not be empty. Those that were looked at last are the likeliest,
// since what went wrong is usually there.
TestCode *mutate_draw_node(Tester *tester, TestCodes nodes);
