// Guesses which parameters of a loop are always integers, so that native code can check them once,
// on the way in. A wrong guess costs only time.
#pragma once

#include "backend/lower/ir.h"

// A flag for each parameter. The frame must have been laid out.
const bool *find_counters(Unit *unit, const Function *function);
