// How a program that is run talks to its user.
//
// In every mode but IO_VALUE the program is a lazy function: its arguments are thunks, and integers
// on the command line are passed as Church numerals. Bit 0 is `\a\b. a`, bit 1 and the empty list
// are `\a\b. b`, a list cell is `\z. z head tail`, and a byte is a list of eight bits, most
// significant first.
#pragma once

#include "core/term.h"

typedef enum {
    IO_VALUE,  // prints the value, in the notation of its language
    IO_TERM,   // prints the normal form
    IO_NUMBER, // prints a Church numeral as an integer
    IO_BITS,   // maps a list of bits to one; an input byte gives its lowest bit
    IO_BYTES,  // maps a list of bytes to one
} IoMode;

typedef struct {
    IoMode mode;
    const char *input; // comes before standard input
    size_t input_length;

    // With IO_VALUE. A script gives () when it has ended, or else a pair: a value to print, with no
    // line break after it, and a function to call with () for the rest.
    bool is_script;
} Io;

// Its size does not grow with the count, which must not be negative.
const Term *term_church_numeral(Arena *arena, Integer count);
