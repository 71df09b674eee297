// General code handles every case, and is quick to compile rather than to run.
//
// Its variables live in a frame on the root stack, where a slot holds a live value or 0, so it can
// call the runtime anywhere: for arithmetic, and to allocate.
#pragma once

#include "backend/llvm/emitter.h"

// As the function's own code. The frame must have been laid out.
void emit_general(const Emitter *emitter, const Function *function, size_t frame_size);

// As code that takes over from fast code (fast.h). It finds the frame filled in, and its one
// argument is the number of a checkpoint, or 0 for the start.
void emit_resumable(const Emitter *emitter, const Function *function, size_t frame_size,
                    LLVMValueRef code);
