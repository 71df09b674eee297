// Changes to maps that can be taken back, for a search that explores one case after another.
#pragma once

#include "support/map.h"
#include "support/vector.h"

typedef struct {
    Map *map;
    const void *key, *old_value;
} Change;

// Start one as `Journal journal = {.arena = arena}`. The maps must stay in place.
typedef struct {
    Arena *arena;
    VECTOR(Change) changes;
} Journal;

void journal_put(Journal *journal, Map *map, const void *key, const void *value);

// Goes back to when there were `count` changes.
void journal_undo(Journal *journal, size_t count);
