#include "backend/llvm/bridges.h"

static Transfer load_transfer(const Emitter *emitter, LLVMValueRef top) {
    Transfer transfer = {
        .count = REGISTER_COUNT,
        .pointers = {emit_load_pointer(emitter, offsetof(Machine, heap.next)), top}};
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        transfer.words[i] = emit_load(emitter, emitter->machine, argument_offset(i));
    }
    return transfer;
}

static void store_transfer(const Emitter *emitter, Transfer transfer) {
    emit_store(emitter, emitter->machine, offsetof(Machine, heap.next), transfer.pointers.next);
    for (size_t i = 0; i < transfer.count; i++) {
        emit_store(emitter, emitter->machine, argument_offset(i), transfer.words[i]);
    }
}

LLVMValueRef emit_call_from_c(const Emitter *emitter) {
    LLVMTypeRef type = LLVMFunctionType(LLVMVoidTypeInContext(emitter->context), NULL, 0, false);
    LLVMValueRef call = LLVMAddFunction(emitter->module, "call_from_c", type);
    LLVMSetLinkage(call, LLVMInternalLinkage);
    emit_start(emitter, call);
    Transfer arguments =
        load_transfer(emitter, emit_load_pointer(emitter, offsetof(Machine, callee_frame)));
    LLVMValueRef callee = emit_load_pointer(emitter, offsetof(Machine, callee));
    store_transfer(emitter, emit_call(emitter, callee, &arguments, 1));
    LLVMBuildRetVoid(emitter->builder);
    return call;
}

// Takes the branch to a new block unless the pointer is null, and carries on in the other.
static LLVMBasicBlockRef unless_null(const Emitter *emitter, LLVMValueRef pointer) {
    LLVMBasicBlockRef null = emit_block(emitter, "null");
    LLVMBasicBlockRef other = emit_block(emitter, "not_null");
    LLVMBuildCondBr(emitter->builder, LLVMBuildIsNull(emitter->builder, pointer, ""), null, other);
    emit_at(emitter, null);
    return other;
}

void emit_fallback(const Emitter *emitter) {
    emit_attribute(emitter, emitter->fallback, "noinline");
    emit_start(emitter, emitter->fallback);
    Transfer parameters = emit_parameters(emitter, emitter->fallback, REGISTER_COUNT);
    LLVMValueRef frame = parameters.pointers.top;
    store_transfer(emitter, parameters);
    LLVMBasicBlockRef sources[2] = {LLVMGetInsertBlock(emitter->builder)};
    LLVMBasicBlockRef loop = emit_block(emitter, "loop");
    LLVMBuildBr(emitter->builder, loop);

    emit_at(emitter, loop);
    LLVMValueRef step = LLVMBuildPhi(emitter->builder, emitter->pointer, "step");
    LLVMValueRef later = emit_runtime_call(emitter, "elam_steps", emitter->pointer, 2,
                                           (LLVMValueRef[]){frame, step});
    Transfer transfer = load_transfer(emitter, frame);
    LLVMValueRef callee = emit_load_pointer(emitter, offsetof(Machine, callee));
    LLVMBasicBlockRef calls = unless_null(emitter, callee);
    emit_return(emitter, &transfer);

    emit_at(emitter, calls);
    sources[1] = unless_null(emitter, later);
    emit_tail_call(emitter, callee, &transfer);

    emit_at(emitter, sources[1]);
    transfer.pointers.top = emit_load_pointer(emitter, offsetof(Machine, callee_frame));
    store_transfer(emitter, emit_call(emitter, callee, &transfer, REGISTER_COUNT));
    LLVMBuildBr(emitter->builder, loop);
    LLVMAddIncoming(step, (LLVMValueRef[]){LLVMConstNull(emitter->pointer), later}, sources, 2);
}

void emit_set_routine(const Emitter *emitter, LLVMValueRef routine) {
    emit_store(emitter, emitter->machine, offsetof(Machine, routine), routine);
}

LLVMValueRef emit_shared_entry(const Emitter *emitter, Map *made, const Function *entry) {
    const size_t key[] = {entry->entry_word, entry->closure_position};
    LLVMValueRef code = map_get_bytes(made, key, sizeof key);
    if (code) {
        return code;
    }
    code = emit_declare_code(emitter, "enter_steps");
    map_put_bytes(emitter->unit->arena, made, key, sizeof key, code);
    emit_start(emitter, code);
    Transfer parameters = emit_parameters(emitter, code, REGISTER_COUNT);
    LLVMValueRef closure = LLVMBuildAnd(emitter->builder, parameters.words[entry->closure_position],
                                        emit_word(emitter, ~(Word)TAG_MASK), "");
    LLVMValueRef descriptor = emit_load(emitter, closure, 0);
    emit_set_routine(emitter, emit_load(emitter, descriptor, word_offset(entry->entry_word + 1)));
    emit_tail_call(emitter, emitter->fallback, &parameters);
    return code;
}
