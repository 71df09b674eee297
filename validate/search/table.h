// Calls of the functions, and forcings of the thunks, that come from the input.
//
// A table gives the same results for arguments that it cannot tell apart. So its calls fall into
// classes, each with its results, and each marked with the differences that set it off from others.
#pragma once

#include "validate/search/compare.h"

// What was seen of one side on the way to a difference.
typedef struct {
    const Hop *hops;
    size_t side;
} Mark;

typedef struct Call {
    Value *argument;     // NULL for a thunk
    struct Call *leader; // the first of its class
    VECTOR(Mark) marks;
    Results results;
} Call;

Results table_call(Run *run, Value *table, Value *argument);

// For the end of a run. Drops it if two arguments of one class have turned out to differ.
void check_classes(Run *run);
