// The slow paths of the primitives. GMP works on large integers where they lie in the heap.
#pragma once

#include "backend/runtime/machine.h"

static inline bool is_integer(Word value) {
    return is_small(value) || has_header(value, MARK_INTEGER);
}

// Each takes two operands of any kind and a site, and stops the run if the operation goes wrong.
// The second operand of a unary one is 0.
RuntimeFunction elam_add, elam_subtract, elam_multiply, elam_divide, elam_remainder;
RuntimeFunction elam_bit_and, elam_bit_or, elam_bit_xor, elam_shift;
RuntimeFunction elam_bit_length, elam_bit_count, elam_isqrt;

// These give a negative word, 0 or a positive word, and never collect. The second also takes atoms.
RuntimeFunction elam_compare, elam_equate;

// Any row of the table, by its function. It takes the row's index, nothing, and a site. The
// operands are machine->arguments.
RuntimeFunction elam_primitive;

// As primitive_on_trees. It never collects.
TreeComparison compare_trees(Machine *machine, Word left, Word right);

// Valid while `view` is, and until the next collection.
mpz_srcptr view_integer(Word value, IntegerView *view);

// From an optional `-` and decimal digits.
Word read_integer(Machine *machine, Word *top, const char *digits);

// The number must not lie in the heap.
Word copy_integer(Machine *machine, Word *top, mpz_srcptr number, Word site);

// Stops the run unless the native stack has room for GMP.
void check_stack(Machine *machine);

// GMP aborts when it cannot get memory, so this asks first. It covers any operation on operands
// with this many limbs in all.
bool has_scratch_memory(size_t limbs);
