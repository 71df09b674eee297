// The native code that leads from C into a program, and into and out of its fallback steps.
#pragma once

#include "backend/llvm/emitter.h"

// Executable.call.
LLVMValueRef emit_call_from_c(const Emitter *emitter);

// Defines emitter->fallback, which runs the steps of machine->routine.
void emit_fallback(const Emitter *emitter);

// For the call that comes next, if that is of emitter->fallback.
void emit_set_routine(const Emitter *emitter, LLVMValueRef routine);

// What a descriptor holds as the code of an entry that has only steps. Such entries share it, since
// it finds their routine in the descriptor.
LLVMValueRef emit_shared_entry(const Emitter *emitter, Map *made, const Function *entry);
