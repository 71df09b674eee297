// Primitives: inline on small integers, and by the runtime otherwise.
//
// A word is twice its integer, so sums, remainders and bitwise operations need no adjusting. Inline
// code leaves its result in RAX, as the runtime does, and keeps its operands for the slow path.
#include "backend/baseline/generator.h"

typedef struct {
    Baseline *baseline;
    Assembler *assembler;
    Register left;
    X86Operand right; // a register, or a small constant
    SlowPath slow;
} Operands;

static void slow_if(const Operands *operands, ConditionCode condition) {
    x86_jump_if(operands->assembler, condition, operands->slow.entry);
}

static Operands load_operands(Baseline *baseline, IrValue *left, IrValue *right) {
    Allocator *allocator = &baseline->allocator;
    Operands operands = {baseline, baseline->assembler, allocator_use(allocator, left, R10),
                         .slow = slow_path_new(baseline)};
    operands.right = is_small_constant(right) ? allocator_find(allocator, right)
                                              : x86_register(allocator_use(allocator, right, R11));
    return operands;
}

static void require_small(const Operands *operands, const IrValue *left, const IrValue *right) {
    X86Operand tested = is_checked_small(left) ? operands->right : x86_register(operands->left);
    if (!is_checked_small(left) && !is_checked_small(right)) {
        x86_load(operands->assembler, RAX, tested);
        tested = x86_register(RAX);
        x86_alu(operands->assembler, ALU_OR, tested, operands->right);
    }
    if (!is_checked_small(left) || !is_checked_small(right)) {
        x86_test_byte(operands->assembler, tested, 1);
        slow_if(operands, CC_NOT_EQUAL);
    }
}

// Comparisons

static ConditionCode condition_of(Operation operation) {
    static const ConditionCode conditions[OPERATION_COUNT] = {
        [OPERATION_EQUAL] = CC_EQUAL,     [OPERATION_NOT_EQUAL] = CC_NOT_EQUAL,
        [OPERATION_LESS] = CC_LESS,       [OPERATION_LESS_EQUAL] = CC_NOT_GREATER,
        [OPERATION_GREATER] = CC_GREATER, [OPERATION_GREATER_EQUAL] = CC_NOT_LESS,
    };
    return conditions[operation];
}

// Two atoms are compared as words too.
static void accept_atoms(const Operands *operands, CodeLabel accepted) {
    CodeLabel other = x86_label(operands->assembler, NULL);
    x86_compare_byte(operands->assembler, x86_register(operands->left), MARK_ATOM);
    x86_jump_if(operands->assembler, CC_NOT_EQUAL, other);
    x86_compare_byte(operands->assembler, operands->right, MARK_ATOM);
    x86_jump_if(operands->assembler, CC_EQUAL, accepted);
    x86_bind(operands->assembler, other);
}

ConditionCode generate_comparison(Baseline *baseline, const IrInstruction *comparison) {
    Assembler *assembler = baseline->assembler;
    IrValue *const *values = comparison->operands.items;
    Operands operands = load_operands(baseline, values[0], values[1]);
    require_small(&operands, values[0], values[1]);
    CodeLabel compare = x86_label(assembler, NULL);
    x86_bind(assembler, compare);
    x86_alu(assembler, ALU_CMP, x86_register(operands.left), operands.right);
    if (x86_is_used(assembler, operands.slow.entry)) {
        slow_path_begin(baseline, &operands.slow);
        if (operation_equates(comparison->operation) && operands.right.kind == X86_REGISTER) {
            accept_atoms(&operands, compare);
        }
        call_runtime(baseline, runtime_function_for(comparison->operation),
                     x86_register(operands.left), operands.right, values[2]->word);
        x86_alu(assembler, ALU_CMP, x86_register(RAX), x86_immediate(0));
        slow_path_end(baseline, &operands.slow);
    }
    return condition_of(comparison->operation);
}

// Arithmetic

static void combine(const Operands *operands, AluOp op) {
    x86_load(operands->assembler, RAX, x86_register(operands->left));
    x86_alu(operands->assembler, op, x86_register(RAX), operands->right);
    if (op == ALU_ADD || op == ALU_SUB) {
        slow_if(operands, CC_OVERFLOW);
    }
}

static void multiply_by(const Operands *operands, X86Operand factor) {
    x86_multiply(operands->assembler, RAX, operands->left, factor);
    slow_if(operands, CC_OVERFLOW);
}

