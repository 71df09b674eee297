// -O1: the optimizer of Figure 7.
#pragma once

#include "opt/optimize.h"

// With DEPTH_AUTOMATIC it takes the largest depth that fits its limits, and never fails.
Optimized paper_optimize(Arena *arena, const Term *term, int depth);
