// The words and shapes of emitter.h.
#include "backend/llvm/emitter.h"

LLVMValueRef emit_word(const Emitter *emitter, Word word) {
    return LLVMConstInt(emitter->word, word, false);
}

LLVMValueRef emit_enum(const Emitter *emitter, unsigned value) {
    return LLVMConstInt(LLVMInt32TypeInContext(emitter->context), value, false);
}

LLVMValueRef emit_constant(const Emitter *emitter, const IrValue *value) {
    if (value->kind == VALUE_CODE) {
        return LLVMConstPtrToInt(emit_code(emitter, value->function->symbol), emitter->word);
    }
    LLVMValueRef word = emit_word(emitter, value->word);
    if (value->kind == VALUE_GLOBAL) {
        return emit_load(emitter, emitter->statics, (int64_t)value->word);
    }
    if (value->kind == VALUE_STATIC) {
        LLVMTypeRef byte = LLVMInt8TypeInContext(emitter->context);
        return LLVMConstPtrToInt(LLVMConstGEP2(byte, emitter->statics, &word, 1), emitter->word);
    }
    return word;
}

LLVMValueRef emit_compare(const Emitter *emitter, LLVMIntPredicate predicate, LLVMValueRef left,
                          Word right) {
    return LLVMBuildICmp(emitter->builder, predicate, left, emit_word(emitter, right), "");
}

LLVMValueRef emit_has_bits(const Emitter *emitter, LLVMValueRef word, Word mask, Word bits) {
    LLVMValueRef masked = LLVMBuildAnd(emitter->builder, word, emit_word(emitter, mask), "");
    return emit_compare(emitter, LLVMIntEQ, masked, bits);
}

LLVMValueRef emit_truth(const Emitter *emitter, LLVMValueRef condition) {
    return LLVMBuildSelect(emitter->builder, condition, emit_word(emitter, small_word(1)),
                           emit_word(emitter, small_word(0)), "");
}

LLVMValueRef emit_offset(const Emitter *emitter, LLVMValueRef pointer, LLVMValueRef bytes) {
    LLVMTypeRef byte = LLVMInt8TypeInContext(emitter->context);
    return LLVMBuildGEP2(emitter->builder, byte, pointer, &bytes, 1, "");
}

LLVMValueRef emit_address(const Emitter *emitter, LLVMValueRef base, int64_t offset) {
    if (LLVMTypeOf(base) == emitter->word) {
        base = LLVMBuildIntToPtr(emitter->builder, base, emitter->pointer, "");
    }
    return offset ? emit_offset(emitter, base, emit_word(emitter, (Word)offset)) : base;
}

LLVMValueRef emit_load(const Emitter *emitter, LLVMValueRef base, int64_t offset) {
    return LLVMBuildLoad2(emitter->builder, emitter->word, emit_address(emitter, base, offset), "");
}

void emit_store(const Emitter *emitter, LLVMValueRef base, int64_t offset, LLVMValueRef value) {
    LLVMBuildStore(emitter->builder, value, emit_address(emitter, base, offset));
}

LLVMValueRef emit_load_pointer(const Emitter *emitter, size_t machine_offset) {
    LLVMValueRef address = emit_address(emitter, emitter->machine, (int64_t)machine_offset);
    return LLVMBuildLoad2(emitter->builder, emitter->pointer, address, "");
}

static LLVMValueRef has_tag_of(const Emitter *emitter, LLVMValueRef value, unsigned tag) {
    return emit_has_bits(emitter, value, TAG_MASK, tag);
}

// The part of a test that needs no load. If it is only a part, the value is boxed.
static LLVMValueRef test_word(const Emitter *emitter, Test test, LLVMValueRef value,
                              bool *is_whole) {
    *is_whole = true;
    if (test.kind == SHAPE_FUNCTION) {
        return has_tag_of(emitter, value, TAG_FUNCTION);
    }
    if (test.kind == SHAPE_ATOM) {
        return emit_has_bits(emitter, value, MARK_MASK, MARK_ATOM);
    }
    if (test.kind == SHAPE_NAMED_ATOM) {
        return emit_compare(emitter, LLVMIntEQ, value, test.word);
    }
    if (test.kind == SHAPE_TUPLE && test.word == 0) {
        return emit_compare(emitter, LLVMIntEQ, value, MARK_UNIT);
    }
    *is_whole = test.kind == SHAPE_TUPLE && test.word == 2;
    return has_tag_of(emitter, value, *is_whole ? TAG_PAIR : TAG_BOXED);
}

