// One row for each primitive. The optimizer and the checker both trust a row, so each is tested
// against an outside reference.
#include "core/primitives/functions.h"

#define INTEGER CONSTANT_INTEGER
#define ATOM CONSTANT_ATOM

#define OPERATOR(op, name, failure)                                                                \
    [op] = {name, 2, {INTEGER, INTEGER}, INTEGER, compute_operator, failure, true, op}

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

    {"is_bytes", 1, {ATOM}, INTEGER, .compute = compute_is_bytes},
    {"is_string", 1, {ATOM}, INTEGER, .compute = compute_is_string},
};

const Primitive *primitive_at(size_t index) {
    return index < LENGTH(TABLE) ? &TABLE[index] : NULL;
}

const Primitive *primitive_of_operator(Operator op) {
    return &TABLE[op];
}

size_t primitive_index(const Primitive *row) {
    return (size_t)(row - TABLE);
}
