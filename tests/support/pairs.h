// Files of pairs of programs. An indented line continues a program, and `#` starts a comment
// between pairs:
//
//     == EXPECTATION FLAGS: what the pair shows
//     left program
//     right program
//
// Among the flags, `slow` marks a pair that takes too long for every run of the tests, and `missed`
// one whose expectation is true but not yet found. `proof_test --all` and `verdict_test --all`
// check those too, and that each missed one is still missed.
#pragma once

#include "support/vector.h"
#include "validate/proof/proof.h"
#include "validate/validate.h"

typedef struct {
    const char *title;       // the whole heading
    const char *expectation; // its first word
    bool is_slow, is_missed; // a missed one is also slow
    const Term *sides[2];
    ValidateOptions options;
} TestPair;

typedef VECTOR(TestPair) TestPairs;

// Those of each file that matches, as in find_files. A file without a pair fails the test.
TestPairs read_pairs(Arena *arena, const char *pattern);

// Fails the test unless the expectation is `proved` or `refused`.
bool expects_proof(const TestPair *pair);

ProofOptions proof_options_of(Arena *arena, const TestPair *pair);

// From the flags of `elam equiv`, and `--lang scheme`. `--type` takes all that follows, unquoted.
ValidateOptions options_from_flags(Arena *arena, const char *flags);
