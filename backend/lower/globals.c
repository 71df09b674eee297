#include "backend/lower/passes.h"

#include "backend/lower/constants.h"
#include "support/guard.h"

// Closures hold this many at little cost, and let each go when it is no longer needed.
enum { MOST_CAPTURED_CONSTANTS = 8 };

static bool is_captured(const IrInstruction *instruction, const IrValue *result) {
    return instruction->opcode != OP_CLOSURES && result->users.count > 0;
}

static size_t count_captured(Unit *unit) {
    IrInstructions all = list_instructions(unit, unit->functions.items[0]);
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++) {
        for (size_t j = 0; j < all.items[i]->results.count; j++) {
            count += is_captured(all.items[i], all.items[i]->results.items[j]);
        }
    }
    return count;
}

// Every mention then reads the global. Returns a new variable for the instruction to define.
static IrValue *make_global(Unit *unit, IrBody *body, IrValue *value) {
    IrValue *computed = variable_in(unit, value->owner);
    computed->word = value->word;
    IrValue *address = next_static(unit, 0);
    add_static_word(unit, 0);
    ADD(unit, body, OP_STORE, address, computed);
    *value = (IrValue){.kind = VALUE_GLOBAL, .word = address->word};
    return computed;
}

static void rewrite_body(Unit *unit, IrBody *body) {
    guard_check_stack();
    IrInstructions code = body->code;
    body->code = (IrInstructions){0};
    for (size_t i = 0; i < code.count; i++) {
        IrInstruction *instruction = code.items[i];
        PUSH(unit->arena, &body->code, instruction);
        for (size_t arm = 0; instruction->opcode == OP_IF && arm < 2; arm++) {
            rewrite_body(unit, &instruction->arms[arm]);
        }
        for (size_t j = 0; j < instruction->results.count; j++) {
            IrValue **result = &instruction->results.items[j];
            *result =
                is_captured(instruction, *result) ? make_global(unit, body, *result) : *result;
        }
    }
}

// A value that holds a memoized thunk can grow without bound, as the head of a stream does.
void make_globals(Unit *unit) {
    if (!unit->cells && count_captured(unit) > MOST_CAPTURED_CONSTANTS) {
        unit->first_global = unit->statics.count;
        rewrite_body(unit, &unit->functions.items[0]->body);
        unit->global_count = unit->statics.count - unit->first_global;
    }
}
