#include "backend/llvm/path.h"

#include <string.h>

#include "backend/llvm/bridges.h"
#include "support/guard.h"

struct Checkpoint {
    Path path;
    size_t resume;
    LLVMBasicBlockRef exit; // made when a guard first needs it
};

Path path_fork(const Path *path) {
    Path fork = *path;
    fork.cells = arena_copy(path->subject->emitter->unit->arena, path->cells,
                            path->subject->frame_size, sizeof(Cell));
    return fork;
}

Cell path_read(const Path *path, const IrValue *value) {
    if (value->kind == VALUE_VARIABLE) {
        return path->cells[value->slot];
    }
    return (Cell){emit_constant(path->subject->emitter, value),
                  value->kind == VALUE_WORD && is_small(value->word)};
}

void path_write(Path *path, const IrValue *variable, Cell cell) {
    if (variable->slot != NO_SLOT) {
        path->cells[variable->slot] = cell;
    }
}

void path_drop(Path *path, IrValues variables) {
    for (size_t i = 0; i < variables.count; i++) {
        path_write(path, variables.items[i], (Cell){0});
    }
}

void path_set_checkpoint(Path *path, size_t resume) {
    path->checkpoint = NEW(path->subject->emitter->unit->arena, Checkpoint);
    *path->checkpoint = (Checkpoint){.path = path_fork(path), .resume = resume};
}

static void emit_exit(const Checkpoint *checkpoint) {
    const Path *path = &checkpoint->path;
    const Emitter *emitter = path->subject->emitter;
    for (size_t i = 0; i < path->subject->frame_size; i++) {
        LLVMValueRef value = path->cells[i].value;
        emit_store(emitter, path->pointers.top, word_offset(i),
                   value ? value : emit_word(emitter, 0));
    }
    size_t routine = encode_checkpoint(path->subject->encoder, checkpoint->resume);
    emit_set_routine(emitter, emit_word(emitter, routine));
    emit_tail_call(emitter, emitter->fallback, &(Transfer){.pointers = path->pointers});
}

void path_guard(Path *path, LLVMValueRef condition) {
    const Emitter *emitter = path->subject->emitter;
    Checkpoint *checkpoint = path->checkpoint;
    if (!checkpoint->exit) {
        LLVMBasicBlockRef here = LLVMGetInsertBlock(emitter->builder);
        checkpoint->exit = emit_block(emitter, "fallback");
        emit_at(emitter, checkpoint->exit);
        emit_exit(checkpoint);
        emit_at(emitter, here);
    }
    emit_guard(emitter, condition, checkpoint->exit);
}

LLVMValueRef path_small(Path *path, const IrValue *value) {
    Cell cell = path_read(path, value);
    if (!cell.is_small) {
        path_guard(path, emit_has_bits(path->subject->emitter, cell.value, 1, 0));
    }
    if (value->kind == VALUE_VARIABLE) {
        path->cells[value->slot].is_small = true;
    }
    return cell.value;
}

// Arithmetic. A word is twice its integer, so sums and remainders need no adjusting.

static LLVMValueRef without_overflow(Path *path, const char *intrinsic, LLVMValueRef left,
                                     LLVMValueRef right) {
    const Emitter *emitter = path->subject->emitter;
    LLVMTypeRef word = emitter->word;
    unsigned id = LLVMLookupIntrinsicID(intrinsic, strlen(intrinsic));
    LLVMValueRef function = LLVMGetIntrinsicDeclaration(emitter->module, id, &word, 1);
    LLVMValueRef both = LLVMBuildCall2(emitter->builder, LLVMGlobalGetValueType(function), function,
                                       (LLVMValueRef[]){left, right}, 2, "");
    LLVMValueRef overflowed = LLVMBuildExtractValue(emitter->builder, both, 1, "");
    path_guard(path, LLVMBuildNot(emitter->builder, overflowed, ""));
    return LLVMBuildExtractValue(emitter->builder, both, 0, "");
}

static LLVMValueRef multiply(Path *path, LLVMValueRef left, LLVMValueRef right) {
    const Emitter *emitter = path->subject->emitter;
    bool halve_left = LLVMIsConstant(left);
    LLVMValueRef half =
        LLVMBuildAShr(emitter->builder, halve_left ? left : right, emit_word(emitter, 1), "");
    return without_overflow(path, "llvm.smul.with.overflow", halve_left ? right : left, half);
}

static LLVMValueRef divide(Path *path, Operator op, LLVMValueRef left, LLVMValueRef right) {
    const Emitter *emitter = path->subject->emitter;
    path_guard(path, emit_compare(emitter, LLVMIntNE, right, small_word(0)));
    if (op == OPERATOR_REMAINDER) {
        return LLVMBuildSRem(emitter->builder, left, right, "");
    }
    // The least small integer divided by -1 is not small.
    path_guard(path, emit_compare(emitter, LLVMIntNE, right, small_word(-1)));
    LLVMValueRef quotient = LLVMBuildSDiv(emitter->builder, left, right, "");
    return LLVMBuildShl(emitter->builder, quotient, emit_word(emitter, 1), "");
}

// Equal words are equal values, if both are small integers or both are atoms.
static LLVMValueRef equate(Path *path, Operator op, Cell left, Cell right) {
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
    LLVMIntPredicate predicate = op == OPERATOR_EQUAL ? LLVMIntEQ : LLVMIntNE;
    return emit_truth(emitter, LLVMBuildICmp(builder, predicate, left.value, right.value, ""));
}

static LLVMValueRef compute(Path *path, Operator op, LLVMValueRef left, LLVMValueRef right) {
    static const LLVMIntPredicate predicates[] = {
        [OPERATOR_EQUAL] = LLVMIntEQ,    [OPERATOR_NOT_EQUAL] = LLVMIntNE,
        [OPERATOR_LESS] = LLVMIntSLT,    [OPERATOR_LESS_EQUAL] = LLVMIntSLE,
        [OPERATOR_GREATER] = LLVMIntSGT, [OPERATOR_GREATER_EQUAL] = LLVMIntSGE,
    };
    const Emitter *emitter = path->subject->emitter;
    switch (op) {
    case OPERATOR_ADD:
        return without_overflow(path, "llvm.sadd.with.overflow", left, right);
    case OPERATOR_SUBTRACT:
        return without_overflow(path, "llvm.ssub.with.overflow", left, right);
    case OPERATOR_MULTIPLY:
        return multiply(path, left, right);
    case OPERATOR_DIVIDE:
    case OPERATOR_REMAINDER:
        return divide(path, op, left, right);
    case OPERATOR_EQUAL:
    case OPERATOR_NOT_EQUAL:
    case OPERATOR_LESS:
    case OPERATOR_LESS_EQUAL:
    case OPERATOR_GREATER:
    case OPERATOR_GREATER_EQUAL:
        return emit_truth(emitter,
                          LLVMBuildICmp(emitter->builder, predicates[op], left, right, ""));
    }
    UNREACHABLE();
}

LLVMValueRef path_binary(Path *path, const IrInstruction *binary) {
    IrValue *const *operands = binary->operands.items;
    Cell left = path_read(path, operands[0]);
    Cell right = path_read(path, operands[1]);
    if (operator_takes_atoms(binary->op) && !left.is_small && !right.is_small) {
        return equate(path, binary->op, left, right);
    }
    path_small(path, operands[0]);
    path_small(path, operands[1]);
    return compute(path, binary->op, left.value, right.value);
}
