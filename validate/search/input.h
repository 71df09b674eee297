// An input takes shape as the programs look at it.
#pragma once

#include "validate/search/run.h"

// How two values differ. A conflict means that no consistent element is above both.
typedef enum {
    GAP_NONE = 0,
    GAP_FIRST = 1,  // the first has an element that the second lacks
    GAP_SECOND = 2, // the reverse
    GAP_BOTH = GAP_FIRST | GAP_SECOND,
    GAP_CONFLICT = GAP_BOTH | 4,
} Gap;

// What may stand at some place in an element.
typedef struct {
    const Domain *domain;
    size_t room; // for further nesting
} Place;

// A part of the input may be a variant of another: not in conflict with it, and unlike it only in
// the ways that `slack` allows, where the variant is the first. So only its tables can differ.
typedef struct {
    SearchValue *original; // NULL if it is no variant
    Gap slack;
} Variation;

struct OpenInput {
    Place place;
    Variation variation;
    SearchValue *same;       // what an atom has turned out to be
    bool is_atom;            // one of a name that is still open
    unsigned excluded_kinds; // of that atom: a bit for each ConstantKind that it does not have
    size_t tag;              // other than 0 if it must differ from other open values
    VECTOR(Shape) excluded;
};

struct Table {
    Place place;
    Variation variation;
    bool is_thunk;
    VECTOR(struct Call *) calls;
    struct Strategy *strategies;
    size_t entries; // the fewest that can answer those calls
    size_t floor;   // while arguments are being compared: the first call that this has made
};

// Within a function or thunk at that place.
Place place_of_argument(Place place);
Place place_of_result(Place place, bool of_thunk);

SearchValue *input_new(Run *run, Place place, Variation variation);

// A new argument for a function at that place; NULL for a thunk.
SearchValue *input_for_call(Run *run, const SearchValue *callable, Place place);

// The value as it is known now. Every function below calls this first.
SearchValue *input_look(Run *run, SearchValue *value);

// Of a value that is an atom or not open. Names play no part.
Shape value_shape(const SearchValue *value);
bool value_has_known_shape(const SearchValue *value);
bool value_is_thunk(const SearchValue *value);

// These make a choice if they must. The shape is not a named atom.
bool input_has_shape(Run *run, SearchValue *value, Shape shape);
bool input_is_atom(Run *run, SearchValue *value, SearchValue *atom);

// Whether an atom is a byte string, or a string.
bool input_atom_has_kind(Run *run, SearchValue *atom, ConstantKind kind);

// Like input_has_shape, where any other shape goes wrong. Those runs come later, since a difference
// on an input that the programs were meant for says more.
bool input_needs_shape(Run *run, SearchValue *value, Shape shape);

// Whether the domain admits the value, not counting what is inside its functions and thunks.
bool input_is_admitted(Run *run, SearchValue *value, const Domain *domain);

// Whether the two were taken to differ.
bool inputs_are_apart(Run *run, SearchValue *a, SearchValue *b);

// Makes one open value a variant of another at the same place, which takes on its exclusions.
void input_merge(Run *run, SearchValue *value, SearchValue *original);

// Whether an open value could still have the shape.
bool input_allows(const OpenInput *input, Shape shape);

// The value that this is a variant of, or a variant of a variant; or itself. Adds up the slack.
SearchValue *input_origin(SearchValue *value, Gap *slack);
