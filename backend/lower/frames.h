// Gives each variable of a function a slot in its frame, and finds where each one dies.
//
// Whatever is not needed is dropped: a variable that nobody reads has no slot, and an instruction
// with no effect and no such result is removed.
#pragma once

#include "backend/lower/ir.h"

// Returns the number of slots. They hold until the next function is laid out.
size_t lay_out_frame(Unit *unit, Function *function);
