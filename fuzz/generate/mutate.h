// Changed copies of a term, for testing what compares programs and for coverage-guided fuzzing.
#pragma once

#include "fuzz/generate/forms.h"
#include "support/random.h"

typedef enum {
    MUTATE_KEEP,   // by a law of the model: the meaning stays, with and without --wrong
    MUTATE_CHANGE, // by a slip or a false law: the meaning may change, though often it does not
    MUTATE_ANY,    // either
} Mutation;

// A copy with one change, which uses only `forms` and adds no free variable.
const Term *mutate(Arena *arena, Random *random, const Term *term, Mutation mutation, Forms forms);

// A copy of `host` in which a part of `donor` stands for one of its own, with the part's free
// variables taken from that place.
const Term *mutate_graft(Arena *arena, Random *random, const Term *host, const Term *donor);
