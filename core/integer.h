// Exact integers. They are immutable and one word wide; the digits of a large one live in an arena.
// Each number has one form, and a zeroed Integer is 0.
#pragma once

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

#include "support/text.h"

typedef struct {
    intptr_t word; // twice a small number, or one more than the address of a large one
} Integer;

// No integer, in a program's text or in a run, is wider than this.
#define INTEGER_MAX_BITS ((size_t)1 << 28)

// The arithmetic that the solver and native code understand. Each is a row of core/primitive.h.
typedef enum {
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_REMAINDER,
    OPERATOR_EQUAL,
    OPERATOR_NOT_EQUAL,
    OPERATOR_LESS,
    OPERATOR_LESS_EQUAL,
    OPERATOR_GREATER,
    OPERATOR_GREATER_EQUAL,
} Operator;

// ORDERED: this counts from the last.
enum { OPERATOR_COUNT = OPERATOR_GREATER_EQUAL + 1 };

static inline bool operator_divides(Operator op) {
    return op == OPERATOR_DIVIDE || op == OPERATOR_REMAINDER;
}

static inline bool operator_takes_atoms(Operator op) {
    return op == OPERATOR_EQUAL || op == OPERATOR_NOT_EQUAL;
}

// A comparison gives 1 or 0.
static inline bool operator_compares(Operator op) {
    return operator_takes_atoms(op) || op == OPERATOR_LESS || op == OPERATOR_LESS_EQUAL ||
           op == OPERATOR_GREATER || op == OPERATOR_GREATER_EQUAL;
}

Integer integer_small(int32_t value);
Integer integer_from_int64(Arena *arena, int64_t value);
Integer integer_from_mpz(Arena *arena, mpz_srcptr value);
Integer integer_copy(Arena *arena, Integer value);

// GMP cannot survive running out of memory, so this goes before any call of it whose operands or
// result may have many bits.
void integer_require_scratch(size_t bits);

// Moves a GMP number into the arena, unless it is too wide. It is cleared either way.
bool integer_take_mpz(Arena *arena, mpz_ptr number, size_t max_bits, Integer *result);

// Reads an optional `-` and decimal digits. Fails on anything else, and beyond INTEGER_MAX_BITS.
bool integer_parse(Arena *arena, const char *digits, size_t length, Integer *result);
void integer_print(Text *text, Integer value);

bool integer_to_int64(Integer value, int64_t *result);
int integer_sign(Integer value);
int integer_compare(Integer a, Integer b);
bool integer_equal(Integer a, Integer b);
size_t integer_bits(Integer value); // of the magnitude; 0 for zero
uint64_t integer_hash(Integer value);

// A read-only GMP view, valid while `view` is. Do not clear it.
typedef struct {
    mpz_t number;
    mp_limb_t limb;
} IntegerView;

mpz_srcptr integer_view(Integer value, IntegerView *view);

typedef enum { ARITHMETIC_DONE, ARITHMETIC_ZERO_DIVISOR, ARITHMETIC_TOO_LARGE } ArithmeticStatus;

// The language's `a op b`, refused if the result would be wider than max_bits.
ArithmeticStatus integer_apply(Arena *arena, Operator op, Integer a, Integer b, size_t max_bits,
                               Integer *result);
