// Primitives on integers.
#include <string.h>

#include "core/primitives/functions.h"
#include "support/guard.h"

enum { POWER_MOD_MAX_BITS = 1 << 14 }; // its time is nearly cubic

PrimitiveStatus compute_operator(PrimitiveCall *call) {
    Constant a = call->operands[0], b = call->operands[1];
    Operator op = call->row->op;
    if (a.atom) {
        return give_truth(call, (strcmp(a.atom, b.atom) == 0) == (op == OPERATOR_EQUAL));
    }
    switch (integer_apply(call->arena, op, a.integer, b.integer, call->max_bits,
                          &call->result.integer)) {
    case ARITHMETIC_DONE:
        return PRIMITIVE_DONE;
    case ARITHMETIC_ZERO_DIVISOR:
        return PRIMITIVE_FAILED;
    case ARITHMETIC_TOO_LARGE:
        return PRIMITIVE_TOO_LARGE;
    }
    UNREACHABLE();
}

static mpz_srcptr operand(const PrimitiveCall *call, size_t index, IntegerView *view) {
    integer_require_scratch(integer_bits(call->operands[index].integer));
    return integer_view(call->operands[index].integer, view);
}

PrimitiveStatus give_number(PrimitiveCall *call, mpz_ptr number) {
    return integer_take_mpz(call->arena, number, call->max_bits, &call->result.integer)
               ? PRIMITIVE_DONE
               : PRIMITIVE_TOO_LARGE;
}

PrimitiveStatus give_count(PrimitiveCall *call, size_t count) {
    call->result.integer = integer_from_int64(call->arena, (int64_t)count);
    return PRIMITIVE_DONE;
}

static PrimitiveStatus combine(PrimitiveCall *call,
                               void operation(mpz_ptr, mpz_srcptr, mpz_srcptr)) {
    IntegerView a, b;
    mpz_t number;
    mpz_init(number);
    operation(number, operand(call, 0, &a), operand(call, 1, &b));
    return give_number(call, number);
}

PrimitiveStatus compute_bit_and(PrimitiveCall *call) {
    return combine(call, mpz_and);
}

PrimitiveStatus compute_bit_or(PrimitiveCall *call) {
    return combine(call, mpz_ior);
}

PrimitiveStatus compute_bit_xor(PrimitiveCall *call) {
    return combine(call, mpz_xor);
}

// Times 2 to the power of the count, rounded down.
PrimitiveStatus compute_shift(PrimitiveCall *call) {
    Integer count = call->operands[1].integer;
    size_t bits = integer_bits(call->operands[0].integer);
    IntegerView value, count_view;
    // Any count of this many bits shifts everything out, or is far too large.
    size_t distance =
        integer_bits(count) < 40 ? mpz_get_ui(integer_view(count, &count_view)) : (size_t)1 << 40;
    bool grows = integer_sign(count) > 0 && bits > 0;
    if (grows && (bits + distance > call->max_bits || distance > INTEGER_MAX_BITS)) {
        return PRIMITIVE_TOO_LARGE;
    }
    integer_require_scratch(grows ? bits + distance : 0);
    mpz_t number;
    mpz_init(number);
    (grows ? mpz_mul_2exp : mpz_fdiv_q_2exp)(number, operand(call, 0, &value), distance);
    return give_number(call, number);
}

// Without the sign bit, so -1 and 0 both have none.
PrimitiveStatus compute_bit_length(PrimitiveCall *call) {
    IntegerView view;
    mpz_srcptr number = operand(call, 0, &view);
    size_t bits = integer_bits(call->operands[0].integer);
    bool is_negative_power = mpz_sgn(number) < 0 && mpz_scan1(number, 0) == bits - 1;
    return give_count(call, bits - is_negative_power);
}

// The bits that differ from the sign bit.
PrimitiveStatus compute_bit_count(PrimitiveCall *call) {
    IntegerView view, sign;
    mpz_srcptr number = operand(call, 0, &view);
    return give_count(
        call, mpz_hamdist(number, integer_view(integer_small(-(mpz_sgn(number) < 0)), &sign)));
}

PrimitiveStatus compute_isqrt(PrimitiveCall *call) {
    if (integer_sign(call->operands[0].integer) < 0) {
        return PRIMITIVE_FAILED;
    }
    IntegerView view;
    mpz_t root;
    mpz_init(root);
    mpz_sqrt(root, operand(call, 0, &view));
    return give_number(call, root);
}

// A negative exponent takes the inverse.
PrimitiveStatus compute_power_mod(PrimitiveCall *call) {
    Integer exponent = call->operands[1].integer, modulus = call->operands[2].integer;
    if (integer_sign(modulus) <= 0) {
        return PRIMITIVE_FAILED;
    }
    if (integer_bits(exponent) > POWER_MOD_MAX_BITS || integer_bits(modulus) > POWER_MOD_MAX_BITS) {
        return PRIMITIVE_TOO_LARGE;
    }
    IntegerView a, b, c;
    mpz_t power;
    mpz_init(power);
    if (integer_sign(exponent) < 0 &&
        !mpz_invert(power, operand(call, 0, &a), operand(call, 2, &c))) {
        mpz_clear(power);
        return PRIMITIVE_FAILED;
    }
    mpz_powm(power, operand(call, 0, &a), operand(call, 1, &b), operand(call, 2, &c));
    return give_number(call, power);
}
