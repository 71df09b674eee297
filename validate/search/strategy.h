// Tables that behave as programs do: they make one call of their argument at a time, and decide
// what to do next by its result.
//
// That leaves out other tables, so it can only refute. But where a program hands one table many
// functions, one choice here tells them all apart, where table.c needs a choice for each two. And
// every difference that it finds can be written as a context.
#pragma once

#include "validate/search/table.h"

// Gives the results of a new call, and marks the call with what was seen of its argument.
Results strategy_call(Run *run, Table *table, Call *call);
