// Decides d ∈ T[A]η, the meaning of System F types (Figure 11), with tuples.
#pragma once

#include "core/type.h"
#include "semantics/member.h"

typedef struct {
    size_t count;
    const Element *const *items;
} ElementSet;

// η: a set for each free type variable, by de Bruijn index. It is empty for a closed type.
typedef struct {
    size_t count;
    const ElementSet *sets;
} TypeEnvironment;

// `forall` ranges over all sets of elements, which can take exponential time: hence the fuel, of
// which 0 is MEMBER_FUEL.
MemberAnswer type_member(const Element *element, const Type *type, TypeEnvironment environment,
                         uint64_t fuel);
