// A growing array in an arena. A zeroed vector is empty.
//
//     VECTOR(int) numbers = {0};
//     PUSH(arena, &numbers, 7);
#pragma once

#include "support/arena.h"

// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses.
#define VECTOR(Type)                                                                               \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
// NOLINTEND(bugprone-macro-parentheses)

// The item is computed first, so computing it may itself push.
#define PUSH(arena, vector, ...)                                                                   \
    do {                                                                                           \
        __typeof__(*(vector)->items) pushed_ = (__VA_ARGS__);                                      \
        (vector)->items = vector_make_room(arena, (vector)->items, (vector)->count,                \
                                           &(vector)->capacity, sizeof pushed_);                   \
        (vector)->items[(vector)->count++] = pushed_;                                              \
    } while (0)

#define POP(vector) ((vector)->items[--(vector)->count])
#define LAST(vector) ((vector)->items[(vector)->count - 1])

// The items from that one on. An empty vector has a null pointer, to which C lets nothing be added.
#define ITEMS_FROM(vector, first) ((vector)->items ? (vector)->items + (first) : NULL)

void *vector_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t size);
