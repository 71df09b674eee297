// Guesses which integers of a function are just beyond a word, as in a 64-bit hash.
//
// The evidence is its constants. What is reduced modulo 2⁶⁴ is likely to be made of numbers as wide
// as that, and a product is as wide as its factors together. A wrong guess costs only time.
#pragma once

#include "backend/lower/ir.h"

typedef __uint128_t Wide;

typedef struct {
    Unit *unit;
    Map moduli; // the bits of the widest constant by which a variable, or its use, is reduced
    Map bits;   // of the variables that the function computes, or passes to itself
} Widths;

Widths find_widths(Unit *unit, const Function *function);

bool is_wide(const Widths *widths, const IrValue *value);

// Whether an OP_COMPUTE is best done on 128 bits (wide.h).
bool is_wide_operation(const Widths *widths, const IrInstruction *instruction);

// False unless the value is a constant integer that a Wide can hold.
bool read_wide_constant(const Unit *unit, const IrValue *value, Wide *number);
