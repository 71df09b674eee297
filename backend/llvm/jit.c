#include "backend/llvm/module.h"

#include <llvm-c/Core.h>
#include <llvm-c/LLJIT.h>
#include <stdlib.h>
#include <string.h>

#include "backend/llvm/program.h"
#include "backend/runtime/arithmetic.h"
#include "backend/runtime/lazy/input.h"
#include "backend/runtime/run.h"
#include "support/guard.h"

static LLVMOrcCSymbolMapPair runtime_symbol(LLVMOrcLLJITRef jit, const char *name,
                                            uintptr_t address) {
    LLVMJITSymbolFlags flags = {
        LLVMJITSymbolGenericFlagsExported | LLVMJITSymbolGenericFlagsCallable, 0};
    return (LLVMOrcCSymbolMapPair){LLVMOrcLLJITMangleAndIntern(jit, name), {address, flags}};
}

static LLVMErrorRef define_runtime(LLVMOrcLLJITRef jit) {
#define SYMBOL(function) runtime_symbol(jit, #function, (uintptr_t)(function))
    LLVMOrcCSymbolMapPair others[] = {SYMBOL(elam_main),      SYMBOL(elam_fail),
                                      SYMBOL(elam_reserve),   SYMBOL(elam_fill),
                                      SYMBOL(elam_primitive), SYMBOL(elam_read)};
#undef SYMBOL
    LLVMOrcCSymbolMapPair symbols[LENGTH(others) + OPERATION_COUNT];
    memcpy(symbols, others, sizeof others);
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
        symbols[LENGTH(others) + operation] = runtime_symbol(
            jit, runtime_function_for(operation), (uintptr_t)runtime_address_for(operation));
    }
    return LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(jit),
                                 LLVMOrcAbsoluteSymbols(symbols, LENGTH(symbols)));
}

static LLVMErrorRef load(LLVMOrcLLJITRef jit, NativeCode object, LLVMOrcExecutorAddress *address) {
    LLVMErrorRef error = define_runtime(jit);
    if (!error) {
        LLVMMemoryBufferRef buffer =
            LLVMCreateMemoryBufferWithMemoryRangeCopy(object.bytes, object.length, "program");
        error = LLVMOrcLLJITAddObjectFile(jit, LLVMOrcLLJITGetMainJITDylib(jit), buffer);
    }
    return error ? error : LLVMOrcLLJITLookup(jit, address, EXECUTABLE_SYMBOL);
}

static NativeRun run_loaded(Arena *arena, const Executable *executable, NativeOptions options) {
    char *bytes = NULL;
    size_t length = 0;
    FILE *captured = open_memstream(&bytes, &length);
    if (!captured) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    RunOptions run = {options.argument_count,
                      options.arguments,
                      options.limits,
                      options.output ? options.output : captured,
                      captured,
                      options.reads_stdin};
    RunStatus status = executable_run(executable, run);
    fclose(captured);
    length -= status == RUN_VALUE && length > 0 && bytes[length - 1] == '\n';
    const char *text = arena_string(arena, bytes, length);
    free(bytes);
    return (NativeRun){.status = status, .text = text};
}

static void dispose(void *jit) {
    LLVMConsumeError(LLVMOrcDisposeLLJIT(jit));
}

NativeRun jit_run(Arena *arena, NativeCode object, NativeOptions options) {
    LLVMOrcLLJITRef jit = NULL;
    LLVMErrorRef error = LLVMOrcCreateLLJIT(&jit, NULL);
    if (error) {
        return run_not_started(arena, take_error(arena, error));
    }
    Cleanup cleanup;
    guard_protect(&cleanup, dispose, jit);
    LLVMOrcExecutorAddress address = 0;
    error = load(jit, object, &address);
    NativeRun run = error ? run_not_started(arena, take_error(arena, error))
                          : run_loaded(arena, (const Executable *)address, options);
    guard_withdraw(&cleanup);
    dispose(jit);
    return run;
}
