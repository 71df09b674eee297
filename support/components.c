#include "support/components.h"

#include <stdint.h>

#include "support/guard.h"

#define UNSEEN 0
#define PLACED SIZE_MAX

typedef struct {
    Arena *arena;
    const Nodes *edges;
    size_t *heights; // of each node on the stack, from 1; otherwise UNSEEN or PLACED
    Nodes stack;
    Components found;
} Search;

static void place(Search *search, size_t height, bool is_cyclic) {
    size_t count = search->stack.count - (height - 1);
    size_t *members =
        arena_copy(search->arena, search->stack.items + height - 1, count, sizeof *members);
    while (search->stack.count >= height) {
        search->heights[POP(&search->stack)] = PLACED;
    }
    PUSH(search->arena, &search->found, (Component){{members, count, count}, is_cyclic});
}

// The lowest place on the stack that the node reaches, or PLACED.
static size_t visit(Search *search, size_t node) {
    guard_check_stack();
    if (search->heights[node] != UNSEEN) {
        return search->heights[node];
    }
    PUSH(search->arena, &search->stack, node);
    size_t height = search->heights[node] = search->stack.count;
    size_t lowest = PLACED;
    for (size_t i = 0; i < search->edges[node].count; i++) {
        size_t reached = visit(search, search->edges[node].items[i]);
        lowest = reached < lowest ? reached : lowest;
    }
    if (lowest < height) {
        return lowest;
    }
    place(search, height, lowest == height);
    return PLACED;
}

Components components_find(Arena *arena, size_t count, const Nodes *edges, Nodes roots) {
    Search search = {arena, edges, .heights = NEW_ARRAY(arena, size_t, count)};
    for (size_t i = 0; i < roots.count; i++) {
        visit(&search, roots.items[i]);
    }
    return search.found;
}
