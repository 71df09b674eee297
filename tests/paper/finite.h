// A small finite part of the paper's domain, over which its definitions can be run as written.
#pragma once

#include "paper/derivation.h"
#include "support/vector.h"

typedef VECTOR(const Element *) Set;

// The integers 0 and 1; the tables between those with at most two entries; and the tables with one
// entry between any of the former.
typedef struct {
    Set elements; // all of them
    Set inputs;   // those of the first two kinds
} Finite;

Finite finite_domain(Arena *arena);

bool set_has(Set set, const Element *element);

// Whether every type in the derivation is in the domain.
bool finite_holds(const Finite *domain, const Derivation *derivation);
