// Seeded random numbers (SplitMix64), the same on every machine. Start as `Random random = {seed}`.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

uint64_t random_next(Random *random);
size_t random_below(Random *random, size_t bound); // bound > 0
bool random_percent(Random *random, unsigned percent);
