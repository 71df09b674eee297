#include "support/random.h"

uint64_t random_next(Random *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

size_t random_below(Random *random, size_t bound) {
    return random_next(random) % bound;
}

bool random_percent(Random *random, unsigned percent) {
    return random_below(random, 100) < percent;
}