static LLVMValueRef test_header(const Emitter *emitter, Test test, LLVMValueRef value) {
    LLVMValueRef header = emit_load(emitter, value, -TAG_BOXED);
    if (test.kind == SHAPE_TUPLE) {
        return emit_compare(emitter, LLVMIntEQ, header,
                            marked_word(MARK_TUPLE, (int64_t)test.word));
    }
    return test.kind == SHAPE_THUNK ? emit_has_bits(emitter, header, 1, 0)
                                    : emit_has_bits(emitter, header, MARK_MASK, MARK_INTEGER);
}

LLVMValueRef emit_is(const Emitter *emitter, Test test, LLVMValueRef value) {
    bool is_whole = false;
    LLVMValueRef passes = test_word(emitter, test, value, &is_whole);
    if (is_whole) {
        return emit_truth(emitter, passes);
    }
    LLVMBasicBlockRef done = emit_block(emitter, "tested");
    LLVMBasicBlockRef sources[3];
    LLVMValueRef answers[3];
    unsigned count = 0;
    if (test.kind == SHAPE_INTEGER) {
        sources[count] = LLVMGetInsertBlock(emitter->builder);
        answers[count++] = emit_word(emitter, small_word(1));
        LLVMBasicBlockRef not_small = emit_block(emitter, "not_small");
        LLVMBuildCondBr(emitter->builder, emit_has_bits(emitter, value, 1, 0), done, not_small);
        emit_at(emitter, not_small);
    }
    sources[count] = LLVMGetInsertBlock(emitter->builder);
    answers[count++] = emit_word(emitter, small_word(0));
    sources[count] = emit_block(emitter, "boxed");
    LLVMBuildCondBr(emitter->builder, passes, sources[count], done);
    emit_at(emitter, sources[count]);
    answers[count++] = emit_truth(emitter, test_header(emitter, test, value));
    LLVMBuildBr(emitter->builder, done);

    emit_at(emitter, done);
    LLVMValueRef answer = LLVMBuildPhi(emitter->builder, emitter->word, "");
    LLVMAddIncoming(answer, answers, sources, count);
    return answer;
}

// A switch, so that LLVM can merge it with those that follow.
LLVMValueRef emit_member(const Emitter *emitter, LLVMValueRef value, IrValues keys) {
    LLVMBasicBlockRef sources[] = {LLVMGetInsertBlock(emitter->builder),
                                   emit_block(emitter, "member")};
    LLVMBasicBlockRef done = emit_block(emitter, "tested");
    LLVMValueRef choice = LLVMBuildSwitch(emitter->builder, value, done, (unsigned)keys.count);
    Map added = {0};
    for (size_t i = 0; i < keys.count; i++) {
        LLVMValueRef key = emit_word(emitter, keys.items[i]->word);
        if (!map_get(&added, key)) {
            map_put(emitter->unit->arena, &added, key, key);
            LLVMAddCase(choice, key, sources[1]);
        }
    }
    emit_at(emitter, sources[1]);
    LLVMBuildBr(emitter->builder, done);
    emit_at(emitter, done);
    LLVMValueRef answer = LLVMBuildPhi(emitter->builder, emitter->word, "");
    LLVMValueRef answers[] = {emit_word(emitter, small_word(0)), emit_word(emitter, small_word(1))};
    LLVMAddIncoming(answer, answers, sources, 2);
    return answer;
}

void emit_expect(const Emitter *emitter, Test test, LLVMValueRef value, LLVMValueRef site) {
    LLVMBasicBlockRef wrong = emit_block(emitter, "wrong");
    bool is_whole = false;
    emit_guard(emitter, test_word(emitter, test, value, &is_whole), wrong);
    if (!is_whole) {
        emit_guard(emitter, test_header(emitter, test, value), wrong);
    }
    LLVMBasicBlockRef passed = LLVMGetInsertBlock(emitter->builder);
    emit_at(emitter, wrong);
    emit_failure(emitter, RUN_WRONG, site, value);
    emit_at(emitter, passed);
}
