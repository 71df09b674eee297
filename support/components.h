// The strongly connected components of a graph, by Tarjan's method, in linear time.
#pragma once

#include <stdbool.h>

#include "support/vector.h"

// Nodes are numbered from 0.
typedef VECTOR(size_t) Nodes;

typedef struct {
    Nodes members;
    bool is_cyclic; // false for a lone node without an edge to itself
} Component;

typedef VECTOR(Component) Components;

// Those that the roots reach. Each comes after all that it reaches, and otherwise the order is that
// of the roots. `edges` has the successors of each of the `count` nodes.
Components components_find(Arena *arena, size_t count, const Nodes *edges, Nodes roots);
