// Primitives on byte strings and strings. Most are total, so that a language states its own bounds
// as tests, which the engines can see.
#include <string.h>

#include "core/primitives/functions.h"

Bytes operand_bytes(const PrimitiveCall *call, size_t index) {
    return atom_decode(call->arena, call->operands[index].atom);
}

PrimitiveStatus give_bytes(PrimitiveCall *call, Bytes contents) {
    if (contents.length > call->max_bits / 8) {
        return PRIMITIVE_TOO_LARGE;
    }
    call->result.atom = atom_encode(call->arena, call->row->result, contents);
    return PRIMITIVE_DONE;
}

// The nearest number from 0 to `most`.
static size_t clamp(Integer value, size_t most) {
    int64_t small = 0;
    if (integer_sign(value) <= 0) {
        return 0;
    }
    return integer_to_int64(value, &small) && (size_t)small < most ? (size_t)small : most;
}

PrimitiveStatus compute_bytes_length(PrimitiveCall *call) {
    return give_count(call, strlen(call->operands[0].atom) / 2);
}

PrimitiveStatus compute_append(PrimitiveCall *call) {
    Bytes a = operand_bytes(call, 0), b = operand_bytes(call, 1);
    uint8_t *both = NEW_ARRAY(call->arena, uint8_t, a.length + b.length);
    memcpy(both, a.items, a.length);
    memcpy(both + a.length, b.items, b.length);
    return give_bytes(call, (Bytes){both, a.length + b.length});
}

// Drops up to so many bytes, and then keeps up to so many.
PrimitiveStatus compute_bytes_slice(PrimitiveCall *call) {
    Bytes whole = operand_bytes(call, 0);
    size_t start = clamp(call->operands[1].integer, whole.length);
    size_t length = clamp(call->operands[2].integer, whole.length - start);
    return give_bytes(call, (Bytes){whole.items + start, length});
}

// -1 outside the string.
PrimitiveStatus compute_bytes_at(PrimitiveCall *call) {
    Bytes whole = operand_bytes(call, 0);
    Integer index = call->operands[1].integer;
    size_t at = clamp(index, whole.length);
    bool is_inside = integer_sign(index) >= 0 && at < whole.length;
    call->result.integer = integer_small(is_inside ? whole.items[at] : -1);
    return PRIMITIVE_DONE;
}

// Hex digits sort as the bytes that they spell.
PrimitiveStatus compute_bytes_less(PrimitiveCall *call) {
    return give_truth(call, strcmp(call->operands[0].atom, call->operands[1].atom) < 0);
}

PrimitiveStatus compute_bytes_reverse(PrimitiveCall *call) {
    Bytes forward = operand_bytes(call, 0);
    uint8_t *backward = NEW_ARRAY(call->arena, uint8_t, forward.length);
    for (size_t i = 0; i < forward.length; i++) {
        backward[i] = forward.items[forward.length - 1 - i];
    }
    return give_bytes(call, (Bytes){backward, forward.length});
}

// Unsigned, with the highest byte first.
PrimitiveStatus compute_bytes_to_integer(PrimitiveCall *call) {
    Bytes digits = operand_bytes(call, 0);
    mpz_t number;
    mpz_init(number);
    mpz_import(number, digits.length, 1, 1, 0, 0, digits.items);
    return give_number(call, number);
}

// So many of the lowest bytes, in two's complement, with the highest first.
PrimitiveStatus compute_integer_to_bytes(PrimitiveCall *call) {
    size_t most = (call->max_bits < INTEGER_MAX_BITS ? call->max_bits : INTEGER_MAX_BITS) / 8;
    size_t length = clamp(call->operands[1].integer, most + 1);
    if (length > most) {
        return PRIMITIVE_TOO_LARGE;
    }
    uint8_t *digits = NEW_ARRAY(call->arena, uint8_t, length);
    IntegerView view;
    mpz_t low;
    mpz_init(low);
    mpz_fdiv_r_2exp(low, integer_view(call->operands[0].integer, &view), 8 * length);
    if (mpz_sgn(low) != 0) {
        mpz_export(digits + length - mpz_sizeinbase(low, 256), NULL, 1, 1, 0, 0, low);
    }
    mpz_clear(low);
    return give_bytes(call, (Bytes){digits, length});
}

PrimitiveStatus compute_utf8_encode(PrimitiveCall *call) {
    return give_bytes(call, operand_bytes(call, 0));
}

PrimitiveStatus compute_utf8_decode(PrimitiveCall *call) {
    Bytes contents = operand_bytes(call, 0);
    return bytes_are_utf8(contents) ? give_bytes(call, contents) : PRIMITIVE_FAILED;
}
