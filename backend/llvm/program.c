#include "backend/llvm/program.h"

#include <ctype.h>
#include <string.h>

#include "backend/baseline/baseline.h"
#include "backend/llvm/function.h"

enum { LONGEST_NAME = 60 };

static LLVMTypeRef make_code_type(const Emitter *emitter) {
    LLVMTypeRef types[REGISTER_COUNT + 2];
    for (size_t i = 0; i < LENGTH(types); i++) {
        types[i] = i < REGISTER_COUNT ? emitter->word : emitter->pointer;
    }
    LLVMTypeRef results = LLVMStructTypeInContext(emitter->context, types, LENGTH(types), false);
    return LLVMFunctionType(results, types, LENGTH(types), false);
}

// One that the baseline compiler's assembly text defines.
static LLVMValueRef declare_global(const Emitter *emitter, const char *symbol, size_t words) {
    LLVMValueRef global =
        LLVMAddGlobal(emitter->module, LLVMArrayType2(emitter->word, words), symbol);
    LLVMSetVisibility(global, LLVMHiddenVisibility);
    LLVMSetAlignment(global, sizeof(Word));
    return global;
}

// The number keeps a function apart from its namesakes, and from the runtime and libc.
static void name_functions(Unit *unit) {
    for (size_t i = 0; i < unit->functions.count; i++) {
        Function *function = unit->functions.items[i];
        Text symbol = {.arena = unit->arena};
        text_add(&symbol, isalpha((unsigned char)*function->name) ? "" : "_");
        for (const char *next = function->name; *next && symbol.length < LONGEST_NAME; next++) {
            text_add_char(&symbol, isalnum((unsigned char)*next) || *next == '.' ? *next : '_');
        }
        text_format(&symbol, ".%zu", i);
        function->symbol = text_string(&symbol);
    }
}

static LLVMValueRef add_constant(const Emitter *emitter, const char *name, LLVMValueRef contents) {
    LLVMValueRef global = LLVMAddGlobal(emitter->module, LLVMTypeOf(contents), name);
    LLVMSetLinkage(global, LLVMInternalLinkage);
    LLVMSetInitializer(global, contents);
    LLVMSetGlobalConstant(global, true);
    return global;
}

static LLVMValueRef add_bytes(const Emitter *emitter, const char *name, const void *bytes,
                              size_t length) {
    return add_constant(emitter, name,
                        LLVMConstStringInContext2(emitter->context, bytes, length, false));
}

// Returns the size of the largest frame.
static size_t define_functions(const Emitter *emitter) {
    Unit *unit = emitter->unit;
    Baseline *baseline = baseline_new(unit);
    for (size_t i = 0; i < unit->functions.count; i++) {
        Function *function = unit->functions.items[i];
        size_t cell_count = find_liveness(unit, function);
        baseline_add_function(baseline, function);
        if (is_optimized(function)) {
            emit_function(emitter, function, cell_count);
        }
    }
    const char *assembly = baseline_finish(baseline);
    LLVMSetModuleInlineAsm2(emitter->module, assembly, strlen(assembly));
    return baseline_largest_frame(baseline);
}

// Executable.call.
static LLVMValueRef define_call_from_c(const Emitter *emitter) {
    LLVMTypeRef type = LLVMFunctionType(LLVMVoidTypeInContext(emitter->context), NULL, 0, false);
    LLVMValueRef call = LLVMAddFunction(emitter->module, "call_from_c", type);
    LLVMSetLinkage(call, LLVMInternalLinkage);
    emit_start(emitter, call);
    Transfer arguments = {
        .count = REGISTER_COUNT,
        .pointers = {emit_load_pointer(emitter, offsetof(Machine, heap.next)),
                     emit_load_pointer(emitter, offsetof(Machine, callee_frame))}};
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        arguments.words[i] = emit_load(emitter, emitter->machine, argument_offset(i));
    }
    LLVMValueRef callee = emit_load_pointer(emitter, offsetof(Machine, callee));
    Transfer results = emit_call(emitter, callee, &arguments, 1);
    emit_store(emitter, emitter->machine, offsetof(Machine, heap.next), results.pointers.next);
    emit_store(emitter, emitter->machine, argument_offset(0), results.words[0]);
    LLVMBuildRetVoid(emitter->builder);
    return call;
}

