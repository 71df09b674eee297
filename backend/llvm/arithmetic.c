// path_compute. A word is twice its integer, so sums, remainders and bitwise operations need no
// adjusting.
#include "backend/llvm/path.h"

#include "backend/llvm/wide.h"
#include "support/guard.h"

static LLVMValueRef untag(const Emitter *emitter, LLVMValueRef word) {
    return LLVMBuildAShr(emitter->builder, word, emit_word(emitter, 1), "");
}

static LLVMValueRef tag(const Emitter *emitter, LLVMValueRef number) {
    return LLVMBuildShl(emitter->builder, number, emit_word(emitter, 1), "");
}

static LLVMValueRef without_overflow(Path *path, const char *intrinsic, LLVMValueRef left,
                                     LLVMValueRef right) {
    const Emitter *emitter = path->subject->emitter;
    LLVMValueRef both = emit_intrinsic(emitter, intrinsic, 2, (LLVMValueRef[]){left, right});
    LLVMValueRef overflowed = LLVMBuildExtractValue(emitter->builder, both, 1, "");
    path_guard(path, LLVMBuildNot(emitter->builder, overflowed, ""));
    return LLVMBuildExtractValue(emitter->builder, both, 0, "");
}

static LLVMValueRef multiply(Path *path, LLVMValueRef left, LLVMValueRef right) {
    const Emitter *emitter = path->subject->emitter;
    bool halve_left = LLVMIsConstant(left);
    LLVMValueRef half = untag(emitter, halve_left ? left : right);
    return without_overflow(path, "llvm.smul.with.overflow", halve_left ? right : left, half);
}

static LLVMValueRef divide(Path *path, Operation operation, LLVMValueRef left, LLVMValueRef right) {
    const Emitter *emitter = path->subject->emitter;
    path_guard(path, emit_compare(emitter, LLVMIntNE, right, small_word(0)));
    if (operation == OPERATION_REMAINDER) {
        return LLVMBuildSRem(emitter->builder, left, right, "");
    }
    // The least small integer divided by -1 is not small.
    path_guard(path, emit_compare(emitter, LLVMIntNE, right, small_word(-1)));
    return tag(emitter, LLVMBuildSDiv(emitter->builder, left, right, ""));
}

// One of the two distances is 0.
static LLVMValueRef shift(Path *path, LLVMValueRef value, LLVMValueRef count) {
    const Emitter *emitter = path->subject->emitter;
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef places = untag(emitter, count);
    LLVMValueRef biased = LLVMBuildAdd(builder, places, emit_word(emitter, LONGEST_SHIFT), "");
    path_guard(path, emit_compare(emitter, LLVMIntULE, biased, 2 * (Word)LONGEST_SHIFT));
    LLVMValueRef left =
        emit_intrinsic(emitter, "llvm.smax", 2, (LLVMValueRef[]){places, emit_word(emitter, 0)});
    LLVMValueRef raised = LLVMBuildShl(builder, value, left, "");
    path_guard(path, LLVMBuildICmp(builder, LLVMIntEQ, LLVMBuildAShr(builder, raised, left, ""),
                                   value, ""));
    LLVMValueRef lowered =
        LLVMBuildAShr(builder, raised, LLVMBuildSub(builder, left, places, ""), "");
    return LLVMBuildAnd(builder, lowered, emit_word(emitter, ~(Word)1), "");
}

// Both count among the bits that differ from the sign bit. The lowest bit of the word is not one.
static LLVMValueRef count_bits(const Emitter *emitter, Operation operation, LLVMValueRef value) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef sign = LLVMBuildAShr(builder, value, emit_word(emitter, 63), "");
    LLVMValueRef one = emit_word(emitter, 1);
    LLVMValueRef bits = LLVMBuildOr(builder, LLVMBuildXor(builder, value, sign, ""), one, "");
    if (operation == OPERATION_BIT_COUNT) {
        LLVMValueRef ones = emit_intrinsic(emitter, "llvm.ctpop", 1, &bits);
        return tag(emitter, LLVMBuildSub(builder, ones, one, ""));
    }
    LLVMValueRef is_never_zero = LLVMConstAllOnes(LLVMInt1TypeInContext(emitter->context));
    LLVMValueRef zeros =
        emit_intrinsic(emitter, "llvm.ctlz", 2, (LLVMValueRef[]){bits, is_never_zero});
    return tag(emitter, LLVMBuildSub(builder, emit_word(emitter, 63), zeros, ""));
}

