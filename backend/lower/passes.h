// The passes over the IR, in the order in which they run.
#pragma once

#include "backend/lower/ir.h"

// Puts a term's operations in order, and names each result.
//
// Directly nested lambdas become one function of several parameters. A call that gives a known
// function all its arguments names the function's closure as its code, and functions still mention
// the variables of those around them: closures.h settles both.
void translate_term(Unit *unit, const Term *term);

// Turns tests for constants, as a `case` makes them, into OP_MEMBER. Both compilers make one jump
// of a chain of those.
void find_cases(Unit *unit);

// If functions mention many values that the top level computes, makes each of those a global. Then
// the top level's functions are all static. The price is that the values live as long as the run.
void make_globals(Unit *unit);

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
void unbox_tuples(Unit *unit);

// Tail recursion modulo tuples: `(x, f y)` at the end of `f` takes no stack.
//
// The tuple is made first, with a hole. A copy of `f` then runs as a loop, which stores each result
// in the last hole, and at the end returns the first tuple.
void fill_tuples_in_loops(Unit *unit);

// Loads the items of a large closure or tuple where they are used, and not all at once. The price
// is that the whole of it lives until the last such use.
void sink_loads(Unit *unit);

// Chooses the functions that LLVM optimizes.
//
// LLVM is slow, and worse than linear in the size of a function. So it gets functions of bounded
// size, up to a budget for the whole program, and first those that may run many times.
void choose_tiers(Unit *unit);

// No call in an optimized function passes more.
enum { MOST_OPTIMIZED_ARGUMENTS = 24 };

// For --stats: which functions are not optimized, and why.
const char *describe_tiers(Arena *arena, const Unit *unit);

// Numbers the variables of a function, finds where each one dies, and marks the checkpoints.
//
// An instruction with no effect whose results nobody reads is removed.
//
// Returns how many numbers it used. They hold until the next call.
size_t find_liveness(Unit *unit, Function *function);
