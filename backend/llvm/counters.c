#include "backend/llvm/counters.h"

#include "support/guard.h"

typedef struct {
    Arena *arena;
    const Function *function;
    Map computed;  // operands and results of arithmetic, and results of recursive calls
    Map inspected; // values that are tested for another shape than an integer's
} Evidence;

static void note(Evidence *evidence, Map *map, const IrValue *value) {
    map_put(evidence->arena, map, value, value);
}

static bool is_integer(const Evidence *evidence, const IrValue *value) {
    if (value->kind != VALUE_VARIABLE) {
        return is_small_constant(value);
    }
    return map_get(&evidence->computed, value) && !map_get(&evidence->inspected, value);
}

static bool expects_other_shape(const IrInstruction *test) {
    if (test->opcode == OP_MEMBER) {
        return !is_small_constant(test->operands.items[1]);
    }
    return (test->opcode == OP_IS || test->opcode == OP_EXPECT) && test->test.kind != SHAPE_INTEGER;
}

static void gather(Evidence *evidence, const IrInstruction *instruction) {
    IrValue *const *operands = instruction->operands.items;
    if (instruction->opcode == OP_COMPUTE) {
        note(evidence, &evidence->computed, instruction->results.items[0]);
        for (size_t i = 0; i < 2; i++) {
            if (!operation_equates(instruction->operation) ||
                is_integer(evidence, operands[1 - i])) {
                note(evidence, &evidence->computed, operands[i]);
            }
        }
    } else if (known_callee(instruction) == evidence->function && instruction->results.count == 1) {
        note(evidence, &evidence->computed, instruction->results.items[0]);
    } else if (expects_other_shape(instruction)) {
        note(evidence, &evidence->inspected, operands[0]);
    }
}

static bool needs_small(const Function *function, const Widths *widths, const Counters *counters,
                        const IrInstruction *instruction, size_t operand) {
    if (known_callee(instruction) == function) {
        return operand > 0 && counters->is_counter[operand - 1];
    }
    return instruction->opcode == OP_COMPUTE && !operation_equates(instruction->operation) &&
           !is_wide_operation(widths, instruction);
}

// Only a use in the body that defines the variable is sure to be reached.
static void find_operands(const Function *function, const Widths *widths, Counters *counters,
                          const IrBody *body) {
    guard_check_stack();
    for (size_t i = 0; i < body->code.count; i++) {
        const IrInstruction *instruction = body->code.items[i];
        for (size_t j = 0; j < instruction->operands.count; j++) {
            IrValue *value = instruction->operands.items[j];
            if (value->marker == body && needs_small(function, widths, counters, instruction, j)) {
                map_put(widths->unit->arena, &counters->operands, value, value);
            }
        }
        for (size_t j = 0; j < instruction->results.count; j++) {
            instruction->results.items[j]->marker = body;
        }
        for (size_t arm = 0; instruction->opcode == OP_IF && arm < 2; arm++) {
            find_operands(function, widths, counters, &instruction->arms[arm]);
        }
    }
}

Counters find_counters(const Function *function, const Widths *widths) {
    Arena *arena = widths->unit->arena;
    Evidence evidence = {.arena = arena, .function = function};
    IrInstructions all = list_instructions(widths->unit, function);
    IrInstructions calls = {0};
    for (size_t i = 0; i < all.count; i++) {
        gather(&evidence, all.items[i]);
        if (known_callee(all.items[i]) == function) {
            PUSH(arena, &calls, all.items[i]);
        }
    }
    bool *is_counter = NEW_ARRAY(arena, bool, function->parameters.count);
    for (size_t i = 0; i < function->parameters.count; i++) {
        const IrValue *parameter = function->parameters.items[i];
        is_counter[i] =
            calls.count > 0 && is_integer(&evidence, parameter) && !is_wide(widths, parameter);
        for (size_t j = 0; j < calls.count; j++) {
            // The first operand of a call is the callee.
            is_counter[i] &= is_integer(&evidence, calls.items[j]->operands.items[1 + i]);
        }
    }
    Counters counters = {.is_counter = is_counter};
    find_operands(function, widths, &counters, &function->body);
    return counters;
}
