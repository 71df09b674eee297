#include "backend/llvm/wide.h"

#include <string.h>

#include "support/guard.h"

enum { LIMB_BITS = 64, BOX_WORDS = 3 };

static LLVMTypeRef wide_type(const Emitter *emitter) {
    return LLVMInt128TypeInContext(emitter->context);
}

static LLVMValueRef emit_wide(const Emitter *emitter, Wide number) {
    const uint64_t limbs[] = {(uint64_t)number, (uint64_t)(number >> LIMB_BITS)};
    return LLVMConstIntOfArbitraryPrecision(wide_type(emitter), LENGTH(limbs), limbs);
}

static LLVMValueRef extend(const Emitter *emitter, LLVMValueRef limb) {
    return LLVMBuildZExt(emitter->builder, limb, wide_type(emitter), "");
}

static LLVMValueRef low_limb(const Emitter *emitter, LLVMValueRef wide) {
    return LLVMBuildTrunc(emitter->builder, wide, emitter->word, "");
}

static LLVMValueRef high_limb(const Emitter *emitter, LLVMValueRef wide) {
    return low_limb(emitter,
                    LLVMBuildLShr(emitter->builder, wide, emit_wide(emitter, LIMB_BITS), ""));
}

static LLVMValueRef is_at_most(const Emitter *emitter, LLVMValueRef wide, Wide most) {
    return LLVMBuildICmp(emitter->builder, LLVMIntULE, wide, emit_wide(emitter, most), "");
}

// Falls back unless one limb holds the number, and returns that limb.
static LLVMValueRef only_limb(Path *path, LLVMValueRef wide) {
    path_guard(path, is_at_most(path->subject->emitter, wide, UINT64_MAX));
    return low_limb(path->subject->emitter, wide);
}

// Two blocks, of which a condition chooses one, and the value that comes out of them.
typedef struct {
    const Emitter *emitter;
    LLVMBasicBlockRef otherwise, join, sources[2];
    LLVMValueRef values[2];
} Diamond;

static Diamond diamond_open(const Emitter *emitter, LLVMValueRef condition) {
    LLVMBasicBlockRef then = emit_block(emitter, "then");
    Diamond diamond = {emitter, emit_block(emitter, "else"), .join = emit_block(emitter, "join")};
    LLVMBuildCondBr(emitter->builder, condition, then, diamond.otherwise);
    emit_at(emitter, then);
    return diamond;
}

static void diamond_yield(Diamond *diamond, size_t arm, LLVMValueRef value) {
    diamond->values[arm] = value;
    diamond->sources[arm] = LLVMGetInsertBlock(diamond->emitter->builder);
    LLVMBuildBr(diamond->emitter->builder, diamond->join);
    emit_at(diamond->emitter, arm == 0 ? diamond->otherwise : diamond->join);
}

static LLVMValueRef diamond_close(Diamond *diamond) {
    LLVMValueRef phi = LLVMBuildPhi(diamond->emitter->builder, LLVMTypeOf(diamond->values[0]), "");
    LLVMAddIncoming(phi, diamond->values, diamond->sources, 2);
    return phi;
}

// From words

static LLVMValueRef limb_of_small(Path *path, LLVMValueRef word) {
    const Emitter *emitter = path->subject->emitter;
    path_guard(path, emit_compare(emitter, LLVMIntSGE, word, 0));
    return LLVMBuildLShr(emitter->builder, word, emit_word(emitter, 1), "");
}

// Reading only one limb tells LLVM that most guards further on must pass.
static LLVMValueRef limb_of(Path *path, LLVMValueRef word) {
    const Emitter *emitter = path->subject->emitter;
    Diamond diamond = diamond_open(emitter, emit_has_bits(emitter, word, 1, 0));
    diamond_yield(&diamond, 0, limb_of_small(path, word));
    path_guard(path, emit_has_bits(emitter, word, TAG_MASK, TAG_BOXED));
    path_guard(path, emit_compare(emitter, LLVMIntEQ, emit_load(emitter, word, -TAG_BOXED),
                                  marked_word(MARK_INTEGER, 1)));
    diamond_yield(&diamond, 1, emit_load(emitter, word, word_offset(1) - TAG_BOXED));
    return diamond_close(&diamond);
}

