#include "backend/lower/passes.h"

#include "support/guard.h"

// About as many as there are registers.
enum { MOST_EAGER_LOADS = 12 };

typedef struct {
    Unit *unit;
    Map deferred; // the load that defined each variable
} Sinker;

// How many loads from one object start here.
static size_t count_loads(IrInstructions code, size_t start) {
    size_t end = start;
    while (end < code.count && code.items[end]->opcode == OP_LOAD &&
           code.items[end]->operands.items[0] == code.items[start]->operands.items[0]) {
        end++;
    }
    return end - start;
}

static void load_operands(Sinker *sinker, IrBody *body, IrInstruction *instruction) {
    for (size_t i = 0; i < instruction->operands.count; i++) {
        IrValue **operand = &instruction->operands.items[i];
        const IrInstruction *model = map_get(&sinker->deferred, *operand);
        if (model) {
            IrInstruction *load = ADD(sinker->unit, body, OP_LOAD, model->operands.items[0]);
            load->offset = model->offset;
            *operand = result_of(sinker->unit, load);
        }
    }
}

static void rewrite_body(Sinker *sinker, IrBody *body) {
    guard_check_stack();
    IrInstructions code = body->code;
    body->code = (IrInstructions){0};
    for (size_t i = 0; i < code.count; i++) {
        IrInstruction *instruction = code.items[i];
        size_t loads = count_loads(code, i);
        load_operands(sinker, body, instruction);
        if (loads > MOST_EAGER_LOADS) {
            for (size_t j = i; j < i + loads; j++) {
                code.items[j]->operands.items[0] = instruction->operands.items[0];
                map_put(sinker->unit->arena, &sinker->deferred, code.items[j]->results.items[0],
                        code.items[j]);
            }
            i += loads - 1;
            continue;
        }
        PUSH(sinker->unit->arena, &body->code, instruction);
        for (size_t arm = 0; instruction->opcode == OP_IF && arm < 2; arm++) {
            rewrite_body(sinker, &instruction->arms[arm]);
        }
    }
}

static bool has_many_loads(Unit *unit, const Function *function) {
    IrInstructions all = list_instructions(unit, function);
    size_t i = 0;
    while (i < all.count && count_loads(all, i) <= MOST_EAGER_LOADS) {
        i++;
    }
    return i < all.count;
}

void sink_loads(Unit *unit) {
    for (size_t i = 0; i < unit->functions.count; i++) {
        if (has_many_loads(unit, unit->functions.items[i])) {
            rewrite_body(&(Sinker){.unit = unit}, &unit->functions.items[i]->body);
        }
    }
}
