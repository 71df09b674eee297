// The operators, on any values. GMP works on large integers where they lie in the heap.
#pragma once

#include "backend/runtime/machine.h"

static inline bool is_integer(Word value) {
    return is_small(value) || has_header(value, MARK_INTEGER);
}

// Valid while `view` is, and until the next collection.
mpz_srcptr view_integer(Word value, IntegerView *view);

// From an optional `-` and decimal digits.
Word read_integer(Machine *machine, Word *top, const char *digits);

// GMP aborts when it cannot get memory, so this asks first. It covers any operation on operands
// with this many limbs in all.
bool has_scratch_memory(size_t limbs);
