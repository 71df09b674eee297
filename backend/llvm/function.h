// A function's optimized code handles only the common case: integers are small, and the nursery has
// room.
//
// When a guard finds otherwise, the code goes back to its last checkpoint, writes out the variables
// as they were there, and lets the function's baseline code (backend/baseline/baseline.h) finish
// the call. There is a checkpoint after each call and each store, so the stretch that is repeated
// is short and has no effect. The next call, or the next turn of a loop, is optimized again.
//
// So optimized code has no slow paths, and keeps its variables in registers. It puts a value on the
// root stack only around a call, and only if it has not seen that the value is a small integer.
#pragma once

#include "backend/llvm/emitter.h"

// The function's baseline code must just have been made. `cell_count` is from find_liveness.
void emit_function(const Emitter *emitter, const Function *function, size_t cell_count);
