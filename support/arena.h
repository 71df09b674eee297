// Memory that is freed all at once. Allocation never returns NULL: see support/guard.h, which also
// frees the arenas that an aborted task made.
#pragma once

#include <stddef.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);
size_t arena_bytes(const Arena *arena);

// Ends `other`, whose memory now lives as long as `arena`.
void arena_adopt(Arena *arena, Arena *other);

// Zeroed, and aligned for pointers and 64-bit integers.
void *arena_allocate(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
char *arena_string(Arena *arena, const char *bytes, size_t length);

#define NEW(arena, Type) ((Type *)arena_allocate(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, count, sizeof(Type)))
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
