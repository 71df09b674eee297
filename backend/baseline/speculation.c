// The speculative copy of a function, which assumes that integers are small.
//
// General code carries on after a slow path, so it must test the operands of every operation. The
// speculative copy tests a variable once. If a test fails or a result overflows, it jumps to the
// same instruction in the general copy, which finishes the call.
//
// That jump moves nothing, because both copies have every variable in the same place. So
// `Home.is_checked` may remove tests, but must never affect the allocator.
#include "backend/baseline/generator.h"

// With fewer operations, there is no test to save.
enum { FEWEST_OPERATIONS = 2 };

bool is_worth_speculating(Unit *unit, const Function *function) {
    size_t operations = 0;
    IrInstructions all = list_instructions(unit, function);
    for (size_t i = 0; i < all.count; i++) {
        operations += all.items[i]->opcode == OP_COMPUTE;
    }
    return !is_optimized(function) && function->tier != TIER_RUNS_ONCE &&
           operations >= FEWEST_OPERATIONS;
}

// `==` also takes two atoms.
static bool expects_integers(const IrInstruction *compute) {
    IrValue *const *operands = compute->operands.items;
    return !operation_equates(compute->operation) || is_checked_small(operands[0]) ||
           is_checked_small(operands[1]);
}

static void check_operands(Baseline *baseline, const IrInstruction *compute, CodeLabel exit) {
    Assembler *assembler = baseline->assembler;
    X86Operand places[2];
    size_t count = 0;
    for (size_t i = 0; i < LENGTH(places); i++) {
        IrValue *operand = compute->operands.items[i];
        if (operand->kind == VALUE_VARIABLE && !is_checked_small(operand)) {
            places[count++] = allocator_find(&baseline->allocator, operand);
            allocator_note_checked(&baseline->allocator, operand);
        }
    }
    if (count == 2) {
        x86_load(assembler, RAX, places[0]);
        places[0] = x86_register(RAX);
        x86_alu(assembler, ALU_OR, places[0], places[1]);
    }
    if (count > 0) {
        x86_test_byte(assembler, places[0], 1);
        x86_jump_if(assembler, CC_NOT_EQUAL, exit);
    }
}

void begin_compute(Baseline *baseline, const IrInstruction *compute) {
    Speculation *speculation = &baseline->speculation;
    if (speculation->is_on) {
        CodeLabel exit = x86_label(baseline->assembler, NULL);
        PUSH(baseline->unit->arena, &speculation->exits, exit);
        if (expects_integers(compute)) {
            check_operands(baseline, compute, exit);
        }
    } else if (speculation->bound < speculation->exits.count) {
        x86_bind(baseline->assembler, speculation->exits.items[speculation->bound++]);
    }
}
