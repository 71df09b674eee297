#include "backend/llvm/counters.h"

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

const bool *find_counters(Unit *unit, const Function *function) {
    Arena *arena = unit->arena;
    Evidence evidence = {.arena = arena, .function = function};
    IrInstructions all = list_instructions(unit, function);
    IrInstructions turns = {0};
    for (size_t i = 0; i < all.count; i++) {
        gather(&evidence, all.items[i]);
        if (all.items[i]->opcode == OP_TAIL_CALL && known_callee(all.items[i]) == function) {
            PUSH(arena, &turns, all.items[i]);
        }
    }
    bool *is_counter = NEW_ARRAY(arena, bool, function->parameters.count);
    for (size_t i = 0; i < function->parameters.count; i++) {
        is_counter[i] = turns.count > 0 && is_integer(&evidence, function->parameters.items[i]);
        for (size_t j = 0; j < turns.count; j++) {
            const IrValue *argument = turns.items[j]->operands.items[1 + i];
            is_counter[i] &= is_integer(&evidence, argument);
        }
    }
    return is_counter;
}
