#pragma once

#include "backend/lower/ir.h"

// Guesses which parameters of a loop are always integers, so that optimized code can check them
// once, on the way in. A wrong guess costs only time.
//
// A flag for each parameter. Liveness must just have been found.
const bool *find_counters(Unit *unit, const Function *function);