static LLVMValueRef define_executable(const Emitter *emitter, size_t largest_frame) {
    Unit *unit = emitter->unit;
    const Wording *wording = unit->language->wording;
    LLVMValueRef fields[] = {
        emitter->machine,
        define_call_from_c(emitter),
        emit_constant(emitter, unit->functions.items[0]->closure),
        add_bytes(emitter, "texts", text_string(&unit->texts), unit->texts.length),
        emit_address(emitter, emitter->statics, word_offset(unit->first_global)),
        emit_word(emitter, unit->global_count),
        emit_word(emitter, largest_frame),
        add_bytes(emitter, "function_text", wording->function_text, strlen(wording->function_text)),
        add_bytes(emitter, "thunk_text", wording->thunk_text, strlen(wording->thunk_text)),
        emit_word(emitter, unit->language->passes_lists),
        emit_word(emitter, wording->writes_lists),
        emit_word(emitter, unit->io.is_script),
        emit_constant(emitter, unit->lazy),
    };
    _Static_assert(LENGTH(fields) * sizeof(Word) == sizeof(Executable), "a word for each field");
    LLVMValueRef contents =
        LLVMConstStructInContext(emitter->context, fields, LENGTH(fields), false);
    LLVMValueRef executable = add_constant(emitter, EXECUTABLE_SYMBOL, contents);
    LLVMSetLinkage(executable, LLVMExternalLinkage);
    return executable;
}

static void define_main(const Emitter *emitter, LLVMValueRef executable) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMTypeRef integer = LLVMInt32TypeInContext(emitter->context);
    LLVMTypeRef type =
        LLVMFunctionType(integer, (LLVMTypeRef[]){integer, emitter->pointer}, 2, false);
    LLVMValueRef function = LLVMAddFunction(emitter->module, "main", type);
    emit_start(emitter, function);
    LLVMValueRef arguments[] = {
        executable, LLVMBuildZExt(builder, LLVMGetParam(function, 0), emitter->word, ""),
        LLVMGetParam(function, 1)};
    LLVMValueRef status = emit_call_of_c(emitter, "elam_main", LENGTH(arguments), arguments);
    LLVMBuildRet(builder, LLVMBuildTrunc(builder, status, integer, ""));
}

// See CALL_OF_C_SYMBOL.
static void align_stack_to_words(const Emitter *emitter) {
    static const char flag[] = "override-stack-alignment";
    LLVMAddModuleFlag(emitter->module, LLVMModuleFlagBehaviorError, flag, sizeof flag - 1,
                      LLVMValueAsMetadata(emit_enum(emitter, sizeof(Word))));
}

void emit_program(Unit *unit, LLVMModuleRef module, LLVMBuilderRef builder) {
    LLVMContextRef context = LLVMGetModuleContext(module);
    Emitter emitter = {.unit = unit,
                       .context = context,
                       .module = module,
                       .builder = builder,
                       .word = LLVMInt64TypeInContext(context),
                       .pointer = LLVMPointerTypeInContext(context, 0)};
    emitter.code_type = make_code_type(&emitter);
    emitter.machine = declare_global(&emitter, MACHINE_SYMBOL, sizeof(Machine) / sizeof(Word));
    emitter.statics = declare_global(&emitter, STATICS_SYMBOL, unit->statics.count);
    align_stack_to_words(&emitter);
    name_functions(unit);
    define_main(&emitter, define_executable(&emitter, define_functions(&emitter)));
}
