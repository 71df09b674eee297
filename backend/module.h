// What backend.c finds in the module that links LLVM.
#pragma once

#include "backend/backend.h"

typedef struct {
    // The module has a stack of its own, for which it is told how deep the term is.
    NativeCode (*compile)(Arena *arena, const Term *term, const Language *language, Io io,
                          CodeOptions options, size_t depth);
    NativeRun (*run)(Arena *arena, NativeCode object, NativeOptions options);
} Module;

#define MODULE_SYMBOL "elam_backend_module"

static inline NativeRun run_not_started(Arena *arena, const char *reason) {
    return (NativeRun){.status = RUN_NOT_STARTED,
                       .text = format_string(arena, "error: %s\n", reason)};
}
