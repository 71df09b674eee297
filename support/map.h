// A hash map in an arena. A zeroed map is empty, and an absent key has the value NULL. One map
// holds one kind of key: addresses, or byte strings. There is no iteration, so that no result can
// depend on an address.
#pragma once

#include <stdint.h>

#include "support/arena.h"

typedef struct {
    struct MapEntry *entries;
    size_t count, capacity;
} Map;

// Keys are addresses other than NULL.
void *map_get(const Map *map, const void *key);
void map_put(Arena *arena, Map *map, const void *key, const void *value);

// Keys are compared by content, and copied.
void *map_get_bytes(const Map *map, const void *key, size_t length);
void map_put_bytes(Arena *arena, Map *map, const void *key, size_t length, const void *value);
void *map_get_string(const Map *map, const char *key);
void map_put_string(Arena *arena, Map *map, const char *key, const void *value);

uint64_t hash_combine(uint64_t hash, uint64_t word);
uint64_t hash_bytes(const void *bytes, size_t length);
