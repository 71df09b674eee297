// Intersection types (Figure 3), and their isomorphism with elements (Section 4).
//
//     type   = both ["->" type]
//     both   = simple ("&" simple)*
//     simple = integer | "top" | "(" type ")"
#pragma once

#include "semantics/element.h"
#include "support/source.h"

typedef enum {
    INTERSECTION_INTEGER,
    INTERSECTION_ARROW,
    INTERSECTION_BOTH,
    INTERSECTION_TOP, // the type of every function
} IntersectionKind;

typedef struct Intersection {
    IntersectionKind kind;
    Integer integer;
    const struct Intersection *left, *right;
} Intersection;

const Intersection *intersection_new(Arena *arena, Intersection type);
const Intersection *intersection_arrow(Arena *arena, const Intersection *a, const Intersection *b);
// A ∧ B, or B alone if A is NULL.
const Intersection *intersection_both(Arena *arena, const Intersection *a, const Intersection *b);

// Of an element that has only integers and tables.
const Intersection *typof(Arena *arena, const Element *element);

// Of a type in Section 4's grammar, where both sides of an intersection are function types.
const Element *eltof(Arena *arena, const Intersection *type);

// A <: B by the paper's own rules (Figure 5), on types of that grammar.
bool subtype(const Intersection *a, const Intersection *b);

// A <: B by the usual rules (Figure 3), which add function subtyping and distributivity.
bool subtype_coppo(const Intersection *a, const Intersection *b);

// NULL on an error. With `any_intersection`, integers may stand beside `&`, as in Figure 3.
const Intersection *intersection_read(Arena *arena, const Source *source, bool any_intersection,
                                      Diagnostic *error);

// `separator` stands between the outermost conjuncts, such as " & ".
void intersection_print(Text *text, const Intersection *type, const char *separator);
// In parentheses, unless it is an integer or `top`.
void intersection_print_simple(Text *text, const Intersection *type);
