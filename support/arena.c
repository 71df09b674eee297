#include "support/arena.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "support/guard.h"
#include "support/memory.h"

enum { ALIGNMENT = 8, FIRST_CHUNK = 4 << 10, LARGEST_CHUNK = 1 << 20 };

// Of all arenas. In a container no allocation fails: the process is killed when it uses too much.
static atomic_size_t bytes_in_use;

typedef struct Chunk {
    struct Chunk *previous;
    char bytes[];
} Chunk;

struct Arena {
    Chunk *chunks;
    char *next;
    size_t room;
    size_t total;
    atomic_size_t
        *counter; // the back end has its own copy of this file, and may be handed an arena
    Cleanup cleanup;
};

static void release(void *arena) {
    arena_free(arena);
}

Arena *arena_new(void) {
    Arena *arena = guard_allocate(sizeof *arena);
    arena->counter = &bytes_in_use;
    guard_protect(&arena->cleanup, release, arena);
    return arena;
}

void arena_free(Arena *arena) {
    if (!arena) {
        return;
    }
    guard_withdraw(&arena->cleanup);
    *arena->counter -= arena->total;
    while (arena->chunks) {
        Chunk *chunk = arena->chunks;
        arena->chunks = chunk->previous;
        free(chunk);
    }
    free(arena);
}

size_t arena_bytes(const Arena *arena) {
    return arena->total;
}

void arena_adopt(Arena *arena, Arena *other) {
    while (other->chunks) {
        Chunk *chunk = other->chunks;
        other->chunks = chunk->previous;
        chunk->previous = arena->chunks;
        arena->chunks = chunk;
    }
    arena->total += other->total;
    *arena->counter += other->total;
    arena_free(other);
}

static char *add_chunk(Arena *arena, size_t bytes) {
    if (*arena->counter + bytes > memory_limit() / 4 * 3) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    Chunk *chunk = guard_allocate(sizeof(Chunk) + bytes);
    *arena->counter += bytes;
    chunk->previous = arena->chunks;
    arena->chunks = chunk;
    arena->total += bytes;
    return chunk->bytes;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    bytes = bytes ? (bytes + ALIGNMENT - 1) & -(size_t)ALIGNMENT : ALIGNMENT;
    if (bytes > arena->room) {
        size_t chunk = arena->total < LARGEST_CHUNK ? arena->total + FIRST_CHUNK : LARGEST_CHUNK;
        if (bytes > chunk / 4) {
            return add_chunk(arena, bytes);
        }
        arena->next = add_chunk(arena, chunk);
        arena->room = chunk;
    }
    void *memory = arena->next;
    arena->next += bytes;
    arena->room -= bytes;
    return memory;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_allocate(arena, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *arena_string(Arena *arena, const char *bytes, size_t length) {
    char *string = arena_allocate(arena, length + 1, 1);
    return length ? memcpy(string, bytes, length) : string;
}
