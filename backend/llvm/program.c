#include "backend/llvm/program.h"

#include <string.h>

#include "backend/llvm/fast.h"
#include "backend/llvm/general.h"
#include "backend/lower/frames.h"
#include "backend/lower/unbox.h"

_Static_assert((int)MOST_RESULTS <= (int)REGISTER_COUNT, "results are returned in registers");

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
static const char *symbol(const Emitter *emitter, const Function *function, const char *suffix) {
    return format_string(emitter->unit->arena, "%.*s.%zu%s", LONGEST_NAME, function->name,
                         function->index, suffix);
}

static void declare_all(Emitter *emitter) {
    Unit *unit = emitter->unit;
    LLVMTypeRef machine = LLVMArrayType2(emitter->word, sizeof(Machine) / sizeof(Word));
    emitter->machine = add_global(emitter, "machine", machine);
    LLVMSetInitializer(emitter->machine, LLVMConstNull(machine));
    emitter->statics =
        add_global(emitter, "statics", LLVMArrayType2(emitter->word, unit->statics.count));
    emitter->code = NEW_ARRAY(unit->arena, LLVMValueRef, unit->functions.count);
    for (size_t i = 0; i < unit->functions.count; i++) {
        emitter->code[i] =
            emit_declare_code(emitter, symbol(emitter, unit->functions.items[i], ""));
    }
}

static void define_statics(const Emitter *emitter) {
    Values statics = emitter->unit->statics;
    LLVMValueRef *words = NEW_ARRAY(emitter->unit->arena, LLVMValueRef, statics.count);
    for (size_t i = 0; i < statics.count; i++) {
        words[i] = emit_constant(emitter, statics.items[i]);
    }
    define_constant(emitter->statics, LLVMConstArray2(emitter->word, words, statics.count));
}

static LLVMValueRef define_texts(const Emitter *emitter) {
    const Text *texts = &emitter->unit->texts;
    LLVMValueRef bytes =
        LLVMConstStringInContext2(emitter->context, text_string(texts), texts->length, false);
    LLVMValueRef global = add_global(emitter, "texts", LLVMTypeOf(bytes));
    define_constant(global, bytes);
    return global;
}

// Returns the size of its frame.
static size_t define_function(const Emitter *emitter, Function *function) {
    size_t frame_size = lay_out_frame(emitter->unit, function);
    if (!function->is_fast || frame_size > LARGEST_FAST_FRAME) {
        emit_general(emitter, function, frame_size);
        return frame_size;
    }
    LLVMValueRef resumable = emit_declare_code(emitter, symbol(emitter, function, ".general"));
    emit_fast(emitter, function, frame_size, resumable);
    if (LLVMGetFirstUse(resumable)) {
        emit_resumable(emitter, function, frame_size, resumable);
    } else {
        LLVMDeleteFunction(resumable);
    }
    return frame_size;
}

// Executable.call: the way in from C.
static LLVMValueRef define_call(const Emitter *emitter) {
    LLVMTypeRef parameters[] = {emitter->word, emitter->word};
    LLVMTypeRef type = LLVMFunctionType(emitter->word, parameters, LENGTH(parameters), false);
    LLVMValueRef call = LLVMAddFunction(emitter->module, "call", type);
    LLVMSetLinkage(call, LLVMInternalLinkage);
    emit_leave_unoptimized(emitter, call);
    emit_start(emitter, call);
    LLVMValueRef closure = LLVMGetParam(call, 0);
    LLVMValueRef descriptor = emit_load(emitter, closure, -TAG_FUNCTION);
    LLVMValueRef code = emit_load(emitter, descriptor, word_offset(DESCRIPTOR_ENTRIES));
    Transfer arguments = {.words = {LLVMGetParam(call, 1), closure}, .count = 2};
    arguments.pointers.next = emit_load_pointer(emitter, offsetof(Machine, heap.next));
    arguments.pointers.top = emit_load_pointer(emitter, offsetof(Machine, roots));
    Transfer results = emit_call(emitter, emit_address(emitter, code, 0), &arguments, 1);
    emit_store(emitter, emitter->machine, offsetof(Machine, heap.next), results.pointers.next);
    LLVMBuildRet(emitter->builder, results.words[0]);
    return call;
}

static LLVMValueRef define_executable(const Emitter *emitter, size_t largest_frame) {
    const Unit *unit = emitter->unit;
    LLVMValueRef fields[] = {
        emitter->machine,
        define_call(emitter),
        emit_constant(emitter, unit->functions.items[0]->closure),
        define_texts(emitter),
        emit_word(emitter, largest_frame),
        emit_word(emitter, unit->language == LANGUAGE_SCHEME),
    };
    _Static_assert(LENGTH(fields) * sizeof(Word) == sizeof(Executable), "a word for each field");
    LLVMValueRef contents =
        LLVMConstStructInContext(emitter->context, fields, LENGTH(fields), false);
    LLVMValueRef global = LLVMAddGlobal(emitter->module, LLVMTypeOf(contents), EXECUTABLE_SYMBOL);
    define_constant(global, contents);
    return global;
}

static void define_main(const Emitter *emitter, LLVMValueRef executable) {
    LLVMTypeRef integer = LLVMInt32TypeInContext(emitter->context);
    LLVMTypeRef parameters[] = {emitter->pointer, integer, emitter->pointer};
    LLVMTypeRef runner_type = LLVMFunctionType(integer, parameters, 3, false);
    LLVMValueRef runner = LLVMAddFunction(emitter->module, "elam_main", runner_type);
    LLVMValueRef main_function = LLVMAddFunction(
        emitter->module, "main", LLVMFunctionType(integer, parameters + 1, 2, false));
    emit_leave_unoptimized(emitter, main_function);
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
    define_statics(&emitter);
    size_t largest_frame = 0;
    for (size_t i = 0; i < unit->functions.count; i++) {
        size_t frame_size = define_function(&emitter, unit->functions.items[i]);
        largest_frame = frame_size > largest_frame ? frame_size : largest_frame;
    }
    define_main(&emitter, define_executable(&emitter, largest_frame));
}
