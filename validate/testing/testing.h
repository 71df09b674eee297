// The testing engine: runs both programs on many inputs, far outside the bounds of a search.
//
// An input is a context, a function of the program. It starts as a hole, and grows where the
// programs look at it (grow.h); or it starts as one of the user's samples (samples.c). Inputs that
// do something new are kept (coverage.h). They are then mutated (mutate.c), changed so that a
// comparison comes out another way (steer/), and scaled up until their loops are long (scale.c).
//
// The engine only proposes. It shrinks an input on which the programs differ (shrink.c), reads a
// witness off one run (trace.c), and leaves the verdict to validate/evidence.
#pragma once

#include "validate/problem.h"

// A brief test costs a few hundred runs of a large program, and never starts Z3.
//
// Adds to the result's count of tests, and stops at the first difference that has a context.
void test_programs(Problem *problem, Effort effort);
