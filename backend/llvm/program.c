#include "backend/llvm/program.h"

#include <string.h>

#include "backend/llvm/bridges.h"
#include "backend/llvm/function.h"
#include "backend/lower/passes.h"

_Static_assert(REGISTER_COUNT - MOST_RESULTS >= 0, "results are returned in registers");

#define STATICS_SYMBOL "statics"
#define STAND_IN_SYMBOL "statics.unseen"

enum { TAIL_CONVENTION = 18, LONGEST_NAME = 60 };

// On x86-64 only `regcall` has ten registers for arguments, and returns results in the same ones.
static unsigned choose_convention(LLVMModuleRef module) {
    bool is_x86 = strncmp(LLVMGetTarget(module), "x86_64", strlen("x86_64")) == 0;
    return is_x86 ? LLVMX86RegCallCallConv : TAIL_CONVENTION;
}

static LLVMTypeRef make_code_type(const Emitter *emitter) {
    LLVMTypeRef types[REGISTER_COUNT + 2];
    for (size_t i = 0; i < LENGTH(types); i++) {
        types[i] = i < REGISTER_COUNT ? emitter->word : emitter->pointer;
    }
    LLVMTypeRef results = LLVMStructTypeInContext(emitter->context, types, LENGTH(types), false);
    return LLVMFunctionType(results, types, LENGTH(types), false);
}

static LLVMValueRef add_global(const Emitter *emitter, const char *name, LLVMTypeRef type) {
    LLVMValueRef global = LLVMAddGlobal(emitter->module, type, name);
    LLVMSetLinkage(global, LLVMInternalLinkage);
    LLVMSetAlignment(global, sizeof(Word));
    return global;
}

static void define_constant(LLVMValueRef global, LLVMValueRef contents) {
    LLVMSetInitializer(global, contents);
    LLVMSetGlobalConstant(global, true);
}

// The number keeps it apart from its namesakes, and from the names of the runtime and of libc.
static LLVMValueRef declare_function(const Emitter *emitter, const Function *function) {
    return emit_declare_code(emitter, format_string(emitter->unit->arena, "%.*s.%zu", LONGEST_NAME,
                                                    function->name, function->index));
}

static void declare_all(Emitter *emitter) {
    Unit *unit = emitter->unit;
    LLVMTypeRef machine = LLVMArrayType2(emitter->word, sizeof(Machine) / sizeof(Word));
    emitter->machine = add_global(emitter, "machine", machine);
    LLVMSetInitializer(emitter->machine, LLVMConstNull(machine));
    emitter->statics = LLVMAddGlobal(emitter->module, emitter->word, STAND_IN_SYMBOL);
    emitter->fallback = emit_declare_code(emitter, "fallback");
    emitter->code = NEW_ARRAY(unit->arena, LLVMValueRef, unit->functions.count);
    for (size_t i = 0; i < unit->functions.count; i++) {
        const Function *function = unit->functions.items[i];
        emitter->code[i] =
            function->is_native ? declare_function(emitter, function) : emitter->fallback;
    }
}

static LLVMValueRef word_array(const Emitter *emitter, IrValues values) {
    Map shared_entries = {0};
    LLVMValueRef *words = NEW_ARRAY(emitter->unit->arena, LLVMValueRef, values.count);
    for (size_t i = 0; i < values.count; i++) {
        const IrValue *value = values.items[i];
        words[i] =
            value->kind == VALUE_ENTRY && !value->function->is_native
                ? LLVMConstPtrToInt(emit_shared_entry(emitter, &shared_entries, value->function),
                                    emitter->word)
                : emit_constant(emitter, value);
    }
    return LLVMConstArray2(emitter->word, words, values.count);
}

static LLVMValueRef add_constant(const Emitter *emitter, const char *name, LLVMValueRef contents) {
    LLVMValueRef global = add_global(emitter, name, LLVMTypeOf(contents));
    define_constant(global, contents);
    return global;
}

