// Chooses the functions that get native code.
//
// LLVM is slow, and worse than linear in the size of a function. So it gets functions of bounded
// size, up to a budget for the whole program, and first those that may run many times. The others
// have only their fallback steps, which take linear time to write.
#pragma once

#include "backend/lower/ir.h"

void choose_tiers(Unit *unit);
