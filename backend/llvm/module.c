// The module's entry points. It has its own copy of core/, and so needs a guard of its own.
#include "backend/module.h"

#include <llvm-c/Target.h>

#include "backend/llvm/module.h"
#include "support/guard.h"

// Address space may be short, so the stack is no deeper than the term can need.
enum { BASE_STACK_BYTES = 64 << 20, STACK_BYTES_PER_LEVEL = 1 << 10 };

typedef struct {
    Arena *arena;
    const Term *term;
    const Language *language;
    Io io;
    CodeOptions code_options;
    NativeOptions options;
    NativeCode code;
    NativeRun run;
} Job;

__attribute__((constructor)) static void initialize_llvm(void) {
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    LLVMInitializeNativeAsmParser();
}

static void compile_job(void *data) {
    Job *job = data;
    job->code = compile_term(job->arena, job->term, job->language, job->io, job->code_options);
}

static void run_job(void *data) {
    Job *job = data;
    job->run = jit_run(job->arena, job->code, job->options);
}

static NativeCode compile(Arena *arena, const Term *term, const Language *language, Io io,
                          CodeOptions options, size_t depth) {
    Job job = {
        .arena = arena, .term = term, .code_options = options, .language = language, .io = io};
    size_t stack = BASE_STACK_BYTES + depth * STACK_BYTES_PER_LEVEL;
    GuardStatus status = guard_run_with_stack(stack < GUARD_STACK_BYTES ? stack : GUARD_STACK_BYTES,
                                              compile_job, &job);
    if (status != GUARD_FINISHED) {
        return (NativeCode){.error = guard_status_text(status), .ran_out = true};
    }
    return job.code;
}

static NativeRun run(Arena *arena, NativeCode object, NativeOptions options) {
    Job job = {.arena = arena, .options = options, .code = object};
    if (guard_run_with_stack(BASE_STACK_BYTES, run_job, &job) != GUARD_FINISHED) {
        return (NativeRun){.status = RUN_OUT_OF_MEMORY, .text = "error: out of memory\n"};
    }
    return job.run;
}

__attribute__((visibility("default"))) const Module elam_backend_module = {compile, run};
