// Fast code handles only the common case: integers are small, and the nursery has room.
//
// When a guard finds otherwise, it goes back to its last checkpoint, writes out the frame as it was
// there, and lets general code (general.h) finish the call. Nothing has an effect, so repeating
// that stretch is harmless, and there is a checkpoint after each call, so it is short. The next
// call, or the next turn of a loop, starts in fast code again.
//
// So fast code never collects, and keeps its variables in registers. It puts a value on the root
// stack only around a call, and only if it has not seen that the value is a small integer.
#pragma once

#include "backend/llvm/emitter.h"

// Each checkpoint takes code in proportion to the frame.
enum { LARGEST_FAST_FRAME = 128 };

// The frame must have been laid out. Numbers the checkpoints that `resumable` has to provide.
void emit_fast(const Emitter *emitter, Function *function, size_t frame_size,
               LLVMValueRef resumable);
