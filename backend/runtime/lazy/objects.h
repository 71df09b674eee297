// How the values of a lazy program lie in memory. backend/lazy/ and the runtime both follow this.
//
// Such a program has only functions and thunks, and cannot go wrong. So they look alike, and no
// code tests a tag: each is a closure with TAG_FUNCTION, whose descriptor has an entry for each
// number of arguments. An entry takes the closure and then the arguments. A thunk's entries
// evaluate it first.
//
//     a function or a thunk       descriptor, captured values…
//     a thunk under evaluation    black hole, itself
//     one run as the last step    black hole, the other thunk
//       of another thunk
//     an evaluated thunk          indirection, its value
//
// A call may return a thunk that has not been evaluated. Only the entry for no arguments is sure to
// return a function.
//
//     streams.c    runs the program, and decodes numerals, bits and bytes
//     normal.c     writes a normal form
//     readback.c   calls the program's values from C, to see what they are
//     input.c      standard input, and output.c standard output
//     copy.c       the collector's copying
#pragma once

#include "backend/runtime/value.h"

enum { LAZY_MOST_ARGUMENTS = 8, LAZY_HAS_RUN = 2 };

// A descriptor's words, after the two of value.h.
enum {
    LAZY_RUN = DESCRIPTOR_CLOSURE_WORDS + 1, // a thunk's own code, LAZY_HAS_RUN, or 0 in a function
    LAZY_ENTRIES,
    // How many descriptors and static closures the code mentions, and then those. A static thunk
    // keeps its value only as long as code that mentions it can still run.
    LAZY_REFERENCES = LAZY_ENTRIES + LAZY_MOST_ARGUMENTS + 1,
};

// What the runtime needs to know of the program. Each field is one word.
typedef struct LazyProgram {
    Word mode;                    // an IoMode
    Word input, input_length;     // where among the texts the input starts
    Word statics;                 // descriptors and static closures lie from here up to this table
    Word indirection, black_hole; // descriptors
    Word cell;                    // that of a list cell, which captures its head and its tail
    Word unread;                  // that of a thunk for the rest of the input, with one unused word
    Word variable, application;   // those of neutral terms: a number; a function and its argument
    Word bits[2];                 // the second is also the empty list, and the numeral 0
    Word twice, twice_and_one;    // functions from the numeral n to 2n, and to 2n + 1
    Word items[UINT8_MAX + 1];    // what the program sees for each byte of input
} LazyProgram;

static inline Word *lazy_object(Word value) {
    return (Word *)(value - TAG_FUNCTION);
}

static inline const Word *lazy_descriptor(Word value) {
    return (const Word *)*lazy_object(value);
}
