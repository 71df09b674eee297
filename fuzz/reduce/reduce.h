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
    bool wanders;       // judging is cheap enough to try thousands of variants of a large result
} Reducer;

// The program must read, and is taken to fail. The last candidate that failed is the result, also
// after JUDGE_STOP.
const char *reduce(Arena *arena, Reducer reducer, const char *program);
