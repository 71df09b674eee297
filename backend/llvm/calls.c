// The functions, blocks and calls of emitter.h.
#include <string.h>

#include "backend/baseline/baseline.h"
#include "backend/llvm/emitter.h"

enum { NEXT_INDEX = REGISTER_COUNT, TOP_INDEX, TRANSFER_LENGTH };
enum { MOST_C_ARGUMENTS = 5 };

// Saving registers on entry would tax every call, also those that return at once.
static LLVMAttributeRef saves_no_registers(const Emitter *emitter) {
    static const char name[] = "no_callee_saved_registers";
    return LLVMCreateStringAttribute(emitter->context, name, sizeof name - 1, "", 0);
}

static LLVMAttributeRef attribute_named(const Emitter *emitter, const char *name) {
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    return LLVMCreateEnumAttribute(emitter->context, kind, 0);
}

void emit_attribute(const Emitter *emitter, LLVMValueRef function, const char *name) {
    LLVMAddAttributeAtIndex(function, LLVMAttributeFunctionIndex, attribute_named(emitter, name));
}

// Only `regcall` has ten registers for arguments, and returns results in the same ones.
LLVMValueRef emit_code(const Emitter *emitter, const char *symbol) {
    LLVMValueRef function = LLVMGetNamedFunction(emitter->module, symbol);
    if (!function) {
        function = LLVMAddFunction(emitter->module, symbol, emitter->code_type);
        LLVMSetVisibility(function, LLVMHiddenVisibility);
        LLVMSetFunctionCallConv(function, LLVMX86RegCallCallConv);
        LLVMAddAttributeAtIndex(function, LLVMAttributeFunctionIndex, saves_no_registers(emitter));
        emit_attribute(emitter, function, "nounwind");
    }
    return function;
}

void emit_start(const Emitter *emitter, LLVMValueRef function) {
    emit_at(emitter, LLVMAppendBasicBlockInContext(emitter->context, function, "entry"));
}

Transfer emit_parameters(const Emitter *emitter, LLVMValueRef function, size_t count) {
    Transfer parameters = {
        .count = count,
        .pointers = {LLVMGetParam(function, NEXT_INDEX), LLVMGetParam(function, TOP_INDEX)}};
    for (unsigned i = 0; i < count; i++) {
        parameters.words[i] = i < REGISTER_COUNT ? LLVMGetParam(function, i)
                                                 : emit_load(emitter, parameters.pointers.top,
                                                             word_offset(i - REGISTER_COUNT));
    }
    return parameters;
}

LLVMBasicBlockRef emit_block(const Emitter *emitter, const char *name) {
    LLVMValueRef function = LLVMGetBasicBlockParent(LLVMGetInsertBlock(emitter->builder));
    return LLVMAppendBasicBlockInContext(emitter->context, function, name);
}

void emit_at(const Emitter *emitter, LLVMBasicBlockRef block) {
    LLVMPositionBuilderAtEnd(emitter->builder, block);
}

void emit_guard(const Emitter *emitter, LLVMValueRef condition, LLVMBasicBlockRef otherwise) {
    static const char name[] = "branch_weights";
    LLVMMetadataRef weights[] = {LLVMMDStringInContext2(emitter->context, name, sizeof name - 1),
                                 LLVMValueAsMetadata(emit_enum(emitter, 1 << 20)),
                                 LLVMValueAsMetadata(emit_enum(emitter, 1))};
    LLVMMetadataRef profile = LLVMMDNodeInContext2(emitter->context, weights, LENGTH(weights));
    LLVMBasicBlockRef passed = emit_block(emitter, "passed");
    LLVMValueRef branch = LLVMBuildCondBr(emitter->builder, condition, passed, otherwise);
    LLVMSetMetadata(branch, LLVMGetMDKindIDInContext(emitter->context, "prof", strlen("prof")),
                    LLVMMetadataAsValue(emitter->context, profile));
    emit_at(emitter, passed);
}

static LLVMValueRef build_call(const Emitter *emitter, LLVMValueRef code,
                               const Transfer *arguments) {
    LLVMValueRef registers[TRANSFER_LENGTH] = {
        [NEXT_INDEX] = arguments->pointers.next, [TOP_INDEX] = arguments->pointers.top};
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        registers[i] = i < arguments->count ? arguments->words[i] : LLVMGetPoison(emitter->word);
    }
    for (size_t i = REGISTER_COUNT; i < arguments->count; i++) {
        emit_store(emitter, arguments->pointers.top, word_offset(i - REGISTER_COUNT),
                   arguments->words[i]);
    }
    LLVMValueRef call =
        LLVMBuildCall2(emitter->builder, emitter->code_type, code, registers, TRANSFER_LENGTH, "");
    LLVMSetInstructionCallConv(call, LLVMX86RegCallCallConv);
    LLVMAddCallSiteAttribute(call, LLVMAttributeFunctionIndex, saves_no_registers(emitter));
    if (arguments->forbids_inlining) {
        LLVMAddCallSiteAttribute(call, LLVMAttributeFunctionIndex,
                                 attribute_named(emitter, "noinline"));
    }
    return call;
}

