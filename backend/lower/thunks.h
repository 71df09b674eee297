// `delay!` in a program that is not lazy throughout. For those that are, see backend/lazy/code.h.
//
// Such a thunk is a cell of two words, whose descriptor says what the second one is.
//
//     pending    a plain thunk that computes the value
//     running    the cell that will get the value: itself, or one whose thunk ended by forcing it
//     done       the value
//
// A running cell has let go of its plain thunk, and so of all that this captured.
#pragma once

#include "backend/lower/ir.h"

// Whether a lambda of a `let rec` stands for a thunk that may refer to itself (core/term.h).
bool is_recursive_thunk(const Term *lambda);

// A new cell, defined in `owner`.
IrValue *add_cell(Unit *unit, IrBody *body, Function *owner, bool is_done, IrValue *contents);

// Gives a pending cell its plain thunk, once that has captured the cell.
void add_cell_fill(Unit *unit, IrBody *body, IrValue *cell, IrValue *thunk);

// Ends the plain thunk of a cell with `force thunk`. The forcing is left to the cell's loop, so
// that a chain of thunks in tail position takes one frame.
void add_tail_force(Unit *unit, IrBody *body, IrValue *thunk, IrValue *site);

// Ends the run, for a thunk that is forced while it runs.
void add_endless_failure(Unit *unit, IrBody *body);

// Adds the entries of cells, if there are any. Closures must have been converted.
void write_cell_entries(Unit *unit);
