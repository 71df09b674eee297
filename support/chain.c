#include "support/chain.h"

size_t chain_length(const Chain *chain) {
    return chain ? chain->length : 0;
}

// Two skips of one length merge into a longer one, as in Myers's random-access stack.
static const Chain *skip_for_successor(const Chain *chain) {
    const Chain *skip = chain ? chain->skip : NULL;
    if (skip && chain->length - skip->length == skip->length - chain_length(skip->skip)) {
        return skip->skip;
    }
    return chain;
}

const Chain *chain_push(Arena *arena, const Chain *chain, const void *key, void *value) {
    Chain *link = NEW(arena, Chain);
    *link = (Chain){key, value, chain_length(chain) + 1, chain, skip_for_successor(chain)};
    return link;
}

const Chain *chain_at(const Chain *chain, size_t height) {
    while (chain && chain->length > height + 1) {
        chain = chain_length(chain->skip) > height ? chain->skip : chain->previous;
    }
    return chain_length(chain) == height + 1 ? chain : NULL;
}
