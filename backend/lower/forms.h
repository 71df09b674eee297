// The forms in which one call passes several values in registers.
//
//     curried    f a b            to    \a b. …
//     tuple      f (a, b)         to    \(a, b). …
//     list       f (a, (b, ()))   to    \(a, (b, ())). …
//
// When a caller and a function agree on a form, no closure, tuple or list is made in between.
#pragma once

#include "core/term.h"
#include "support/map.h"

enum { MOST_PACKED = 6 };

typedef enum { FORM_CURRIED, FORM_TUPLE, FORM_LIST } FormKind;

typedef struct {
    FormKind kind;
    size_t count;
} Form;

#define ONE_ARGUMENT ((Form){FORM_CURRIED, 1})

static inline bool form_equal(Form a, Form b) {
    return a.kind == b.kind && a.count == b.count;
}

// An argument that is written as a tuple or a list, or else ONE_ARGUMENT with itself as the item.
typedef struct {
    Form form;
    const Term *items[MOST_PACKED];
} Packing;

Packing match_packing(const Term *argument);

// A lambda that at once takes its argument apart, and never mentions it again; or else
// ONE_ARGUMENT.
typedef struct {
    Form form;
    const Variable *items[MOST_PACKED];
    const Term *unpacks[MOST_PACKED + 1]; // a list takes one more than it has items
    size_t unpack_count;
    const Term *body;
} Unpacking;

// `repeated` comes from find_repeated_variables.
Unpacking match_unpacking(const Term *lambda, const Map *repeated);

// The variables that occur more than once, as keys. Every binder must be distinct.
Map find_repeated_variables(Arena *arena, const Term *term);
