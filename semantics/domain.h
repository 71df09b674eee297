// The elements that a comparison admits, as a graph that is walked along with a value: all
// elements, those of a System F type, or a language's values. The graph may have cycles.
#pragma once

#include "core/type.h"
#include "semantics/element.h"

typedef struct Domain Domain;

#define DOMAIN_KIND(kind) (1U << (kind))

// A part that is NULL admits anything.
struct Domain {
    unsigned kinds;
    bool empty_tuple_too;
    size_t length;              // of the tuples, unless `items` is NULL
    const Domain *const *items; // NULL for tuples of any length
    const Domain *input, *output, *member;
};

extern const Domain DOMAIN_ANY;
const Domain *domain_any(void);

// A type variable admits anything, and `forall` admits thunks.
const Domain *domain_of_type(Arena *arena, const Type *type);

// Whether some element of this kind is admitted. ELEMENT_WRONG always is.
bool domain_admits(const Domain *domain, ElementKind kind);
bool domain_admits_tuple(const Domain *domain, size_t length);

// One more than the length of the longest tuple that is admitted; SIZE_MAX if all are.
size_t domain_tuple_limit(const Domain *domain);

// The parts of what is admitted. For a kind that is not, they are domain_any().
const Domain *domain_item(const Domain *domain, size_t length, size_t index);
const Domain *domain_input(const Domain *domain);
const Domain *domain_output(const Domain *domain);
const Domain *domain_member(const Domain *domain); // of a thunk

// At every depth. Consistency is another matter: see element_consistent.
bool domain_contains(const Domain *domain, const Element *element);
