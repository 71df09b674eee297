// Files of pairs of programs. An indented line continues a program, and `#` starts a comment
// between pairs:
//
//     == EXPECTATION FLAGS: what the pair shows
//     left program
//     right program
#pragma once

#include "support/vector.h"
#include "validate/validate.h"

typedef struct {
    const char *title;       // the whole heading
    const char *expectation; // its first word
    const Term *sides[2];
    ValidateOptions options;
} TestPair;

typedef VECTOR(TestPair) TestPairs;

// The path starts at the repository's root. A file without a pair fails the test.
TestPairs read_pairs(Arena *arena, const char *path);

// From the flags of `elam equiv`, and `--lang scheme`. `--type` takes all that follows, unquoted.
ValidateOptions options_from_flags(Arena *arena, const char *flags);
