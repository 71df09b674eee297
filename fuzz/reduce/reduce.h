// Shrinks a failing program until no single step leaves it failing.
#pragma once

#include "fuzz/dialect.h"

#define JUDGE_STOP SIZE_MAX

// Gives the index of the first candidate that still fails, their count if none does, or JUDGE_STOP.
// Each candidate reads. The arena is freed soon after.
typedef size_t Judge(Arena *scratch, Strings candidates, void *data);

typedef struct {
    const Dialect *dialect;
    Judge *judge;
    void *data;
    size_t batch_nodes; // the judge is given candidates of about this many nodes at once, or one
    size_t walks;       // how often to move a large result to a random variant, and reduce that
    bool judge_varies;  // it draws at random, so a candidate that passed is worth another try
} Reducer;

// The program must read, and is taken to fail. The last candidate that failed is the result, also
// after JUDGE_STOP.
const char *reduce(Arena *arena, Reducer reducer, const char *program);
