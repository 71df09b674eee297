#include "backend/llvm/module.h"

#include <llvm-c/Core.h>
#include <string.h>

const char *take_message(Arena *arena, char *message) {
    const char *copy = arena_string(arena, message, strlen(message));
    LLVMDisposeMessage(message);
    return copy;
}

const char *take_error(Arena *arena, LLVMErrorRef error) {
    if (!error) {
        return NULL;
    }
    char *message = LLVMGetErrorMessage(error);
    const char *copy = arena_string(arena, message, strlen(message));
    LLVMDisposeErrorMessage(message);
    return copy;
}
