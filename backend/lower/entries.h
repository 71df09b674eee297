// The ways into a function for callers that do not know it.
//
// Its descriptor has an entry for each form (forms.h) in which such calls pass arguments. For the
// function's own form, that is the function itself. For one argument, it is code that takes the
// argument apart, or that holds it in a closure with a descriptor of its own. The other entries are
// shared by all functions: they make two calls out of one, or one argument out of several.
#pragma once

#include "backend/lower/ir.h"

typedef struct {
    Unit *unit;
    Map shared; // by their form, and how many of the arguments go first
} Entries;

// The address of a new descriptor for the function, whose needs must be settled.
IrValue *entries_describe(Entries *entries, Function *function);
