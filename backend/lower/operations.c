#include "backend/lower/operations.h"

#include <string.h>

#include "backend/runtime/arithmetic.h"

typedef enum { UNARY, BINARY, COMMUTING, ORDERING, EQUATING } Family;

#define ROW(name, function, family) {name, #function, function, family}

static const struct {
    const char *row, *symbol;
    RuntimeFunction *function;
    Family family;
} OPERATIONS[OPERATION_COUNT] = {
    [OPERATION_ADD] = ROW("+", elam_add, COMMUTING),
    [OPERATION_SUBTRACT] = ROW("-", elam_subtract, BINARY),
    [OPERATION_MULTIPLY] = ROW("*", elam_multiply, COMMUTING),
    [OPERATION_DIVIDE] = ROW("/", elam_divide, BINARY),
    [OPERATION_REMAINDER] = ROW("%", elam_remainder, BINARY),
    [OPERATION_EQUAL] = ROW("==", elam_equate, EQUATING),
    [OPERATION_NOT_EQUAL] = ROW("!=", elam_equate, EQUATING),
    [OPERATION_LESS] = ROW("<", elam_compare, ORDERING),
    [OPERATION_LESS_EQUAL] = ROW("<=", elam_compare, ORDERING),
    [OPERATION_GREATER] = ROW(">", elam_compare, ORDERING),
    [OPERATION_GREATER_EQUAL] = ROW(">=", elam_compare, ORDERING),
    [OPERATION_BIT_AND] = ROW("bit_and", elam_bit_and, COMMUTING),
    [OPERATION_BIT_OR] = ROW("bit_or", elam_bit_or, COMMUTING),
    [OPERATION_BIT_XOR] = ROW("bit_xor", elam_bit_xor, COMMUTING),
    [OPERATION_SHIFT] = ROW("shift", elam_shift, BINARY),
    [OPERATION_BIT_LENGTH] = ROW("bit_length", elam_bit_length, UNARY),
    [OPERATION_BIT_COUNT] = ROW("bit_count", elam_bit_count, UNARY),
    [OPERATION_ISQRT] = ROW("isqrt", elam_isqrt, UNARY),
};

Operation operation_of_row(const Primitive *row) {
    Operation operation = 0;
    while (operation < OPERATION_COUNT && strcmp(OPERATIONS[operation].row, row->name) != 0) {
        operation++;
    }
    return operation;
}

const char *runtime_function_for(Operation operation) {
    return OPERATIONS[operation].symbol;
}

RuntimeFunction *runtime_address_for(Operation operation) {
    return OPERATIONS[operation].function;
}

bool operation_is_unary(Operation operation) {
    return OPERATIONS[operation].family == UNARY;
}

bool operation_commutes(Operation operation) {
    return OPERATIONS[operation].family == COMMUTING;
}

bool operation_compares(Operation operation) {
    return OPERATIONS[operation].family == ORDERING || operation_equates(operation);
}

bool operation_equates(Operation operation) {
    return OPERATIONS[operation].family == EQUATING;
}
