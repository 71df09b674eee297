// What the files of the LLVM module give each other.
#pragma once

#include <llvm-c/Error.h>

#include "backend/backend.h"
#include "backend/module.h"
#include "support/arena.h"

// The back end's pipeline: lower, emit, optimize, generate.
//
// Runs under a guard. Several threads may call it at once.
NativeCode compile_term(Arena *arena, const Term *term, const Language *language, Io io,
                        CodeOptions options);

// Links an object file into this process with ORC, and runs it.
//
// Runs under a guard.
NativeRun jit_run(Arena *arena, NativeCode object, NativeOptions options);

// Moves LLVM's strings into an arena.
const char *take_message(Arena *arena, char *message);

// NULL for no error.
const char *take_error(Arena *arena, LLVMErrorRef error);
