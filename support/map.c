#include "support/map.h"

#include <stdbool.h>
#include <string.h>

#define BY_ADDRESS UINT32_MAX

typedef struct MapEntry {
    const void *key;
    const void *value;
    uint32_t hash;
    uint32_t length; // of the key, or BY_ADDRESS
} MapEntry;

uint64_t hash_combine(uint64_t hash, uint64_t word) {
    uint64_t mixed = (hash ^ word) * 0x9e3779b97f4a7c15U + 0x632be59bd9b4e019U;
    return mixed ^ (mixed >> 32);
}

uint64_t hash_bytes(const void *bytes, size_t length) {
    uint64_t hash = length;
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        size_t rest = length - at;
        memcpy(&word, (const char *)bytes + at, rest < sizeof word ? rest : sizeof word);
        hash = hash_combine(hash, word);
    }
    return hash;
}

static MapEntry by_address(const void *key) {
    return (MapEntry){key, NULL, (uint32_t)hash_combine(0, (uintptr_t)key), BY_ADDRESS};
}

static MapEntry by_content(const void *key, size_t length) {
    return (MapEntry){length ? key : "", NULL, (uint32_t)hash_bytes(key, length), (uint32_t)length};
}

static bool same_key(const MapEntry *a, const MapEntry *b) {
    if (a->length == BY_ADDRESS) {
        return a->key == b->key;
    }
    return a->hash == b->hash && a->length == b->length && memcmp(a->key, b->key, a->length) == 0;
}

static MapEntry *find(const Map *map, const MapEntry *wanted) {
    size_t mask = map->capacity - 1;
    size_t at = wanted->hash & mask;
    while (map->entries[at].key && !same_key(&map->entries[at], wanted)) {
        at = (at + 1) & mask;
    }
    return &map->entries[at];
}

static void grow(Arena *arena, Map *map) {
    Map larger = {.count = map->count, .capacity = map->capacity ? 2 * map->capacity : 8};
    larger.entries = NEW_ARRAY(arena, MapEntry, larger.capacity);
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->entries[i].key) {
            *find(&larger, &map->entries[i]) = map->entries[i];
        }
    }
    *map = larger;
}

static void *get(const Map *map, MapEntry wanted) {
    return map->count ? (void *)find(map, &wanted)->value : NULL;
}

static void put(Arena *arena, Map *map, MapEntry wanted, const void *value) {
    if (3 * map->count >= 2 * map->capacity) {
        grow(arena, map);
    }
    MapEntry *entry = find(map, &wanted);
    if (!entry->key) {
        if (wanted.length != BY_ADDRESS) {
            wanted.key = arena_copy(arena, wanted.key, wanted.length, 1);
        }
        *entry = wanted;
        map->count++;
    }
    entry->value = value;
}

void *map_get(const Map *map, const void *key) {
    return get(map, by_address(key));
}

void map_put(Arena *arena, Map *map, const void *key, const void *value) {
    put(arena, map, by_address(key), value);
}

void *map_get_bytes(const Map *map, const void *key, size_t length) {
    return get(map, by_content(key, length));
}

void map_put_bytes(Arena *arena, Map *map, const void *key, size_t length, const void *value) {
    put(arena, map, by_content(key, length), value);
}

void *map_get_string(const Map *map, const char *key) {
    return map_get_bytes(map, key, strlen(key));
}

void map_put_string(Arena *arena, Map *map, const char *key, const void *value) {
    map_put_bytes(arena, map, key, strlen(key), value);
}
