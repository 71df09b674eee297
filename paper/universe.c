#include "paper/universe.h"

#include <stdlib.h>

#include "support/guard.h"

// Each leaf multiplies the number of tables, so a term adds few.
enum { MOST_INTEGERS = 11, MOST_LEAVES = 20 };

static void add_leaf(Arena *arena, Vocabulary *vocabulary, const Element *leaf, size_t limit) {
    for (size_t i = 0; i < vocabulary->leaves.count; i++) {
        if (element_equal(vocabulary->leaves.items[i], leaf) || i + 1 >= limit) {
            return;
        }
    }
    PUSH(arena, &vocabulary->leaves, leaf);
}

static void add_neighbours(Arena *arena, Vocabulary *vocabulary, Integer integer) {
    static const int32_t offsets[] = {0, -1, 1};
    for (size_t i = 0; i < LENGTH(offsets) && vocabulary->leaves.count < MOST_INTEGERS; i++) {
        Integer near;
        integer_apply(arena, OPERATOR_ADD, integer, integer_small(offsets[i]), SIZE_MAX, &near);
        add_leaf(arena, vocabulary, element_integer(arena, near), MOST_INTEGERS);
    }
}

static void add_shape(Arena *arena, Vocabulary *vocabulary, Shape shape) {
    vocabulary->thunks |= shape.kind == SHAPE_THUNK;
    if (shape.kind == SHAPE_NAMED_ATOM || shape.kind == SHAPE_ATOM) {
        const char *name = shape.kind == SHAPE_ATOM ? "a" : shape.atom;
        add_leaf(arena, vocabulary, element_atom(arena, name), MOST_LEAVES);
    } else if (shape.kind == SHAPE_TUPLE) {
        for (size_t i = 0; i < vocabulary->tuple_lengths.count; i++) {
            if (vocabulary->tuple_lengths.items[i] == shape.length) {
                return;
            }
        }
        PUSH(arena, &vocabulary->tuple_lengths, shape.length);
    }
}

void vocabulary_add_term(Arena *arena, Vocabulary *vocabulary, const Term *term, bool integers) {
    guard_check_stack();
    vocabulary->thunks |= term->kind == TERM_FORCE;
    if (term->kind == TERM_INTEGER && integers) {
        add_neighbours(arena, vocabulary, term->integer);
    } else if (term->kind == TERM_ATOM) {
        add_shape(arena, vocabulary, (Shape){SHAPE_NAMED_ATOM, .atom = term->atom});
    } else if (term->kind == TERM_IS) {
        add_shape(arena, vocabulary, term->is.shape);
    } else if (term->kind == TERM_UNPACK) {
        add_shape(arena, vocabulary, (Shape){SHAPE_TUPLE, .length = term->unpack.count});
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        vocabulary_add_term(arena, vocabulary, term_child(term, i), integers);
    }
}

typedef struct {
    Arena *arena;
    const Vocabulary *vocabulary;
    size_t width;
    size_t room; // for elements that are still to be made; 0 once there are too many
} Listing;

static void add(Listing *listing, Universe *universe, const Element *element) {
    listing->room -= listing->room > 0;
    if (listing->room > 0 &&
        (model_takes_sets(listing->vocabulary->model) || element_consistent(element))) {
        PUSH(listing->arena, universe, element);
    }
}

// `set` joined with each choice of at most `width` of the singletons, from `first` on.
static void add_unions(Listing *listing, Universe *universe, const Element *set,
                       Universe singletons, size_t first, size_t width) {
    add(listing, universe, set);
    for (size_t i = first; width > 0 && i < singletons.count && listing->room > 0; i++) {
        add_unions(listing, universe, element_join(listing->arena, set, singletons.items[i]),
                   singletons, i + 1, width - 1);
    }
}

static void add_thunks(Listing *listing, Universe *universe, Universe members, size_t width) {
    Universe singletons = {0};
    for (size_t i = 0; i < members.count; i++) {
        PUSH(listing->arena, &singletons, element_thunk(listing->arena, 1, &members.items[i]));
    }
    add_unions(listing, universe, element_thunk(listing->arena, 0, NULL), singletons, 0, width);
}

