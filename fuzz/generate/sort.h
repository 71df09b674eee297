// Sorts: the simple types that steer generation. They are advice, and nothing checks them. A sort
// is a finite tree.
#pragma once

#include "fuzz/generate/forms.h"
#include "support/map.h"

typedef enum {
    SORT_ANY,
    SORT_INTEGER,
    SORT_COUNT, // a natural number small enough to recurse on
    SORT_ATOM,
    SORT_FUNCTION, // parts: the parameter and the result
    SORT_TUPLE,
    SORT_THUNK,
    SORT_LIST,
} SortKind;

typedef struct Sort {
    SortKind kind;
    size_t count;
    const struct Sort *const *parts;
} Sort;

extern const Sort sort_any, sort_integer, sort_count, sort_atom;

// The parts are copied.
const Sort *sort_new(Arena *arena, SortKind kind, size_t count, const Sort *const *parts);
const Sort *sort_function(Arena *arena, const Sort *parameter, const Sort *result);

// Whether a value of one sort serves where the other is wanted.
bool sort_fits(const Sort *have, const Sort *want);

// The forms needed to make and use its values.
Forms sort_forms(const Sort *sort);

// Reads the likes of "(a -> int) -> [a] -> (count, atom, ~b)", where `[a]` is a list and `~b` a
// thunk. The letters from `a` stand for the given sorts. The text must be well formed.
const Sort *sort_parse(Arena *arena, const char *text, const Sort *const *letters);

// Guesses at the sorts in any term, by unification that never fails.
typedef struct {
    Arena *arena;
    Map guesses;
} Inference;

// The term's binders must be distinct (term_rename).
Inference sort_infer(Arena *arena, const Term *term);

// Of a subterm or a variable of that term.
const Sort *sort_inferred(const Inference *inference, const void *term_or_variable);
