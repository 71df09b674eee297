// Calls of the functions, and forcings of the thunks, that come from the input.
//
// A table gives the same results for arguments that it cannot tell apart. So its calls fall into
// classes, each with its results, and each marked with the differences that set it off from others.
#pragma once

#include "validate/search/compare.h"

// What was seen of one side on the way to a difference.
typedef struct {
    const Observation *observations;
    size_t side;
} Mark;

typedef struct Call {
    SearchValue *argument; // NULL for a thunk
    struct Call *leader;   // the first of its class
    VECTOR(Mark) marks;
    Results results;
} Call;

// The value is a VALUE_TABLE, and the argument is NULL if that is a thunk.
Results table_call(Run *run, SearchValue *value, SearchValue *argument);

// Nothing, or a new open value, or `wrong`. Among inconsistent tables, any set of those. They count
// toward the table's width if no earlier entry could give them.
Results table_free_results(Run *run, Table *table, bool needs_entry);

// An earlier call whose argument is identical to this one, or NULL.
const Call *table_find_call(Run *run, const Table *table, SearchValue *argument);

// How the argument of `call` differs from the other's, as far as the other's marks tell.
Gap table_known_gap(Run *run, const Table *table, Call *call, const Call *other);

// Looks for a further difference between the arguments of two calls, and marks both with it. Drops
// the run if it finds none.
Gap table_separate(Run *run, const Table *table, Call *call, Call *other, Gap wanted);

// strategy.c: tables that behave as programs do. They make one call of their argument at a time,
// and decide what to do next by its result.
//
// That leaves out other tables, so it can only refute. But where a program hands one table many
// functions, one choice here tells them all apart, where table.c needs a choice for each two. And
// every difference that it finds can be written as a context.
//
// Gives the results of a new call, and marks the call with what was seen of its argument.
Results strategy_call(Run *run, Table *table, Call *call);
