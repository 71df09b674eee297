// The functions that rows of the table name, by the file that has them.
#pragma once

#include "core/primitive.h"

// integers.c
PrimitiveFunction compute_operator, compute_bit_and, compute_bit_or, compute_bit_xor, compute_shift,
    compute_bit_length, compute_bit_count, compute_isqrt;

// atoms.c
PrimitiveFunction compute_is_bytes, compute_is_string;

static inline PrimitiveStatus give_truth(PrimitiveCall *call, bool holds) {
    call->result.integer = integer_small(holds);
    return PRIMITIVE_DONE;
}
