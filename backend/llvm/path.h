// What fast code (fast.h) knows at one point on a path through a function, and its guards.
#pragma once

#include "backend/llvm/emitter.h"

// A slot of the frame, or a constant.
typedef struct {
    LLVMValueRef value; // NULL if the slot is empty
    bool is_small;
} Cell;

// One copy of a function's fast code.
typedef struct {
    const Emitter *emitter;
    const Function *function;
    size_t frame_size;
    LLVMValueRef resumable;
    size_t *checkpoint_count;
} Fast;

typedef struct Checkpoint Checkpoint;

typedef struct {
    const Fast *fast;
    Cell *cells;
    Pointers pointers;
    bool has_room; // it has compared pointers.next with the limit since the last call
    Checkpoint *checkpoint;
} Path;

Path path_fork(const Path *path);
Cell path_read(const Path *path, const Value *value);
void path_write(Path *path, const Value *variable, Cell cell);
void path_drop(Path *path, Values variables);

// `after` is NULL at the start of the function.
void path_set_checkpoint(Path *path, Instruction *after);

// Falls back to general code unless the condition holds.
void path_guard(Path *path, LLVMValueRef condition);

// Likewise unless the value is a small integer. Returns its word.
LLVMValueRef path_small(Path *path, const Value *value);

// The result of an OP_BINARY, which is small.
LLVMValueRef path_binary(Path *path, const Instruction *binary);
