// Why d ∈ E[e]: a derivation of ⊢ e : d in the type system of Figure 6, with each type written as
// its element. The forms that Figure 1 lacks have the evident rules.
//
// A node's premises are those for the children that were evaluated, in order. A lambda has one for
// each entry of its table, about its body, and a `delay` has one for each member. A variable that
// `let rec` binds counts as its lambda. Subsumption is built into variables, calls and `force`.
#pragma once

#include "semantics/member.h"

enum { DERIVATION_MAX_SIZE = 20000 };

typedef struct Derivation Derivation;

struct Derivation {
    const Term *term;
    const Element *type;
    const Variable *parameter; // of a lambda
    size_t size;               // nodes, with shared ones counted each time
    size_t count;
    const Derivation *const *premises;
};

// With the smallest tables that the search's own path needs. NULL if the element is not found to be
// a member, or if the derivation would have more than DERIVATION_MAX_SIZE nodes.
const Derivation *derive(Arena *arena, const Element *element, const Term *term,
                         MemberOptions options);

// Whether every node follows from its premises, and the root concludes ⊢ term : type. It shares
// nothing with the search.
bool derivation_check(const Derivation *derivation, const Term *term, const Element *type);

typedef struct {
    bool dot;      // for Graphviz, in place of an indented tree
    bool as_types; // for a derivation with only integers and tables
} DerivationStyle;

// Large elements get names, and a list of them follows the tree.
void derivation_print(Text *text, const Derivation *derivation, DerivationStyle style);
