// What is known before the program runs: literals, constant tuples, and the texts of errors.
#pragma once

#include "backend/lower/ir.h"

IrValue *constant_integer(Unit *unit, Integer integer);
IrValue *constant_atom(Unit *unit, const char *name);

// The items must be constants.
IrValue *constant_tuple(Unit *unit, IrValues items);

// The address, with a tag, of a word of the unit's static data, and of the next to be added.
IrValue *static_address(Unit *unit, size_t index, unsigned tag);
IrValue *next_static(Unit *unit, unsigned tag);

void add_static(Unit *unit, IrValue *constant);
void add_static_word(Unit *unit, Word word);

// Where an operation stands in the source, and what to say if it goes wrong there.
IrValue *constant_site(Unit *unit, Span span, const char *message);
