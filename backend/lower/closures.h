// Gives each function the cheapest way to reach the variables of the functions around it.
//
//     static    it needs none, so its closure is a constant
//     lifted    all its calls are known, and pass those variables as further arguments
//     flat      its closure holds their values, and is its last argument
//
// A closure holds only what its own function needs, also within a `let rec` group. A function loads
// all of it on entry, so that a closure does not outlive its use. That makes both safe for space.
#pragma once

#include "backend/lower/ir.h"

void convert_closures(Unit *unit);
