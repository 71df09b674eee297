// The passes over the IR, in the order in which they run.
#pragma once

#include "backend/lower/ir.h"

// Puts a term's operations in order, and names each result.
//
// Directly nested lambdas become one function of several parameters. A call that gives a known
// function all its arguments names the function's closure as its code, and functions still mention
// the variables of those around them: closures.h settles both.
void translate_term(Unit *unit, const Term *term);

// Gives each function the cheapest way to reach the variables of the functions around it.
//
//     static    it needs none, so its closure is a constant
//     lifted    all its calls are known, and pass those variables as further arguments
//     flat      its closure holds their values, and is its last argument
//
// A closure holds only what its own function needs, also within a `let rec` group. A function loads
// all of it on entry, so that a closure does not outlive its use. That makes both safe for space.
void convert_closures(Unit *unit);

// Keeps tuples out of the heap when they are made only to be taken apart.
//
// A function, or an `if`, that always gives a new tuple of one length gives its items instead. The
// tuple is then made by whoever receives them, and only if it is needed whole.
enum { MOST_RESULTS = 8 };

void unbox_tuples(Unit *unit);

// Tail recursion modulo tuples: `(x, f y)` at the end of `f` takes no stack.
//
// The tuple is made first, with a hole. A copy of `f` then runs as a loop, which stores each result
// in the last hole, and at the end returns the first tuple.
void fill_tuples_in_loops(Unit *unit);

// Chooses the functions that get native code.
//
// LLVM is slow, and worse than linear in the size of a function. So it gets functions of bounded
// size, up to a budget for the whole program, and first those that may run many times. The others
// have only their fallback steps, which take linear time to write.
void choose_tiers(Unit *unit);

// Guesses which parameters of a loop are always integers, so that native code can check them once,
// on the way in. A wrong guess costs only time.
//
// A flag for each parameter. The frame must have been laid out.
const bool *find_counters(Unit *unit, const Function *function);

// Gives each variable of a function a slot in its frame, and finds where each one dies.
//
// Whatever is not needed is dropped: a variable that nobody reads has no slot, and an instruction
// with no effect and no such result is removed.
//
// Returns the number of slots. They hold until the next function is laid out.
size_t lay_out_frame(Unit *unit, Function *function);
