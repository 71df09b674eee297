// The operators, on any values. GMP works on large integers where they lie in the heap.
#pragma once

#include "backend/runtime/machine.h"

static inline bool is_integer(Word value) {
    return is_small(value) || has_header(value, MARK_INTEGER);
}

// On two small integers. Fails if the result is not one.
static inline bool compute_small(Operator op, Word left, Word right, Word *result) {
    int64_t a = (int64_t)left;
    int64_t b = (int64_t)right;
    int64_t *number = (int64_t *)result;
    switch (op) {
    case OPERATOR_ADD:
        return !__builtin_add_overflow(a, b, number);
    case OPERATOR_SUBTRACT:
        return !__builtin_sub_overflow(a, b, number);
    case OPERATOR_MULTIPLY:
        return !__builtin_mul_overflow(a, small_number(right), number);
    case OPERATOR_DIVIDE:
        return b && !__builtin_mul_overflow(a / b, 2, number);
    case OPERATOR_REMAINDER:
        *number = b ? a % b : 0;
        return b;
    case OPERATOR_EQUAL:
    case OPERATOR_NOT_EQUAL:
        *result = small_word((a == b) == (op == OPERATOR_EQUAL));
        break;
    case OPERATOR_LESS:
    case OPERATOR_GREATER_EQUAL:
        *result = small_word((a < b) == (op == OPERATOR_LESS));
        break;
    case OPERATOR_GREATER:
    case OPERATOR_LESS_EQUAL:
        *result = small_word((a > b) == (op == OPERATOR_GREATER));
        break;
    }
    return true;
}

// May collect, and stops the run if the operation goes wrong.
Word compute_any(Machine *machine, Word *top, Operator op, Word left, Word right, Word site);

// The same for any row of the table, by its function.
Word call_primitive(Machine *machine, Word *top, const Primitive *row, const Word *operands,
                    Word site);

// Valid while `view` is, and until the next collection.
mpz_srcptr view_integer(Word value, IntegerView *view);

// From an optional `-` and decimal digits.
Word read_integer(Machine *machine, Word *top, const char *digits);

// GMP aborts when it cannot get memory, so this asks first. It covers any operation on operands
// with this many limbs in all.
bool has_scratch_memory(size_t limbs);
