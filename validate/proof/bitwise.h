// Laws of the bitwise primitives, which the solver does not know.
#pragma once

#include "core/primitive.h"
#include "validate/solver/polynomial.h"

bool is_bitwise(const Primitive *row);

// What such a row gives on two integers, or NULL if no law applies.
const Polynomial *bitwise_law(Algebra *algebra, const Primitive *row, const Polynomial *a,
                              const Polynomial *b);
