// The ways into a function for callers that do not know it.
//
// Its descriptor has an entry for each number of arguments that such a call may pass. With just
// enough, that is the function itself. With one too few or more, it makes a closure that holds the
// argument and has a descriptor of its own. The other entries are shared by all functions, and pass
// the arguments on in two calls.
#pragma once

#include "backend/lower/ir.h"

typedef struct {
    Unit *unit;
    Map splitters; // by the number of arguments, and how many of them go first
} Entries;

// The address of a new descriptor for the function, whose needs must be settled.
Value *entries_describe(Entries *entries, Function *function);
