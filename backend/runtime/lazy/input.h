// The input of a lazy program. It is read only when the program looks at it.
#pragma once

#include "backend/runtime/lazy/output.h"

typedef struct LazyInput {
    const unsigned char *next, *end; // the bytes that the program has not yet seen
    bool reads_stdin;                // once those run out
    LazyOutput *output;              // is flushed before each wait
    unsigned char buffer[1 << 16];
} LazyInput;

// Generated code calls this. It gives the next byte as a small integer, or -1 at the end, and never
// collects.
Word elam_read(Machine *machine);