LLVMValueRef path_wide(Path *path, const IrValue *value) {
    const Emitter *emitter = path->subject->emitter;
    Wide number = 0;
    if (read_wide_constant(emitter->unit, value, &number)) {
        return emit_wide(emitter, number);
    }
    Cell cell = path_read(path, value);
    if (!cell.wide) {
        cell.wide = extend(emitter, (cell.is_small ? limb_of_small : limb_of)(path, cell.value));
    }
    if (value->kind == VALUE_VARIABLE) {
        path_write(path, value, cell);
    }
    return cell.wide;
}

// To words

static LLVMValueRef small_word_of(const Emitter *emitter, LLVMValueRef wide) {
    return LLVMBuildShl(emitter->builder, low_limb(emitter, wide), emit_word(emitter, 1), "");
}

Cell path_narrow(Path *path, LLVMValueRef wide) {
    path_guard(path, is_at_most(path->subject->emitter, wide, SMALL_MAX));
    return (Cell){small_word_of(path->subject->emitter, wide), true, wide};
}

// It makes the object even for a small integer, since a branch here could not be predicted.
static void box(Path *path, Cell *cell) {
    if (cell->value || !cell->wide) {
        return;
    }
    const Emitter *emitter = path->subject->emitter;
    LLVMBuilderRef builder = emitter->builder;
    path_require_room(path);
    LLVMValueRef memory = path->pointers.next;
    LLVMValueRef words[BOX_WORDS] = {
        LLVMBuildSelect(builder, is_at_most(emitter, cell->wide, UINT64_MAX),
                        emit_word(emitter, marked_word(MARK_INTEGER, 1)),
                        emit_word(emitter, marked_word(MARK_INTEGER, 2)), ""),
        low_limb(emitter, cell->wide), high_limb(emitter, cell->wide)};
    for (size_t i = 0; i < BOX_WORDS; i++) {
        emit_store(emitter, memory, word_offset(i), words[i]);
    }
    path->pointers.next = emit_address(emitter, memory, word_offset(BOX_WORDS));
    LLVMValueRef object =
        LLVMBuildPtrToInt(builder, emit_address(emitter, memory, TAG_BOXED), emitter->word, "");
    cell->value = LLVMBuildSelect(builder, is_at_most(emitter, cell->wide, SMALL_MAX),
                                  small_word_of(emitter, cell->wide), object, "");
}

void path_box(Path *path, IrValues values) {
    for (size_t i = 0; i < values.count; i++) {
        if (values.items[i]->kind == VALUE_VARIABLE && !is_unused(values.items[i])) {
            box(path, &path->cells[values.items[i]->number]);
        }
    }
}

void path_box_all(Path *path) {
    for (size_t i = 0; i < path->subject->cell_count; i++) {
        box(path, &path->cells[i]);
    }
}

// Operations

// The processor divides two limbs by one, if the quotient fits one. LLVM would call a library.
static LLVMValueRef divide_limbs(const Emitter *emitter, LLVMValueRef high, LLVMValueRef low,
                                 LLVMValueRef divisor, bool gives_remainder) {
    static const char text[] = "divq $4", constraints[] = "={ax},={dx},0,1,r,~{flags}";
    LLVMTypeRef words[] = {emitter->word, emitter->word, emitter->word};
    LLVMTypeRef type = LLVMFunctionType(LLVMStructTypeInContext(emitter->context, words, 2, false),
                                        words, 3, false);
    LLVMValueRef code = LLVMGetInlineAsm(type, text, strlen(text), constraints, strlen(constraints),
                                         true, false, LLVMInlineAsmDialectATT, false);
    LLVMValueRef both =
        LLVMBuildCall2(emitter->builder, type, code, (LLVMValueRef[]){low, high, divisor}, 3, "");
    return extend(emitter, LLVMBuildExtractValue(emitter->builder, both, gives_remainder, ""));
}

static LLVMValueRef divide_by_limb(const Emitter *emitter, LLVMValueRef left, LLVMValueRef divisor,
                                   bool gives_remainder) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef low = low_limb(emitter, left);
    LLVMValueRef high = high_limb(emitter, left);
    Diamond diamond = diamond_open(emitter, emit_compare(emitter, LLVMIntEQ, high, 0));
    LLVMOpcode opcode = gives_remainder ? LLVMURem : LLVMUDiv;
    diamond_yield(&diamond, 0, extend(emitter, LLVMBuildBinOp(builder, opcode, low, divisor, "")));
    LLVMValueRef result = divide_limbs(emitter, LLVMBuildURem(builder, high, divisor, ""), low,
                                       divisor, gives_remainder);
    if (!gives_remainder) {
        LLVMValueRef upper = extend(emitter, LLVMBuildUDiv(builder, high, divisor, ""));
        upper = LLVMBuildShl(builder, upper, emit_wide(emitter, LIMB_BITS), "");
        result = LLVMBuildOr(builder, upper, result, "");
    }
    diamond_yield(&diamond, 1, result);
    return diamond_close(&diamond);
}