static void multiply(const Operands *operands) {
    if (operands->right.kind == X86_IMMEDIATE) {
        multiply_by(operands, x86_immediate(operands->right.number / 2));
        return;
    }
    x86_load(operands->assembler, RAX, operands->right);
    x86_shift(operands->assembler, SHIFT_SIGNED, RAX, x86_immediate(1));
    multiply_by(operands, x86_register(RAX));
}

// Leaves in RDX the quotient by a positive constant, as in Figure 5.2 of Granlund and Montgomery,
// "Division by invariant integers using multiplication".
static void divide_by_constant(Assembler *assembler, Register dividend, uint64_t divisor) {
    int bits = 64 - __builtin_clzll(divisor - 1);
    uint64_t reciprocal = (uint64_t)(((__uint128_t)1 << (63 + bits)) / divisor + 1);
    x86_load(assembler, RAX, x86_immediate((int64_t)reciprocal));
    x86_unary(assembler, UNARY_MULTIPLY, dividend);
    x86_alu(assembler, ALU_ADD, x86_register(RDX), x86_register(dividend));
    x86_shift(assembler, SHIFT_SIGNED, RDX, x86_immediate(bits - 1));
    x86_load(assembler, RAX, x86_register(dividend));
    x86_shift(assembler, SHIFT_SIGNED, RAX, x86_immediate(63));
    x86_alu(assembler, ALU_SUB, x86_register(RDX), x86_register(RAX));
}

static void divide(const Operands *operands, bool gives_remainder) {
    Assembler *assembler = operands->assembler;
    X86Operand right = operands->right;
    if (right.kind == X86_IMMEDIATE && right.number > 0) {
        divide_by_constant(assembler, operands->left, (uint64_t)right.number);
        if (gives_remainder) {
            x86_multiply(assembler, RAX, RDX, x86_immediate(-right.number));
            x86_alu(assembler, ALU_ADD, x86_register(RAX), x86_register(operands->left));
            return;
        }
        x86_load(assembler, RAX, x86_register(RDX));
    } else {
        Register divisor = right.kind == X86_REGISTER ? right.base : R11;
        x86_load(assembler, divisor, right);
        // 0 is an error, and the least small integer divided by -1 is not small.
        x86_lea(assembler, RAX, divisor, (int64_t)small_word(1));
        x86_alu(assembler, ALU_CMP, x86_register(RAX), x86_immediate((int64_t)small_word(1)));
        slow_if(operands, CC_NOT_ABOVE);
        x86_load(assembler, RAX, x86_register(operands->left));
        x86_unary(assembler, UNARY_DIVIDE, divisor);
        if (gives_remainder) {
            x86_load(assembler, RAX, x86_register(RDX));
            return;
        }
    }
    x86_alu(assembler, ALU_ADD, x86_register(RAX), x86_register(RAX));
}

// Shifts RAX by the right operand, or by its negation. Only RCX can hold a count, so RDX keeps what
// was there.
static void shift_by_variable(const Operands *operands, ShiftOp op) {
    Assembler *assembler = operands->assembler;
    x86_load(assembler, RDX, x86_register(RCX));
    x86_load(assembler, RCX, operands->right);
    x86_shift(assembler, SHIFT_SIGNED, RCX, x86_immediate(1));
    if (op == SHIFT_SIGNED) {
        x86_unary(assembler, UNARY_NEGATE, RCX);
    }
    x86_shift(assembler, op, RAX, x86_register(RCX));
    x86_load(assembler, RCX, x86_register(RDX));
}

