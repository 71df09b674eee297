#include "backend/llvm/switches.h"

#include <stdbool.h>
#include <stdint.h>

#include "support/arena.h"

// A small integer is stored doubled, so only even keys get an entry.
enum { LEAST_TESTS = 48, MOST_KEYS_PER_TEST = 16, KEY_STEP = 2, DEEPEST_TREE = 32 };

typedef struct {
    LLVMValueRef key;
    int64_t low, high; // of the constants
    int64_t tests;
} SearchTree;

// The comparison with a small constant that the block ends in, or NULL. Both ways must lead to
// blocks that nothing else leads to, since those have no phi and can take another predecessor.
static LLVMValueRef final_test(LLVMBasicBlockRef block) {
    LLVMValueRef branch = LLVMGetBasicBlockTerminator(block);
    if (!LLVMIsABranchInst(branch) || !LLVMIsConditional(branch)) {
        return NULL;
    }
    for (unsigned i = 0; i < 2; i++) {
        LLVMBasicBlockRef next = LLVMGetSuccessor(branch, i);
        if (LLVMGetNextUse(LLVMGetFirstUse(LLVMBasicBlockAsValue(next))) ||
            LLVMIsAPHINode(LLVMGetFirstInstruction(next))) {
            return NULL;
        }
    }
    LLVMValueRef test = LLVMIsAICmpInst(LLVMGetCondition(branch));
    LLVMValueRef constant = test ? LLVMIsAConstantInt(LLVMGetOperand(test, 1)) : NULL;
    if (!constant || LLVMGetIntTypeWidth(LLVMTypeOf(constant)) != 64) {
        return NULL;
    }
    int64_t value = LLVMConstIntGetSExtValue(constant);
    return value > INT32_MIN && value < INT32_MAX ? test : NULL;
}

// The same, if it is about the key, and the block can be skipped since it does nothing else.
static LLVMValueRef inner_test(LLVMBasicBlockRef block, LLVMValueRef key, int depth) {
    LLVMValueRef test = depth < DEEPEST_TREE ? final_test(block) : NULL;
    bool is_alone = test && LLVMGetFirstInstruction(block) == test &&
                    LLVMGetNextInstruction(test) == LLVMGetBasicBlockTerminator(block) &&
                    !LLVMGetNextUse(LLVMGetFirstUse(test));
    return is_alone && LLVMGetOperand(test, 0) == key ? test : NULL;
}

static LLVMBasicBlockRef successor(LLVMBasicBlockRef block, bool holds) {
    return LLVMGetSuccessor(LLVMGetBasicBlockTerminator(block), holds ? 0 : 1);
}

static void measure(SearchTree *tree, LLVMBasicBlockRef block, LLVMValueRef test, int depth) {
    int64_t constant = LLVMConstIntGetSExtValue(LLVMGetOperand(test, 1));
    tree->low = constant < tree->low ? constant : tree->low;
    tree->high = constant > tree->high ? constant : tree->high;
    tree->tests++;
    for (int holds = 0; holds <= 1; holds++) {
        LLVMValueRef next = inner_test(successor(block, holds), tree->key, depth + 1);
        if (next) {
            measure(tree, successor(block, holds), next, depth + 1);
        }
    }
}

// Where the search ends for that key. The builder folds a comparison of constants.
static LLVMBasicBlockRef leaf_for(LLVMBuilderRef builder, LLVMBasicBlockRef block,
                                  LLVMValueRef test, LLVMValueRef constant) {
    LLVMValueRef key = LLVMGetOperand(test, 0);
    for (int depth = 1; test; test = inner_test(block, key, depth++)) {
        LLVMValueRef holds = LLVMBuildICmp(builder, LLVMGetICmpPredicate(test), constant,
                                           LLVMGetOperand(test, 1), "");
        block = successor(block, !LLVMIsNull(holds));
    }
    return block;
}

// The tree stays, for the keys that have no entry.
static void tabulate(LLVMBuilderRef builder, LLVMBasicBlockRef root, LLVMValueRef test,
                     const SearchTree *tree) {
    LLVMTypeRef type = LLVMTypeOf(tree->key);
    LLVMBasicBlockRef search = LLVMAppendBasicBlockInContext(
        LLVMGetTypeContext(type), LLVMGetBasicBlockParent(root), "search");
    LLVMValueRef branch = LLVMGetBasicBlockTerminator(root);
    LLVMInstructionRemoveFromParent(branch);
    LLVMPositionBuilderAtEnd(builder, search);
    LLVMInsertIntoBuilder(builder, branch);

    // Each entry is a new way into a leaf, which would end the search early for the next key.
    int64_t first = (tree->low / KEY_STEP - 2) * KEY_STEP;
    size_t count = (size_t)((tree->high - first) / KEY_STEP + 3);
    Arena *scratch = arena_new();
    LLVMBasicBlockRef *leaves = NEW_ARRAY(scratch, LLVMBasicBlockRef, count);
    LLVMValueRef *keys = NEW_ARRAY(scratch, LLVMValueRef, count);
    for (size_t i = 0; i < count; i++) {
        keys[i] = LLVMConstInt(type, (uint64_t)first + KEY_STEP * i, true);
        leaves[i] = leaf_for(builder, search, test, keys[i]);
    }
    LLVMPositionBuilderAtEnd(builder, root);
    LLVMValueRef table = LLVMBuildSwitch(builder, tree->key, search, (unsigned)count);
    for (size_t i = 0; i < count; i++) {
        LLVMAddCase(table, keys[i], leaves[i]);
    }
    arena_free(scratch);
}

static void visit_block(LLVMBuilderRef builder, LLVMBasicBlockRef block) {
    LLVMValueRef test = final_test(block);
    if (!test) {
        return;
    }
    SearchTree tree = {LLVMGetOperand(test, 0), INT64_MAX, INT64_MIN, 0};
    measure(&tree, block, test, 0);
    if (tree.tests >= LEAST_TESTS &&
        tree.high - tree.low <= tree.tests * KEY_STEP * MOST_KEYS_PER_TEST) {
        tabulate(builder, block, test, &tree);
    }
}

void tabulate_searches(LLVMModuleRef module, LLVMBuilderRef builder) {
    for (LLVMValueRef at = LLVMGetFirstFunction(module); at; at = LLVMGetNextFunction(at)) {
        LLVMBasicBlockRef last = LLVMGetLastBasicBlock(at), block = LLVMGetFirstBasicBlock(at);
        for (; block; block = block == last ? NULL : LLVMGetNextBasicBlock(block)) {
            visit_block(builder, block);
        }
    }
}