Transfer emit_call(const Emitter *emitter, LLVMValueRef code, const Transfer *arguments,
                   size_t result_count) {
    LLVMValueRef call = build_call(emitter, code, arguments);
    Transfer results = {.count = result_count};
    for (unsigned i = 0; i < result_count; i++) {
        results.words[i] = LLVMBuildExtractValue(emitter->builder, call, i, "");
    }
    results.pointers.next = LLVMBuildExtractValue(emitter->builder, call, NEXT_INDEX, "next");
    results.pointers.top = LLVMBuildExtractValue(emitter->builder, call, TOP_INDEX, "top");
    return results;
}

void emit_tail_call(const Emitter *emitter, LLVMValueRef code, const Transfer *arguments) {
    LLVMValueRef call = build_call(emitter, code, arguments);
    LLVMSetTailCallKind(call, LLVMTailCallKindMustTail);
    LLVMBuildRet(emitter->builder, call);
}

void emit_return(const Emitter *emitter, const Transfer *results) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef all = LLVMGetPoison(LLVMGetReturnType(emitter->code_type));
    for (unsigned i = 0; i < results->count; i++) {
        all = LLVMBuildInsertValue(builder, all, results->words[i], i, "");
    }
    all = LLVMBuildInsertValue(builder, all, results->pointers.next, NEXT_INDEX, "");
    LLVMBuildRet(builder, LLVMBuildInsertValue(builder, all, results->pointers.top, TOP_INDEX, ""));
}

static LLVMValueRef declare_once(const Emitter *emitter, const char *name, LLVMTypeRef type) {
    LLVMValueRef function = LLVMGetNamedFunction(emitter->module, name);
    return function ? function : LLVMAddFunction(emitter->module, name, type);
}

LLVMValueRef emit_call_of_c(const Emitter *emitter, const char *name, size_t count,
                            const LLVMValueRef *given) {
    LLVMTypeRef types[MOST_C_ARGUMENTS + 1];
    LLVMValueRef arguments[MOST_C_ARGUMENTS + 1];
    for (size_t i = 0; i < LENGTH(arguments); i++) {
        arguments[i] = i < count ? given[i] : LLVMGetPoison(emitter->word);
        types[i] = emitter->word;
    }
    LLVMTypeRef type = LLVMFunctionType(emitter->word, types, LENGTH(types), false);
    arguments[MOST_C_ARGUMENTS] = declare_once(emitter, name, type);
    for (size_t i = 0; i < LENGTH(arguments); i++) {
        if (LLVMTypeOf(arguments[i]) == emitter->pointer) {
            arguments[i] = LLVMBuildPtrToInt(emitter->builder, arguments[i], emitter->word, "");
        }
    }
    LLVMValueRef caller = declare_once(emitter, CALL_OF_C_SYMBOL, type);
    LLVMSetVisibility(caller, LLVMHiddenVisibility);
    return LLVMBuildCall2(emitter->builder, type, caller, arguments, LENGTH(arguments), "");
}

LLVMValueRef emit_runtime_call(const Emitter *emitter, const char *name, LLVMValueRef top,
                               LLVMValueRef first, LLVMValueRef second, LLVMValueRef third) {
    LLVMValueRef arguments[] = {emitter->machine, top, first, second, third};
    return emit_call_of_c(emitter, name, LENGTH(arguments), arguments);
}

LLVMValueRef emit_intrinsic(const Emitter *emitter, const char *name, size_t count,
                            LLVMValueRef *arguments) {
    LLVMTypeRef type = LLVMTypeOf(arguments[0]);
    unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
    LLVMValueRef function = LLVMGetIntrinsicDeclaration(emitter->module, id, &type, 1);
    return LLVMBuildCall2(emitter->builder, LLVMGlobalGetValueType(function), function, arguments,
                          (unsigned)count, "");
}

void emit_failure(const Emitter *emitter, RunStatus status, LLVMValueRef site,
                  LLVMValueRef culprit) {
    emit_runtime_call(emitter, "elam_fail", LLVMGetPoison(emitter->pointer),
                      culprit ? culprit : emit_word(emitter, NO_CULPRIT), site,
                      emit_word(emitter, status));
    LLVMBuildUnreachable(emitter->builder);
}
