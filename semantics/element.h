// The elements that meanings are sets of: the domain of Figure 4, with tuples, atoms and thunks.
//
// Elements are immutable and may share parts. Tables and thunks are sets: their constructors sort
// them by element_compare and drop repeats, so equal elements have one form.
#pragma once

#include "core/constant.h"

typedef enum {
    ELEMENT_INTEGER,
    ELEMENT_ATOM,
    ELEMENT_TUPLE,
    ELEMENT_TABLE,
    ELEMENT_THUNK,
    ELEMENT_WRONG, // only as a whole result, an entry's output or a thunk's member
} ElementKind;

typedef struct Element Element;

typedef struct {
    const Element *input, *output;
} Entry;

struct Element {
    ElementKind kind;
    bool is_data;   // it has no table or thunk in it, so nothing else is above or below it
    uint32_t hash;  // of the content
    uint32_t size;  // nodes, with shared ones counted each time; stops at UINT32_MAX
    uint32_t count; // of items or entries
    union {
        Integer integer;
        const char *atom;            // without the quote
        const Element *const *items; // ELEMENT_TUPLE, ELEMENT_THUNK
        const Entry *entries;        // ELEMENT_TABLE
    };
};

// Constructors copy the arrays that they are given, and keep integers and strings.
const Element *element_integer(Arena *arena, Integer value);
const Element *element_atom(Arena *arena, const char *name);
const Element *element_constant(Arena *arena, Constant constant);
const Element *element_tuple(Arena *arena, size_t count, const Element *const *items);
const Element *element_table(Arena *arena, size_t count, const Entry *entries);
const Element *element_thunk(Arena *arena, size_t count, const Element *const *members);
const Element *element_wrong(void);

// {input -> output}
const Element *element_entry(Arena *arena, const Element *input, const Element *output);

// For walks that treat all kinds alike. A table's parts are input, output, input, output…
size_t element_part_count(const Element *element);
const Element *element_part(const Element *element, size_t index);

// A total order for sorting, unrelated to ⊑: negative, zero or positive.
int element_compare(const Element *a, const Element *b);
bool element_equal(const Element *a, const Element *b);

// a ⊑ b: equality on integers and atoms, componentwise on tuples, inclusion on tables and thunks.
bool element_below(const Element *a, const Element *b);

// a ⊔ b, or NULL if nothing is above both.
const Element *element_join(Arena *arena, const Element *a, const Element *b);

// Whether it acts like a function at every depth: the outputs that a table gives on any one
// consistent argument have a greatest, and so do a thunk's members.
bool element_consistent(const Element *element);
