// Finds the name that a misspelt one probably meant. Start as `Suggestion s = {.wanted = name}`,
// offer each candidate, and read `best`.
#pragma once

#include <stddef.h>

typedef struct {
    const char *wanted;
    const char *best; // NULL while nothing offered is near; of equally near ones, the first
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
