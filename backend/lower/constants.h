// What is known before the program runs: literals, constant tuples, and the texts of errors.
#pragma once

#include "backend/lower/ir.h"

IrValue *constant_integer(Unit *unit, Integer integer);
IrValue *constant_atom(Unit *unit, const char *name);

// The items must be constants.
IrValue *constant_tuple(Unit *unit, IrValues items);

// The address, with a tag, of the next word to be added to the unit's static data.
IrValue *next_static(Unit *unit, unsigned tag);

// Where an operation stands in the source, and what to say if it goes wrong there.
IrValue *constant_site(Unit *unit, Span span, const char *message);