// A shift to the left is a multiplication, which tells of overflow.
static void shift(const Operands *operands) {
    Assembler *assembler = operands->assembler;
    X86Operand right = operands->right;
    int64_t count = right.number / 2;
    if (right.kind == X86_REGISTER) {
        CodeLabel rightward = x86_label(assembler, NULL);
        x86_lea(assembler, RAX, right.base, (int64_t)small_word(LONGEST_SHIFT));
        x86_alu(assembler, ALU_CMP, x86_register(RAX),
                x86_immediate((int64_t)small_word(LONGEST_SHIFT) * 2));
        slow_if(operands, CC_ABOVE);
        x86_alu(assembler, ALU_CMP, right, x86_immediate(0));
        x86_jump_if(assembler, CC_LESS, rightward);
        x86_load(assembler, RAX, x86_immediate(1));
        shift_by_variable(operands, SHIFT_LEFT);
        multiply_by(operands, x86_register(RAX));
        x86_jump_if(assembler, CC_ALWAYS, operands->slow.back);
        x86_bind(assembler, rightward);
        x86_load(assembler, RAX, x86_register(operands->left));
        shift_by_variable(operands, SHIFT_SIGNED);
    } else if (count > LONGEST_SHIFT) {
        slow_if(operands, CC_ALWAYS);
    } else if (count >= 0) {
        multiply_by(operands, x86_immediate((int64_t)1 << count));
        return;
    } else {
        x86_load(assembler, RAX, x86_register(operands->left));
        x86_shift(assembler, SHIFT_SIGNED, RAX, x86_immediate(count < -63 ? 63 : -count));
    }
    x86_alu(assembler, ALU_AND, x86_register(RAX), x86_immediate(~1));
}

static void compute_inline(const Operands *operands, Operation operation) {
    static const AluOp alu_ops[] = {
        [OPERATION_ADD] = ALU_ADD,   [OPERATION_SUBTRACT] = ALU_SUB, [OPERATION_BIT_AND] = ALU_AND,
        [OPERATION_BIT_OR] = ALU_OR, [OPERATION_BIT_XOR] = ALU_XOR,
    };
    if (operation == OPERATION_MULTIPLY) {
        multiply(operands);
    } else if (operation == OPERATION_DIVIDE || operation == OPERATION_REMAINDER) {
        divide(operands, operation == OPERATION_REMAINDER);
    } else if (operation == OPERATION_SHIFT) {
        shift(operands);
    } else {
        combine(operands, alu_ops[operation]);
    }
}

// Whether the result is small on the slow path too.
static bool gives_small(Operation operation, const IrValue *right) {
    return (operation == OPERATION_REMAINDER && is_known_small(right)) ||
           (operation == OPERATION_BIT_AND && is_small_constant(right) &&
            small_number(right->word) >= 0);
}

void generate_arithmetic(Baseline *baseline, const IrInstruction *instruction) {
    Allocator *allocator = &baseline->allocator;
    Operation operation = instruction->operation;
    IrValue *const *values = instruction->operands.items;
    bool is_swapped = operation_commutes(operation) && is_small_constant(values[0]);
    IrValue *left = values[is_swapped];
    IrValue *right = values[!is_swapped];
    Operands operands = load_operands(baseline, left, right);
    bool speculates = baseline->speculation.is_on && !operation_is_unary(operation);
    if (speculates) {
        operands.slow.entry = LAST(&baseline->speculation.exits);
    }
    if (operation_is_unary(operation)) {
        slow_if(&operands, CC_ALWAYS);
    } else {
        require_small(&operands, left, right);
        compute_inline(&operands, operation);
    }
    bool is_small = gives_small(operation, right);
    // Both copies of a function must agree on this.
    bool is_slow = !is_known_small(left) || !is_known_small(right) ||
                   x86_is_used(baseline->assembler, operands.slow.entry);
    allocator_drop(allocator, instruction->dying);
    if (speculates) {
        x86_bind(baseline->assembler, operands.slow.back);
    } else if (is_slow) {
        slow_path_begin(baseline, &operands.slow);
        call_runtime(baseline, runtime_function_for(operation), x86_register(operands.left),
                     operands.right, values[2]->word);
        slow_path_end(baseline, &operands.slow);
    }
    if (is_slow) {
        allocator_set_room(allocator, 0);
    }
    define_result(baseline, instruction, x86_register(RAX), is_small || !is_slow);
    if (speculates) {
        allocator_note_checked(allocator, instruction->results.items[0]);
    }
}

void generate_primitive(Baseline *baseline, const IrInstruction *call) {
    Allocator *allocator = &baseline->allocator;
    for (size_t i = 1; i < call->operands.count; i++) {
        size_t offset = offsetof(Machine, arguments) + (i - 1) * sizeof(Word);
        x86_move(baseline->assembler, machine_field(baseline, offset),
                 allocator_find(allocator, call->operands.items[i]));
    }
    allocator_drop(allocator, call->dying);
    call_runtime(baseline, "elam_primitive", x86_immediate((int64_t)primitive_index(call->row)),
                 x86_register(R11), call->operands.items[0]->word);
    allocator_set_room(allocator, 0);
    define_result(baseline, call, x86_register(RAX), false);
}
