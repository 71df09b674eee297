// The rows of the table of primitives that have inline code for small integers, and a function of
// the runtime for all other operands.
#pragma once

#include "backend/runtime/machine.h"

typedef enum {
    OPERATION_ADD,
    OPERATION_SUBTRACT,
    OPERATION_MULTIPLY,
    OPERATION_DIVIDE,
    OPERATION_REMAINDER,
    OPERATION_EQUAL,
    OPERATION_NOT_EQUAL,
    OPERATION_LESS,
    OPERATION_LESS_EQUAL,
    OPERATION_GREATER,
    OPERATION_GREATER_EQUAL,
    OPERATION_BIT_AND,
    OPERATION_BIT_OR,
    OPERATION_BIT_XOR,
    OPERATION_SHIFT,
    OPERATION_BIT_LENGTH,
    OPERATION_BIT_COUNT,
    OPERATION_ISQRT,
    OPERATION_COUNT, // also for a row that is none of these
} Operation;

// Inline code shifts by no more than this.
enum { LONGEST_SHIFT = 62 };

Operation operation_of_row(const Primitive *row);

const char *runtime_function_for(Operation operation);
RuntimeFunction *runtime_address_for(Operation operation);

bool operation_is_unary(Operation operation);
bool operation_commutes(Operation operation);
bool operation_compares(Operation operation);
bool operation_equates(Operation operation); // it also takes two atoms