static LLVMValueRef divide(Path *path, LLVMValueRef left, const IrValue *right,
                           bool gives_remainder) {
    const Emitter *emitter = path->subject->emitter;
    Wide number = 0;
    if (read_wide_constant(emitter->unit, right, &number) && number && !(number & (number - 1))) {
        return LLVMBuildBinOp(emitter->builder, gives_remainder ? LLVMURem : LLVMUDiv, left,
                              emit_wide(emitter, number), "");
    }
    LLVMValueRef divisor = only_limb(path, path_wide(path, right));
    path_guard(path, emit_compare(emitter, LLVMIntNE, divisor, 0));
    return divide_by_limb(emitter, left, divisor, gives_remainder);
}

static LLVMValueRef shift(Path *path, LLVMValueRef left, int64_t count) {
    const Emitter *emitter = path->subject->emitter;
    if (count < 0) {
        return LLVMBuildLShr(emitter->builder, left, emit_wide(emitter, (Wide)-count), "");
    }
    path_guard(path, is_at_most(emitter, left, ~(Wide)0 >> count));
    return LLVMBuildShl(emitter->builder, left, emit_wide(emitter, (Wide)count), "");
}

static LLVMValueRef compute(Path *path, Operation operation, LLVMValueRef left,
                            LLVMValueRef right) {
    const Emitter *emitter = path->subject->emitter;
    LLVMBuilderRef builder = emitter->builder;
    if (operation == OPERATION_MULTIPLY) {
        left = extend(emitter, only_limb(path, left));
        return LLVMBuildNUWMul(builder, left, extend(emitter, only_limb(path, right)), "");
    }
    if (operation == OPERATION_ADD) {
        LLVMValueRef sum = LLVMBuildAdd(builder, left, right, "");
        path_guard(path, LLVMBuildICmp(builder, LLVMIntUGE, sum, left, ""));
        return sum;
    }
    if (operation == OPERATION_SUBTRACT) {
        path_guard(path, LLVMBuildICmp(builder, LLVMIntUGE, left, right, ""));
        return LLVMBuildSub(builder, left, right, "");
    }
    static const LLVMOpcode bitwise[] = {
        [OPERATION_BIT_AND] = LLVMAnd, [OPERATION_BIT_OR] = LLVMOr, [OPERATION_BIT_XOR] = LLVMXor};
    return LLVMBuildBinOp(builder, bitwise[operation], left, right, "");
}

static Cell compare(const Emitter *emitter, Operation operation, LLVMValueRef left,
                    LLVMValueRef right) {
    static const LLVMIntPredicate predicates[] = {
        [OPERATION_EQUAL] = LLVMIntEQ,    [OPERATION_NOT_EQUAL] = LLVMIntNE,
        [OPERATION_LESS] = LLVMIntULT,    [OPERATION_LESS_EQUAL] = LLVMIntULE,
        [OPERATION_GREATER] = LLVMIntUGT, [OPERATION_GREATER_EQUAL] = LLVMIntUGE,
    };
    LLVMValueRef holds = LLVMBuildICmp(emitter->builder, predicates[operation], left, right, "");
    return small_cell(emit_truth(emitter, holds));
}

Cell path_compute_wide(Path *path, const IrInstruction *instruction) {
    Operation operation = instruction->operation;
    const IrValue *right = instruction->operands.items[1];
    LLVMValueRef left = path_wide(path, instruction->operands.items[0]);
    if (operation_compares(operation)) {
        return compare(path->subject->emitter, operation, left, path_wide(path, right));
    }
    LLVMValueRef result = NULL;
    if (operation == OPERATION_SHIFT) {
        result = shift(path, left, small_number(right->word));
    } else if (operation == OPERATION_DIVIDE || operation == OPERATION_REMAINDER) {
        result = divide(path, left, right, operation == OPERATION_REMAINDER);
    } else {
        result = compute(path, operation, left, path_wide(path, right));
    }
    return is_wide(&path->subject->widths, instruction->results.items[0])
               ? (Cell){.wide = result}
               : path_narrow(path, result);
}
