// An immutable stack of keyed values, for the environments that closures share. Pushing takes
// constant time, and reading at any height takes logarithmic time. NULL is the empty chain.
#pragma once

#include "support/arena.h"

typedef struct Chain Chain;

struct Chain {
    const void *key;
    void *value;
    size_t length;
    const Chain *previous, *skip;
};

const Chain *chain_push(Arena *arena, const Chain *chain, const void *key, void *value);
size_t chain_length(const Chain *chain);

// The link that was pushed onto `height` others, or NULL.
const Chain *chain_at(const Chain *chain, size_t height);
