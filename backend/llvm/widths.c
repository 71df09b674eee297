#include "backend/llvm/widths.h"

#include "support/guard.h"

enum { SMALL_BITS = 62, LIMB_BITS = 64, WIDE_BITS = 128 };

bool read_wide_constant(const Unit *unit, const IrValue *value, Wide *number) {
    if (is_small_constant(value)) {
        *number = (Wide)small_number(value->word);
        return small_number(value->word) >= 0;
    }
    if (value->kind != VALUE_STATIC || !has_tag(value->word, TAG_BOXED)) {
        return false;
    }
    IrValue *const *words = &unit->statics.items[value->word / sizeof(Word)];
    bool has_two = words[0]->word == marked_word(MARK_INTEGER, 2);
    if (words[0]->kind != VALUE_WORD ||
        (!has_two && words[0]->word != marked_word(MARK_INTEGER, 1))) {
        return false;
    }
    *number = (Wide)(has_two ? words[2]->word : 0) << LIMB_BITS | words[1]->word;
    return true;
}

static int bit_length(Wide number) {
    int bits = 0;
    for (; number; number >>= 1) {
        bits++;
    }
    return bits;
}

static int look_up(const Map *map, const IrValue *value) {
    return (int)(intptr_t)map_get(map, value);
}

static void raise_to(Widths *widths, Map *map, const IrValue *value, int bits) {
    if (value->kind == VALUE_VARIABLE && bits > look_up(map, value)) {
        map_put(widths->unit->arena, map, value, (void *)(intptr_t)bits);
    }
}

// The most bits that a remainder or a mask by a constant leaves, or 0 for any other operation.
static int reduced_bits(const Widths *widths, const IrInstruction *instruction) {
    IrValue *const *operands = instruction->operands.items;
    Wide number = 0;
    if (instruction->operation == OPERATION_REMAINDER) {
        bool is_known = read_wide_constant(widths->unit, operands[1], &number) && number > 0;
        return is_known ? bit_length(number - 1) : 0;
    }
    bool is_mask = instruction->operation == OPERATION_BIT_AND &&
                   (read_wide_constant(widths->unit, operands[0], &number) ||
                    read_wide_constant(widths->unit, operands[1], &number));
    return is_mask ? bit_length(number) : 0;
}

// Backward. `results` are those of the enclosing `if`.
static void find_moduli(Widths *widths, const IrBody *body, IrValues results) {
    guard_check_stack();
    Map *moduli = &widths->moduli;
    for (size_t i = body->code.count; i-- > 0;) {
        const IrInstruction *instruction = body->code.items[i];
        IrValue *const *operands = instruction->operands.items;
        if (instruction->opcode == OP_COMPUTE && !operation_compares(instruction->operation)) {
            int bits = reduced_bits(widths, instruction);
            bits = bits ? bits : look_up(moduli, instruction->results.items[0]);
            raise_to(widths, moduli, operands[0], bits);
            raise_to(widths, moduli, operands[1], bits);
        }
        for (size_t arm = 0; instruction->opcode == OP_IF && arm < 2; arm++) {
            find_moduli(widths, &instruction->arms[arm], instruction->results);
        }
        for (size_t j = 0; instruction->opcode == OP_YIELD && j < results.count; j++) {
            raise_to(widths, moduli, operands[j], look_up(moduli, results.items[j]));
        }
    }
}

static int bits_of(const Widths *widths, const IrValue *value) {
    Wide number = 0;
    if (read_wide_constant(widths->unit, value, &number)) {
        return bit_length(number);
    }
    int bits = look_up(&widths->bits, value);
    return bits ? bits : look_up(&widths->moduli, value);
}

// A sum counts as no wider than its terms, or every counter would.
static int result_bits(const Widths *widths, const IrInstruction *instruction) {
    IrValue *const *operands = instruction->operands.items;
    Operation operation = instruction->operation;
    int left = bits_of(widths, operands[0]);
    int right = bits_of(widths, operands[1]);
    int64_t bits = left > right ? left : right;
    if (operation_compares(operation) || operation_is_unary(operation)) {
        bits = 1;
    } else if (reduced_bits(widths, instruction)) {
        bits = reduced_bits(widths, instruction);
    } else if (operation == OPERATION_MULTIPLY) {
        bits = left + right;
    } else if (operation == OPERATION_DIVIDE && operands[1]->kind != VALUE_VARIABLE) {
        bits = left - right + 1;
    } else if (operation == OPERATION_REMAINDER) {
        bits = right;
    } else if (operation == OPERATION_SHIFT && is_small_constant(operands[1])) {
        bits = left + small_number(operands[1]->word);
    }
    return bits < 1 ? 1 : bits > WIDE_BITS ? WIDE_BITS : (int)bits;
}

static void find_bits(Widths *widths, const Function *function, const IrBody *body,
                      IrValues results) {
    guard_check_stack();
    for (size_t i = 0; i < body->code.count; i++) {
        const IrInstruction *instruction = body->code.items[i];
        IrValue *const *operands = instruction->operands.items;
        if (instruction->opcode == OP_COMPUTE) {
            raise_to(widths, &widths->bits, instruction->results.items[0],
                     result_bits(widths, instruction));
        }
        for (size_t arm = 0; instruction->opcode == OP_IF && arm < 2; arm++) {
            find_bits(widths, function, &instruction->arms[arm], instruction->results);
        }
        for (size_t j = 0; instruction->opcode == OP_YIELD && j < results.count; j++) {
            raise_to(widths, &widths->bits, results.items[j], bits_of(widths, operands[j]));
        }
        for (size_t j = 1; known_callee(instruction) == function && j < instruction->operands.count;
             j++) {
            if (is_wide(widths, operands[j])) {
                raise_to(widths, &widths->bits, function->parameters.items[j - 1], LIMB_BITS);
            }
        }
    }
}

Widths find_widths(Unit *unit, const Function *function) {
    Widths widths = {.unit = unit};
    find_moduli(&widths, &function->body, (IrValues){0});
    // The second pass starts from the parameters that the first found wide.
    for (int pass = 0; pass < 2; pass++) {
        find_bits(&widths, function, &function->body, (IrValues){0});
    }
    return widths;
}

bool is_wide(const Widths *widths, const IrValue *value) {
    return bits_of(widths, value) > SMALL_BITS;
}

static bool may_be_wide(const Widths *widths, const IrValue *value) {
    Wide number = 0;
    return value->kind == VALUE_VARIABLE || value->kind == VALUE_GLOBAL ||
           read_wide_constant(widths->unit, value, &number);
}

bool is_wide_operation(const Widths *widths, const IrInstruction *instruction) {
    const IrValue *left = instruction->operands.items[0];
    const IrValue *right = instruction->operands.items[1];
    bool has_wide_form =
        instruction->operation == OPERATION_SHIFT
            ? is_small_constant(right) && small_number(right->word) < WIDE_BITS &&
                  small_number(right->word) > -WIDE_BITS
            : !operation_is_unary(instruction->operation) && may_be_wide(widths, right);
    return has_wide_form && may_be_wide(widths, left) &&
           (is_wide(widths, left) || is_wide(widths, right) ||
            is_wide(widths, instruction->results.items[0]));
}
