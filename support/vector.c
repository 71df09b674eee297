#include "support/vector.h"

#include <string.h>

void *vector_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity) {
        return items;
    }
    size_t larger = count ? 2 * count : 4;
    void *moved = arena_allocate(arena, larger, size);
    *capacity = larger;
    return count ? memcpy(moved, items, count * size) : moved;
}
