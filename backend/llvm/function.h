// A function's native code handles only the common case: integers are small, and the nursery has
// room.
//
// When a guard finds otherwise, the code goes back to its last checkpoint, writes out the frame as
// it was there, and lets the fallback steps (backend/runtime/steps.h) finish the call. There is a
// checkpoint after each call and each filled hole, so the stretch that is repeated is short and has
// no effect. The next call, or the next turn of a loop, starts in native code again.
//
// So native code never collects, and keeps its variables in registers. It puts a value on the root
// stack only around a call, and only if it has not seen that the value is a small integer.
#pragma once

#include "backend/llvm/emitter.h"
#include "backend/lower/encode.h"

// The function must have just been laid out and encoded.
void emit_function(const Emitter *emitter, Encoder *encoder, const Function *function,
                   size_t frame_size);
