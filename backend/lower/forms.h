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
#include "support/vector.h"

typedef enum { FORM_CURRIED, FORM_TUPLE, FORM_LIST } FormKind;

typedef struct {
    FormKind kind;
    size_t count;
} Form;

#define ONE_ARGUMENT ((Form){FORM_CURRIED, 1})

static inline bool form_equal(Form a, Form b) {
    return a.kind == b.kind && a.count == b.count;
}

// What the choice of forms needs to know of the whole program.
typedef struct {
    Arena *arena;
    Map repeated;         // the variables that occur more than once
    Map fewest_arguments; // one more than a variable has at any of its occurrences
    Map names;            // the variable that is bound to a lambda
    Map long_forms;       // those that some lambda takes
} Survey;

// Every binder must be distinct.
Survey survey_program(Arena *arena, const Term *term);

// An argument that is written as a tuple or a list, or else ONE_ARGUMENT with itself as the item.
// A long one is more likely data than arguments, and counts only if some lambda takes that form.
typedef struct {
    Form form;
    const Term *const *items;
} Packing;

Packing match_packing(const Survey *survey, const Term *const *argument);

// A lambda that at once takes its argument apart, and never mentions it again; or else
// ONE_ARGUMENT.
typedef struct {
    Form form;
    VECTOR(const Variable *) items;
    VECTOR(const Term *) unpacks; // a list takes one more than it has items
    const Term *body;
} Unpacking;

Unpacking match_unpacking(const Survey *survey, const Term *lambda);

// The form of the function that a lambda or a `delay` becomes.
Form form_of(const Survey *survey, const Term *term);
