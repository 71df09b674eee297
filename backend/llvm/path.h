// What optimized code (function.h) knows at one point on a path through a function, and its guards.
#pragma once

#include "backend/llvm/counters.h"
#include "backend/llvm/emitter.h"

// A variable or a constant. It has a word, a wide form (wide.h) or both, unless no variable has
// this number. At a checkpoint it has a word.
typedef struct {
    LLVMValueRef value;
    bool is_small;
    LLVMValueRef wide;
} Cell;

static inline Cell word_cell(LLVMValueRef word) {
    return (Cell){.value = word};
}

static inline Cell small_cell(LLVMValueRef word) {
    return (Cell){.value = word, .is_small = true};
}

// The function being compiled.
typedef struct {
    const Emitter *emitter;
    const Function *function;
    size_t cell_count;
    bool forbids_inlining;
    Widths widths;
    Counters counters;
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

// `resume` is the same point in the baseline code.
void path_set_checkpoint(Path *path, const ResumePoint *resume);

// Falls back unless the condition holds.
void path_guard(Path *path, LLVMValueRef condition);

// Likewise unless the value is a small integer. Returns its word.
LLVMValueRef path_small(Path *path, const IrValue *value);

// Likewise unless the nursery has room for NURSERY_SLACK_WORDS.
void path_require_room(Path *path);

// The result of an OP_COMPUTE.
Cell path_compute(Path *path, const IrInstruction *instruction);
