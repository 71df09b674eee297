// Arithmetic on integers from 0 up to 2¹²⁸, in pairs of registers.
//
// It is for the operations that widths.h picks. Their results stay out of the heap until they are
// needed as words. A guard falls back at a negative number, or at one that is too large.
#pragma once

#include "backend/llvm/path.h"

// Falls back unless the value is an integer that it can read. Returns an i128.
LLVMValueRef path_wide(Path *path, const IrValue *value);

// The result of an OP_COMPUTE for which is_wide_operation holds.
Cell path_compute_wide(Path *path, const IrInstruction *instruction);

// Falls back unless the i128 is a small integer.
Cell path_narrow(Path *path, LLVMValueRef wide);

// Each sees to it that cells have a word: those of the values, or all.
void path_box(Path *path, IrValues values);
void path_box_all(Path *path);