// The processor's square root may be one too large, since the number is rounded to 53 bits first.
// Rounding down moves the root by less than half of its last place, so it is never too small.
static LLVMValueRef square_root(Path *path, LLVMValueRef value) {
    const Emitter *emitter = path->subject->emitter;
    LLVMBuilderRef builder = emitter->builder;
    path_guard(path, emit_compare(emitter, LLVMIntSGE, value, 0));
    LLVMValueRef number = untag(emitter, value);
    LLVMValueRef real =
        LLVMBuildSIToFP(builder, number, LLVMDoubleTypeInContext(emitter->context), "");
    LLVMValueRef root =
        LLVMBuildFPToSI(builder, emit_intrinsic(emitter, "llvm.sqrt", 1, &real), emitter->word, "");
    LLVMValueRef is_over =
        LLVMBuildICmp(builder, LLVMIntSGT, LLVMBuildMul(builder, root, root, ""), number, "");
    return LLVMBuildSub(builder, tag(emitter, root), emit_truth(emitter, is_over), "");
}

// Equal words are equal values, if both are small integers or both are atoms.
static LLVMValueRef equate(Path *path, Operation operation, Cell left, Cell right) {
    const Emitter *emitter = path->subject->emitter;
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef either = LLVMBuildOr(builder, left.value, right.value, "");
    LLVMBasicBlockRef not_small = emit_block(emitter, "not_small");
    LLVMBasicBlockRef comparable = emit_block(emitter, "comparable");
    LLVMBuildCondBr(builder, emit_has_bits(emitter, either, 1, 0), comparable, not_small);
    emit_at(emitter, not_small);
    path_guard(path, emit_has_bits(emitter, left.value, MARK_MASK, MARK_ATOM));
    path_guard(path, emit_has_bits(emitter, right.value, MARK_MASK, MARK_ATOM));
    LLVMBuildBr(builder, comparable);
    emit_at(emitter, comparable);
    LLVMIntPredicate predicate = operation == OPERATION_EQUAL ? LLVMIntEQ : LLVMIntNE;
    return emit_truth(emitter, LLVMBuildICmp(builder, predicate, left.value, right.value, ""));
}

static LLVMValueRef compute(Path *path, Operation operation, LLVMValueRef left,
                            LLVMValueRef right) {
    static const LLVMIntPredicate predicates[] = {
        [OPERATION_EQUAL] = LLVMIntEQ,    [OPERATION_NOT_EQUAL] = LLVMIntNE,
        [OPERATION_LESS] = LLVMIntSLT,    [OPERATION_LESS_EQUAL] = LLVMIntSLE,
        [OPERATION_GREATER] = LLVMIntSGT, [OPERATION_GREATER_EQUAL] = LLVMIntSGE,
    };
    const Emitter *emitter = path->subject->emitter;
    switch (operation) {
    case OPERATION_ADD:
        return without_overflow(path, "llvm.sadd.with.overflow", left, right);
    case OPERATION_SUBTRACT:
        return without_overflow(path, "llvm.ssub.with.overflow", left, right);
    case OPERATION_MULTIPLY:
        return multiply(path, left, right);
    case OPERATION_DIVIDE:
    case OPERATION_REMAINDER:
        return divide(path, operation, left, right);
    case OPERATION_EQUAL:
    case OPERATION_NOT_EQUAL:
    case OPERATION_LESS:
    case OPERATION_LESS_EQUAL:
    case OPERATION_GREATER:
    case OPERATION_GREATER_EQUAL:
        return emit_truth(emitter,
                          LLVMBuildICmp(emitter->builder, predicates[operation], left, right, ""));
    case OPERATION_BIT_AND:
        return LLVMBuildAnd(emitter->builder, left, right, "");
    case OPERATION_BIT_OR:
        return LLVMBuildOr(emitter->builder, left, right, "");
    case OPERATION_BIT_XOR:
        return LLVMBuildXor(emitter->builder, left, right, "");
    case OPERATION_SHIFT:
        return shift(path, left, right);
    case OPERATION_BIT_LENGTH:
    case OPERATION_BIT_COUNT:
        return count_bits(emitter, operation, left);
    case OPERATION_ISQRT:
        return square_root(path, left);
    case OPERATION_COUNT:
        break;
    }
    UNREACHABLE();
}

static bool may_be_atom(Cell cell) {
    return !cell.is_small && !cell.wide;
}

Cell path_compute(Path *path, const IrInstruction *instruction) {
    if (is_wide_operation(&path->subject->widths, instruction)) {
        return path_compute_wide(path, instruction);
    }
    Operation operation = instruction->operation;
    IrValue *const *operands = instruction->operands.items;
    Cell cells[] = {path_read(path, operands[0]), path_read(path, operands[1])};
    if (operation_equates(operation) && may_be_atom(cells[0]) && may_be_atom(cells[1])) {
        return small_cell(equate(path, operation, cells[0], cells[1]));
    }
    LLVMValueRef left = path_small(path, operands[0]);
    return small_cell(compute(path, operation, left, path_small(path, operands[1])));
}
