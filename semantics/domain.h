// The elements that a comparison admits: all of them, those of a type, or a language's values.
//
// A domain is a union of alternatives, and an alternative's parts are domains. The graph may have
// cycles, which describe recursive data. Elements are finite, so a list in a domain always ends.
//
//     static const Domain BITS = DOMAIN(ALTERNATIVE_OF_TUPLE(0, NULL),
//                                       ALTERNATIVE_OF_ITEMS(&DOMAIN_BOOLEANS, &BITS));
#pragma once

#include "core/language.h"
#include "semantics/element.h"
#include "support/map.h"

typedef struct Domain Domain;

typedef enum { RANGE_ALL, RANGE_NATURAL, RANGE_BOOLEAN } IntegerRange;

// One form that an element may take. A part that is NULL admits anything.
typedef struct {
    ElementKind kind;
    IntegerRange range;     // of integers
    const char *atom;       // only this atom; or if it is NULL,
    ConstantKind atom_kind; // every atom of this kind
    bool any_tuple;         // every tuple; otherwise those of `length` with these `items`
    size_t length;
    const Domain *const *items;
    const Domain *input, *output; // of a table's entries; a thunk's members are outputs
} Alternative;

// Alternatives may overlap.
struct Domain {
    size_t count;
    const Alternative *alternatives;
};

// Initializers, for domains that are constants.
#define DOMAIN(...)                                                                                \
    {                                                                                              \
        LENGTH(((const Alternative[]){__VA_ARGS__})), (const Alternative[]) {                      \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define ALTERNATIVE_OF_INTEGERS(which) {.kind = ELEMENT_INTEGER, .range = (which)}
#define ALTERNATIVE_OF_ATOM(name) {.kind = ELEMENT_ATOM, .atom = (name)}
#define ALTERNATIVE_OF_ATOMS(which) {.kind = ELEMENT_ATOM, .atom_kind = (which)}
#define ALTERNATIVE_OF_TUPLE(count, parts)                                                         \
    {.kind = ELEMENT_TUPLE, .length = (count), .items = (parts)}
#define ALTERNATIVE_OF_ITEMS(...)                                                                  \
    ALTERNATIVE_OF_TUPLE(LENGTH(((const Domain *const[]){__VA_ARGS__})),                           \
                         ((const Domain *const[]){__VA_ARGS__}))
#define ALTERNATIVE_OF_FUNCTIONS(from, to) {.kind = ELEMENT_TABLE, .input = (from), .output = (to)}

// A pointer to the domain of one atom, such as the tag of a tuple.
#define DOMAIN_OF_TAG(name) (&(const Domain)DOMAIN(ALTERNATIVE_OF_ATOM(name)))

extern const Domain DOMAIN_ANY, DOMAIN_INTEGERS, DOMAIN_NATURALS, DOMAIN_BOOLEANS;
extern const Domain DOMAIN_BYTES, DOMAIN_STRINGS;
const Domain *domain_any(void);

// A type variable admits anything, and `forall` admits thunks.
const Domain *domain_of_type(Arena *arena, const Type *type);

// The same, with the language's meanings of `any` and `data`.
const Domain *domain_of_type_in(Arena *arena, const Type *type, const Language *language);

// The exact view: an engine goes through `alternatives`, and asks these of each.

const Domain *alternative_item(const Alternative *tuples, size_t index);
bool alternative_has_length(const Alternative *alternative, size_t length);
bool alternative_has_constant(const Alternative *alternative, Constant constant);

// The one atom that a tuple's first item must be, or NULL.
const char *alternative_tag(const Alternative *alternative);

// At every depth. Consistency is another matter: see element_consistent.
bool domain_contains(const Domain *domain, const Element *element);
bool domain_has_constant(const Domain *domain, Constant constant);

// How deep the least element of each domain is. Start one with its arena.
typedef struct {
    Arena *arena;
    Map depths;
} DomainDepths;

// Taking the alternative of least depth at every step leads to a finite element. The depth is at
// least DOMAIN_BOTTOMLESS if there is none, as in `rec t. (t, t)`.
enum { DOMAIN_BOTTOMLESS = 1 << 24 };
size_t alternative_least_depth(DomainDepths *depths, const Alternative *alternative);

// Whether every element of one is plainly in the other. It may say no when they are.
bool domain_lies_in(const Domain *inner, const Domain *outer);

// The coarse view, by shape alone. It admits at least what the domain does, which is all that a
// proof needs.

// Whether some element of this kind is admitted. ELEMENT_WRONG always is.
bool domain_admits(const Domain *domain, ElementKind kind);
bool domain_admits_tuple(const Domain *domain, size_t length);

// One more than the length of the longest tuple that is admitted; SIZE_MAX if all are.
size_t domain_tuple_limit(const Domain *domain);

// The narrowest range that holds all its integers.
IntegerRange domain_range(const Domain *domain);

// The parts of what is admitted. They are domain_any() for a kind that is not, and for a part on
// which alternatives of one shape disagree.
const Domain *domain_item(const Domain *domain, size_t length, size_t index);
const Domain *domain_input(const Domain *domain);
const Domain *domain_output(const Domain *domain);
const Domain *domain_member(const Domain *domain); // of a thunk
