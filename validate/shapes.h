// Between the shapes that programs test and the kinds of element that domains admit.
#pragma once

#include "core/term.h"
#include "semantics/domain.h"

static inline ElementKind element_kind_of_shape(ShapeKind shape) {
    static const ElementKind kinds[] = {
        [SHAPE_INTEGER] = ELEMENT_INTEGER, [SHAPE_FUNCTION] = ELEMENT_TABLE,
        [SHAPE_ATOM] = ELEMENT_ATOM,       [SHAPE_THUNK] = ELEMENT_THUNK,
        [SHAPE_NAMED_ATOM] = ELEMENT_ATOM, [SHAPE_TUPLE] = ELEMENT_TUPLE,
    };
    return kinds[shape];
}

// The name of an atom plays no part.
static inline bool domain_admits_shape(const Domain *domain, Shape shape) {
    return shape.kind == SHAPE_TUPLE ? domain_admits_tuple(domain, shape.length)
                                     : domain_admits(domain, element_kind_of_shape(shape.kind));
}
