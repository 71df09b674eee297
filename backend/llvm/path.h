// What native code (function.h) knows at one point on a path through a function, and its guards.
#pragma once

#include "backend/llvm/emitter.h"
#include "backend/lower/encode.h"

// A slot of the frame, or a constant.
typedef struct {
    LLVMValueRef value; // NULL if the slot is empty
    bool is_small;
} Cell;

// The function being compiled.
typedef struct {
    const Emitter *emitter;
    Encoder *encoder;
    const Function *function;
    size_t frame_size;
} NativeFunction;

typedef struct Checkpoint Checkpoint;

typedef struct {
    const NativeFunction *subject;
    Cell *cells;
    Pointers pointers;
    bool has_room; // it has compared pointers.next with the limit since the last call
    Checkpoint *checkpoint;
} Path;

Path path_fork(const Path *path);
Cell path_read(const Path *path, const IrValue *value);
void path_write(Path *path, const IrValue *variable, Cell cell);
void path_drop(Path *path, IrValues variables);

// `resume` is the same point among the fallback steps.
void path_set_checkpoint(Path *path, size_t resume);

// Falls back unless the condition holds.
void path_guard(Path *path, LLVMValueRef condition);

// Likewise unless the value is a small integer. Returns its word.
LLVMValueRef path_small(Path *path, const IrValue *value);

// The result of an OP_BINARY, which is small.
LLVMValueRef path_binary(Path *path, const IrInstruction *binary);
