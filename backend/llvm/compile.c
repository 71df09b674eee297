#include "backend/llvm/module.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/TargetMachine.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <string.h>

#include "backend/llvm/program.h"
#include "backend/llvm/switches.h"
#include "backend/llvm/tags.h"
#include "backend/lower/lower.h"
#include "backend/lower/passes.h"
#include "backend/runtime/region.h"
#include "support/clock.h"
#include "support/guard.h"

// Enough for as much code as LLVM is ever given (backend/lower/passes.h).
enum { LLVM_BYTES = 160 << 20 };

typedef struct {
    Arena *arena; // for the result
    LLVMTargetMachineRef target;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    CodeOptions options;
    NativeCode code;
} Compiler;

static void release(void *data) {
    Compiler *compiler = data;
    LLVMDisposeBuilder(compiler->builder);
    LLVMContextDispose(compiler->context);
    LLVMDisposeTargetMachine(compiler->target);
}

// The code is for any processor of this machine's architecture.
static void open_target(Compiler *compiler) {
    const char *triple = take_message(compiler->arena, LLVMGetDefaultTargetTriple());
    LLVMTargetRef target = NULL;
    char *error = NULL;
    if (LLVMGetTargetFromTriple(triple, &target, &error)) {
        compiler->code.error = take_message(compiler->arena, error);
        return;
    }
    compiler->target = LLVMCreateTargetMachine(target, triple, "", "", LLVMCodeGenLevelDefault,
                                               LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMSetTarget(compiler->module, triple);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(compiler->target);
    LLVMSetModuleDataLayout(compiler->module, layout);
    LLVMDisposeTargetData(layout);
}

// LLVM aborts when it cannot get memory, so this asks first.
static void require_memory(size_t bytes) {
    if (!region_would_fit(bytes)) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
}

static void build_module(Compiler *compiler, const Term *term, const Language *language, Io io) {
    Arena *scratch = arena_new();
    Unit *unit = lower_program(scratch, term, language, io);
    for (size_t i = 0; compiler->options.is_baseline && i < unit->functions.count; i++) {
        unit->functions.items[i]->tier = TIER_NOT_WANTED;
    }
    // Emitting takes less than lowering did.
    require_memory(LLVM_BYTES + arena_bytes(scratch) / 2);
    emit_program(unit, compiler->module, compiler->builder);
    compiler->code.stats = describe_tiers(compiler->arena, unit);
    arena_free(scratch);
    char *error = NULL;
    bool is_broken = LLVMVerifyModule(compiler->module, LLVMReturnStatusAction, &error);
    const char *report = take_message(compiler->arena, error);
    compiler->code.error = is_broken ? report : NULL;
}

// The passes of default<O2> that matter to this code. Of the others, dead argument elimination
// changes the type of a function and so breaks its tail calls, and the rest only take time.
#define COMBINE "instcombine<no-verify-fixpoint>"
static const char PIPELINE[] =
    "function(simplifycfg,early-cse," COMBINE ",simplifycfg),"
    "cgscc(inline,function(early-cse<memssa>,jump-threading,correlated-propagation,"
    "simplifycfg," COMBINE
    ",loop-mssa(licm,loop-rotate),gvn,jump-threading,dse,adce,simplifycfg," COMBINE ")),"
    "globaldce";

// A short function that starts a cache line is fetched in one piece. In a program with many, the
// padding would cost more than that saves.
static void align_few_functions(LLVMModuleRef module) {
    enum { FEW_FUNCTIONS = 64, CACHE_LINE = 64 };
    LLVMValueRef functions[FEW_FUNCTIONS];
    size_t count = 0;
    for (LLVMValueRef at = LLVMGetFirstFunction(module); at; at = LLVMGetNextFunction(at)) {
        if (LLVMIsDeclaration(at)) {
            continue;
        }
        if (count == FEW_FUNCTIONS) {
            return;
        }
        functions[count++] = at;
    }
    for (size_t i = 0; i < count; i++) {
        LLVMSetAlignment(functions[i], CACHE_LINE);
    }
}

static void optimize_module(Compiler *compiler) {
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(compiler->module, PIPELINE, compiler->target, options);
    compiler->code.error = take_error(compiler->arena, error);
    LLVMDisposePassBuilderOptions(options);
    shorten_tag_tests(compiler->module, compiler->builder);
    tabulate_searches(compiler->module, compiler->builder);
    align_few_functions(compiler->module);
}

static void generate(Compiler *compiler, CodeFormat format) {
    NativeCode *code = &compiler->code;
    if (format == CODE_LLVM) {
        code->bytes = take_message(compiler->arena, LLVMPrintModuleToString(compiler->module));
        code->length = strlen(code->bytes);
        return;
    }
    LLVMCodeGenFileType type = format == CODE_OBJECT ? LLVMObjectFile : LLVMAssemblyFile;
    LLVMMemoryBufferRef buffer = NULL;
    char *error = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(compiler->target, compiler->module, type, &error,
                                            &buffer)) {
        code->error = take_message(compiler->arena, error);
        return;
    }
    code->length = LLVMGetBufferSize(buffer);
    code->bytes = arena_string(compiler->arena, LLVMGetBufferStart(buffer), code->length);
    LLVMDisposeMemoryBuffer(buffer);
}

static double lap(double *start) {
    double before = *start;
    *start = clock_seconds();
    return *start - before;
}

NativeCode compile_term(Arena *arena, const Term *term, const Language *language, Io io,
                        CodeOptions options) {
    require_memory(LLVM_BYTES);
    Compiler compiler = {.arena = arena, .options = options, .context = LLVMContextCreate()};
    LLVMContextSetDiscardValueNames(compiler.context, options.format != CODE_LLVM);
    compiler.module = LLVMModuleCreateWithNameInContext("program", compiler.context);
    compiler.builder = LLVMCreateBuilderInContext(compiler.context);
    Cleanup cleanup;
    guard_protect(&cleanup, release, &compiler);

    NativeCode *code = &compiler.code;
    double start = clock_seconds();
    open_target(&compiler);
    if (!code->error) {
        build_module(&compiler, term, language, io);
        code->times.lower = lap(&start);
    }
    if (!code->error) {
        optimize_module(&compiler);
        code->times.optimize = lap(&start);
    }
    if (!code->error) {
        generate(&compiler, options.format);
        code->times.generate = lap(&start);
    }
    guard_withdraw(&cleanup);
    release(&compiler);
    return *code;
}
