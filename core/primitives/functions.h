// The functions that rows of the table name, by the file that has them.
#pragma once

#include "core/primitive.h"

// integers.c
PrimitiveFunction compute_operator, compute_bit_and, compute_bit_or, compute_bit_xor, compute_shift,
    compute_bit_length, compute_bit_count, compute_isqrt, compute_power_mod;
PrimitiveStatus give_number(PrimitiveCall *call, mpz_ptr number); // clears the number
PrimitiveStatus give_count(PrimitiveCall *call, size_t count);

// atoms.c
PrimitiveFunction compute_is_bytes, compute_is_string;

// bytes.c
PrimitiveFunction compute_bytes_length, compute_append, compute_bytes_slice, compute_bytes_at,
    compute_bytes_less, compute_bytes_reverse, compute_bytes_to_integer, compute_integer_to_bytes,
    compute_utf8_encode, compute_utf8_decode;
Bytes operand_bytes(const PrimitiveCall *call, size_t index);
PrimitiveStatus give_bytes(PrimitiveCall *call, Bytes contents); // as the row's kind of result

// cbor.c
PrimitiveFunction compute_cbor_head, compute_cbor_bytes, compute_cbor_integer;

// cryptography.c
PrimitiveFunction compute_sha2_256, compute_sha3_256, compute_keccak_256, compute_ripemd_160,
    compute_blake2b_224, compute_blake2b_256, compute_ed25519_verify,
    compute_secp256k1_ecdsa_verify, compute_secp256k1_schnorr_verify, compute_nothing;

static inline PrimitiveStatus give_truth(PrimitiveCall *call, bool holds) {
    call->result.integer = integer_small(holds);
    return PRIMITIVE_DONE;
}
