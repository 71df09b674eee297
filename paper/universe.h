// Lists the inputs on which `denote` tries a function.
#pragma once

#include "paper/model.h"
#include "support/vector.h"

typedef VECTOR(const Element *) Universe;

// What inputs are built from.
typedef struct {
    Model model;
    Universe leaves; // integers and atoms
    VECTOR(size_t) tuple_lengths;
    bool thunks;
    bool wrong; // as an output
} Vocabulary;

// Adds the atoms that a term mentions, and the tuples and thunks that it takes apart. With
// `integers`, also the first few of its integers that are new, with their neighbours.
void vocabulary_add_term(Arena *arena, Vocabulary *vocabulary, const Term *term, bool integers);

// The consistent elements nested at most `depth` deep, with at most `width` entries in a table,
// smallest first. For a model that takes sets, the sets of at most `width` elements (or of one),
// consistent or not. Fails if there are more than `limit`.
bool universe_list(Arena *arena, const Vocabulary *vocabulary, size_t depth, size_t width,
                   size_t limit, Universe *inputs);
