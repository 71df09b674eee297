#include "backend/llvm/tags.h"

#include "backend/runtime/value.h"

static bool is_tag_of_word(LLVMValueRef value) {
    if (!LLVMIsAInstruction(value) || LLVMGetInstructionOpcode(value) != LLVMAnd) {
        return false;
    }
    LLVMTypeRef word = LLVMInt64TypeInContext(LLVMGetTypeContext(LLVMTypeOf(value)));
    return LLVMGetOperand(value, 1) == LLVMConstInt(word, TAG_MASK, false);
}

static bool is_tag_test(LLVMValueRef test) {
    if (!LLVMIsAICmpInst(test) || !is_tag_of_word(LLVMGetOperand(test, 0))) {
        return false;
    }
    LLVMIntPredicate predicate = LLVMGetICmpPredicate(test);
    LLVMValueRef tag = LLVMGetOperand(test, 1);
    return (predicate == LLVMIntEQ || predicate == LLVMIntNE) && LLVMIsAConstantInt(tag) &&
           LLVMConstIntGetZExtValue(tag) <= TAG_MASK;
}

static void shorten(LLVMBuilderRef builder, LLVMValueRef test) {
    LLVMValueRef masked = LLVMGetOperand(test, 0);
    LLVMPositionBuilderBefore(builder, test);
    LLVMValueRef moved =
        LLVMBuildSub(builder, LLVMGetOperand(masked, 0), LLVMGetOperand(test, 1), "");
    LLVMSetOperand(test, 0, LLVMBuildAnd(builder, moved, LLVMGetOperand(masked, 1), ""));
    LLVMSetOperand(test, 1, LLVMConstNull(LLVMTypeOf(masked)));
}

void shorten_tag_tests(LLVMModuleRef module, LLVMBuilderRef builder) {
    for (LLVMValueRef function = LLVMGetFirstFunction(module); function;
         function = LLVMGetNextFunction(function)) {
        for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
             block = LLVMGetNextBasicBlock(block)) {
            for (LLVMValueRef test = LLVMGetFirstInstruction(block); test;
                 test = LLVMGetNextInstruction(test)) {
                if (is_tag_test(test)) {
                    shorten(builder, test);
                }
            }
        }
    }
}
