// Moves LLVM's strings into an arena.
#pragma once

#include <llvm-c/Error.h>

#include "core/arena.h"

const char *take_message(Arena *arena, char *message);

// NULL for no error.
const char *take_error(Arena *arena, LLVMErrorRef error);
