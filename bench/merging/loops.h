// Random programs that loop over an integer, a list and a tree, as .lam text.
//
// One seed decides what a program does, and another how it is written: which form of recursion each
// loop uses, the order of its arguments, and whether a binding is dropped, repeated or moved into a
// branch. The last three change the meaning unless the binding always returns.
#pragma once

#include "semantics/domain.h"
#include "support/random.h"

const char *loops_program(Arena *arena, uint64_t content, uint64_t style);

// The three arguments of such a program.
const char *loops_arguments(Arena *arena, Random *random);
extern const Domain LOOPS_DOMAIN;