// The tables of one entry.
static void add_entries(Listing *listing, Universe *universe, Universe inputs, Universe outputs) {
    size_t count = listing->width > 0 ? inputs.count * outputs.count : 0;
    for (size_t i = 0; i < count && listing->room > 0; i++) {
        add(listing, universe,
            element_entry(listing->arena, inputs.items[i / outputs.count],
                          outputs.items[i % outputs.count]));
    }
}

static void add_tuples(Listing *listing, Universe *universe, Universe choices,
                       const Element **items, size_t filled, size_t length) {
    guard_check_stack();
    if (filled == length) {
        add(listing, universe, element_tuple(listing->arena, length, items));
        return;
    }
    for (size_t i = 0; i < choices.count && listing->room > 0; i++) {
        items[filled] = choices.items[i];
        add_tuples(listing, universe, choices, items, filled + 1, length);
    }
}

static Universe copy_of(Arena *arena, Universe universe) {
    universe.items = arena_copy(arena, universe.items, universe.count, sizeof *universe.items);
    universe.capacity = universe.count;
    return universe;
}

// The elements one level deeper than `inner`.
static Universe deeper_elements(Listing *listing, Universe inner) {
    Arena *arena = listing->arena;
    const Vocabulary *vocabulary = listing->vocabulary;
    Universe universe = copy_of(arena, vocabulary->leaves), results = copy_of(arena, inner);
    if (vocabulary->wrong) {
        PUSH(arena, &results, element_wrong());
    }
    Universe entries = {0};
    add_entries(listing, &entries, inner, results);
    add_unions(listing, &universe, element_table(arena, 0, NULL), entries, 0, listing->width);
    if (vocabulary->thunks) {
        add_thunks(listing, &universe, results, listing->width);
    }
    for (size_t i = 0; i < vocabulary->tuple_lengths.count; i++) {
        size_t length = vocabulary->tuple_lengths.items[i];
        add_tuples(listing, &universe, inner, NEW_ARRAY(arena, const Element *, length), 0, length);
    }
    return universe;
}

static Universe sets_of(Listing *listing, Universe members) {
    Universe sets = {0};
    add_thunks(listing, &sets, members, listing->width > 0 ? listing->width : 1);
    if (listing->vocabulary->model == MODEL_COPPO && sets.count > 0) {
        sets.items[0] = POP(&sets); // a type has at least one conjunct
    }
    return sets;
}

// The same for a model that takes sets, whose elements are integers and single entries.
static Universe deeper_entries(Listing *listing, Universe inner) {
    Model model = listing->vocabulary->model;
    Universe universe = copy_of(listing->arena, listing->vocabulary->leaves);
    if (model == MODEL_COPPO) {
        add(listing, &universe, element_table(listing->arena, 0, NULL));
    }
    Universe sets = sets_of(listing, inner);
    add_entries(listing, &universe, sets, model == MODEL_PLOTKIN ? sets : inner);
    return universe;
}

static int smaller_first(const void *a, const void *b) {
    const Element *first = *(const Element *const *)a, *second = *(const Element *const *)b;
    if (first->size != second->size) {
        return first->size < second->size ? -1 : 1;
    }
    return element_compare(first, second);
}

bool universe_list(Arena *arena, const Vocabulary *vocabulary, size_t depth, size_t width,
                   size_t limit, Universe *inputs) {
    bool sets = model_takes_sets(vocabulary->model);
    Listing listing = {arena, vocabulary, width, limit};
    Universe universe = copy_of(arena, vocabulary->leaves);
    for (size_t level = 0; level < depth && listing.room > 0; level++) {
        universe = (sets ? deeper_entries : deeper_elements)(&listing, universe);
    }
    *inputs = sets ? sets_of(&listing, universe) : universe;
    if (listing.room == 0) {
        return false;
    }
    qsort(inputs->items, inputs->count, sizeof *inputs->items, smaller_first);
    return true;
}
