// Random programs that strain a register allocator and the collector's view of a frame.
//
// They have dozens of values live at once, across calls, branches, long `case` chains and large
// closures. Each value is a small integer, a large one, or a pair, so a lost root shows.
#pragma once

#include "support/arena.h"

// The text of a .lam function of one integer, which always returns.
const char *write_crowded_program(Arena *arena, size_t seed);
