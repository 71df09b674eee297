// One row for each primitive. The optimizer and the checker both trust a row, so each is tested
// against an outside reference.
#include "core/primitives/functions.h"

#define INTEGER CONSTANT_INTEGER
#define ATOM CONSTANT_ATOM
#define BYTES CONSTANT_BYTES
#define STRING CONSTANT_STRING

#define NETTLE "libnettle.so.8"
#define SODIUM "libsodium.so.23"
#define SECP256K1 "libsecp256k1.so.1"

#define OPERATOR(op, name, failure)                                                                \
    [op] = {name, 2, {INTEGER, INTEGER}, INTEGER, compute_operator, failure, true, op, NULL}

#define HASH(name, library) {#name, 1, {BYTES}, BYTES, compute_##name, .needs = (library)}

// Of a key, a message and a signature.
#define VERIFY(name, library)                                                                      \
    {#name, 3, {BYTES, BYTES, BYTES}, INTEGER, compute_##name, .needs = (library)}

// Points are compressed. These rows are only ever unknown functions.
#define BLS(name, result, failure, arity, ...)                                                     \
    {"bls12_381_" name,                                                                            \
     arity,                                                                                        \
     {__VA_ARGS__},                                                                                \
     result,                                                                                       \
     compute_nothing,                                                                              \
     failure,                                                                                      \
     .needs = "a library for BLS12-381"}
#define BLS_GROUP(group)                                                                           \
    BLS(group "_uncompress", BYTES, "not a point of the group", 1, BYTES),                         \
        BLS(group "_add", BYTES, NULL, 2, BYTES, BYTES), BLS(group "_neg", BYTES, NULL, 1, BYTES), \
        BLS(group "_scalarMul", BYTES, NULL, 2, INTEGER, BYTES),                                   \
        BLS(group "_hashToGroup", BYTES, NULL, 2, BYTES, BYTES)

static const Primitive TABLE[] = {
    OPERATOR(OPERATOR_ADD, "+", NULL),
    OPERATOR(OPERATOR_SUBTRACT, "-", NULL),
    OPERATOR(OPERATOR_MULTIPLY, "*", NULL),
    OPERATOR(OPERATOR_DIVIDE, "/", "division by zero"),
    OPERATOR(OPERATOR_REMAINDER, "%", "division by zero"),
    OPERATOR(OPERATOR_EQUAL, "==", NULL),
    OPERATOR(OPERATOR_NOT_EQUAL, "!=", NULL),
    OPERATOR(OPERATOR_LESS, "<", NULL),
    OPERATOR(OPERATOR_LESS_EQUAL, "<=", NULL),
    OPERATOR(OPERATOR_GREATER, ">", NULL),
    OPERATOR(OPERATOR_GREATER_EQUAL, ">=", NULL),

    // A negative integer has endless ones to its left, as in two's complement.
    [OPERATOR_COUNT] = {"bit_and", 2, {INTEGER, INTEGER}, INTEGER, .compute = compute_bit_and},
    {"bit_or", 2, {INTEGER, INTEGER}, INTEGER, .compute = compute_bit_or},
    {"bit_xor", 2, {INTEGER, INTEGER}, INTEGER, .compute = compute_bit_xor},
    {"shift", 2, {INTEGER, INTEGER}, INTEGER, .compute = compute_shift},
    {"bit_length", 1, {INTEGER}, INTEGER, .compute = compute_bit_length},
    {"bit_count", 1, {INTEGER}, INTEGER, .compute = compute_bit_count},
    {"isqrt", 1, {INTEGER}, INTEGER, compute_isqrt, .failure = "square root of a negative integer"},
    {"power_mod",
     3,
     {INTEGER, INTEGER, INTEGER},
     INTEGER,
     compute_power_mod,
     .failure = "the modulus is not positive, or there is no inverse"},

    {"is_bytes", 1, {ATOM}, INTEGER, .compute = compute_is_bytes},
    {"is_string", 1, {ATOM}, INTEGER, .compute = compute_is_string},

    {"bytes_length", 1, {BYTES}, INTEGER, .compute = compute_bytes_length},
    {"bytes_append", 2, {BYTES, BYTES}, BYTES, .compute = compute_append},
    {"bytes_slice", 3, {BYTES, INTEGER, INTEGER}, BYTES, .compute = compute_bytes_slice},
    {"bytes_at", 2, {BYTES, INTEGER}, INTEGER, .compute = compute_bytes_at},
    {"bytes_less", 2, {BYTES, BYTES}, INTEGER, .compute = compute_bytes_less},
    {"bytes_reverse", 1, {BYTES}, BYTES, .compute = compute_bytes_reverse},
    {"bytes_to_integer", 1, {BYTES}, INTEGER, .compute = compute_bytes_to_integer},
    {"integer_to_bytes", 2, {INTEGER, INTEGER}, BYTES, .compute = compute_integer_to_bytes},
    {"string_append", 2, {STRING, STRING}, STRING, .compute = compute_append},
    {"utf8_encode", 1, {STRING}, BYTES, .compute = compute_utf8_encode},
    {"utf8_decode", 1, {BYTES}, STRING, compute_utf8_decode, .failure = "the bytes are not UTF-8"},

    {"cbor_head", 2, {INTEGER, INTEGER}, BYTES, .compute = compute_cbor_head},
    {"cbor_bytes", 1, {BYTES}, BYTES, .compute = compute_cbor_bytes},
    {"cbor_integer", 1, {INTEGER}, BYTES, .compute = compute_cbor_integer},

    HASH(sha2_256, NETTLE),
    HASH(sha3_256, NETTLE),
    HASH(keccak_256, NETTLE),
    HASH(ripemd_160, NETTLE),
    HASH(blake2b_224, SODIUM),
    HASH(blake2b_256, SODIUM),
    VERIFY(ed25519_verify, SODIUM),
    VERIFY(secp256k1_ecdsa_verify, SECP256K1),
    VERIFY(secp256k1_schnorr_verify, SECP256K1),

    BLS_GROUP("G1"),
    BLS_GROUP("G2"),
    BLS("millerLoop", BYTES, NULL, 2, BYTES, BYTES),
    BLS("mulMlResult", BYTES, NULL, 2, BYTES, BYTES),
    BLS("finalVerify", INTEGER, NULL, 2, BYTES, BYTES),

    // This row is primitive_on_trees, and must stay the last.
    {"compare_trees", 2, .result = INTEGER, .compute = compute_nothing},
};

const Primitive *primitive_at(size_t index) {
    return index < LENGTH(TABLE) - 1 ? &TABLE[index] : NULL;
}

const Primitive *primitive_on_trees(void) {
    return &TABLE[LENGTH(TABLE) - 1];
}

const Primitive *primitive_of_operator(Operator op) {
    return &TABLE[op];
}

size_t primitive_index(const Primitive *row) {
    return (size_t)(row - TABLE);
}