static LLVMValueRef add_bytes(const Emitter *emitter, const char *name, const void *bytes,
                              size_t length) {
    return add_constant(emitter, name,
                        LLVMConstStringInContext2(emitter->context, bytes, length, false));
}

static LLVMValueRef add_fields(const Emitter *emitter, const char *name, Fields fields) {
    return add_bytes(emitter, name, fields.items, fields.count * sizeof *fields.items);
}

// Returns the size of the largest frame.
static size_t define_functions(const Emitter *emitter, Encoder *encoder) {
    size_t largest_frame = 0;
    for (size_t i = 0; i < emitter->unit->functions.count; i++) {
        Function *function = emitter->unit->functions.items[i];
        size_t frame_size = lay_out_frame(emitter->unit, function);
        encode_function(encoder, function, frame_size);
        if (function->is_native) {
            emit_function(emitter, encoder, function, frame_size);
        }
        largest_frame = frame_size > largest_frame ? frame_size : largest_frame;
    }
    return largest_frame;
}

// The executable, and the tables that it names.
static LLVMValueRef define_data(Emitter *emitter, Encoder encoder, size_t largest_frame) {
    Unit *unit = emitter->unit;
    emitter->statics =
        add_global(emitter, STATICS_SYMBOL, LLVMArrayType2(emitter->word, unit->statics.count));
    LLVMSetInitializer(emitter->statics, word_array(emitter, unit->statics)); // thunks change
    const Wording *wording = unit->language->wording;
    LLVMValueRef fields[] = {
        emitter->machine,
        emit_call_from_c(emitter),
        emit_constant(emitter, unit->functions.items[0]->closure),
        add_bytes(emitter, "texts", text_string(&unit->texts), unit->texts.length),
        add_fields(emitter, "steps", encoder.steps),
        add_fields(emitter, "routines", encoder.routines),
        add_constant(emitter, "constants", word_array(emitter, encoder.constants)),
        emit_word(emitter, largest_frame),
        add_bytes(emitter, "function_text", wording->function_text, strlen(wording->function_text)),
        emit_word(emitter, unit->language->passes_lists),
        emit_word(emitter, wording->writes_lists),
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
    LLVMTypeRef integer = LLVMInt32TypeInContext(emitter->context);
    LLVMTypeRef parameters[] = {emitter->pointer, integer, emitter->pointer};
    LLVMTypeRef runner_type = LLVMFunctionType(integer, parameters, 3, false);
    LLVMValueRef runner = LLVMAddFunction(emitter->module, "elam_main", runner_type);
    LLVMValueRef main_function = LLVMAddFunction(
        emitter->module, "main", LLVMFunctionType(integer, parameters + 1, 2, false));
    emit_start(emitter, main_function);
    LLVMValueRef arguments[] = {executable, LLVMGetParam(main_function, 0),
                                LLVMGetParam(main_function, 1)};
    LLVMBuildRet(emitter->builder,
                 LLVMBuildCall2(emitter->builder, runner_type, runner, arguments, 3, ""));
}

void emit_program(Unit *unit, LLVMModuleRef module, LLVMBuilderRef builder) {
    LLVMContextRef context = LLVMGetModuleContext(module);
    Emitter emitter = {.unit = unit,
                       .context = context,
                       .module = module,
                       .builder = builder,
                       .convention = choose_convention(module),
                       .word = LLVMInt64TypeInContext(context),
                       .pointer = LLVMPointerTypeInContext(context, 0)};
    emitter.code_type = make_code_type(&emitter);
    declare_all(&emitter);
    emit_fallback(&emitter);
    Encoder encoder = encoder_new(unit);
    size_t largest_frame = define_functions(&emitter, &encoder);
    define_main(&emitter, define_data(&emitter, encoder, largest_frame));
}

void reveal_statics(LLVMModuleRef module) {
    LLVMValueRef stand_in = LLVMGetNamedGlobal(module, STAND_IN_SYMBOL);
    if (stand_in) {
        LLVMReplaceAllUsesWith(stand_in, LLVMGetNamedGlobal(module, STATICS_SYMBOL));
        LLVMDeleteGlobal(stand_in);
    }
}
