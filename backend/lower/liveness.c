#include "backend/lower/passes.h"

#include "support/guard.h"

// The walk goes backward. It meets a variable first at its last use, where it takes a number, and
// last at its definition, where it frees the number.
typedef struct {
    Unit *unit;
    const void *marker; // marks the variables that have been met
    size_t count;
    VECTOR(int) free_numbers;
    size_t checkpoints; // met so far
    IrValues trail;     // variables in the order that they became live; some no longer are
} Liveness;

static bool has_number(const Liveness *liveness, const IrValue *value) {
    return value->marker == liveness->marker;
}

static void use(Liveness *liveness, IrInstruction *instruction, IrValue *value) {
    if (value->kind != VALUE_VARIABLE || value->is_live) {
        return;
    }
    if (!has_number(liveness, value)) {
        value->marker = liveness->marker;
        value->number =
            liveness->free_numbers.count ? POP(&liveness->free_numbers) : (int)liveness->count++;
    }
    value->is_live = true;
    PUSH(liveness->unit->arena, &liveness->trail, value);
    PUSH(liveness->unit->arena, &instruction->dying, value);
}

static void define(Liveness *liveness, IrValues variables) {
    for (size_t i = 0; i < variables.count; i++) {
        IrValue *variable = variables.items[i];
        variable->is_live = false;
        if (has_number(liveness, variable)) {
            PUSH(liveness->unit->arena, &liveness->free_numbers, variable->number);
        } else {
            variable->number = NO_SLOT;
        }
    }
}

static void set_live(IrValue *const *values, size_t count, bool is_live) {
    for (size_t i = 0; i < count; i++) {
        values[i]->is_live = is_live;
    }
}

static bool is_useless(const IrInstruction *instruction) {
    Opcode opcode = instruction->opcode;
    if (opcode != OP_MOVE && opcode != OP_IS && opcode != OP_MEMBER && opcode != OP_LOAD &&
        opcode != OP_ALLOCATE) {
        return false;
    }
    for (size_t i = 0; i < instruction->results.count; i++) {
        if (instruction->results.items[i]->is_live) {
            return false;
        }
    }
    return true;
}

// Leaves on the trail, from `start` on, only those variables that are live, or only the others.
static void filter_trail(Liveness *liveness, size_t start, bool is_live) {
    size_t kept = start;
    for (size_t i = start; i < liveness->trail.count; i++) {
        if (liveness->trail.items[i]->is_live == is_live) {
            liveness->trail.items[kept++] = liveness->trail.items[i];
        }
    }
    liveness->trail.count = kept;
}

static bool walk_body(Liveness *liveness, IrBody *body);

// Leaves on the trail the variables that only this arm makes live, and marks them as not live.
static bool walk_arm(Liveness *liveness, IrBody *arm) {
    size_t start = liveness->trail.count;
    bool lingers = walk_body(liveness, arm);
    filter_trail(liveness, start, true);
    set_live(ITEMS_FROM(&liveness->trail, start), liveness->trail.count - start, false);
    return lingers;
}

// Those of `others` that are not among `own`.
static IrValues difference(Unit *unit, IrValues others, IrValues own) {
    IrValues result = {0};
    set_live(own.items, own.count, true);
    for (size_t i = 0; i < others.count; i++) {
        if (!others.items[i]->is_live) {
            PUSH(unit->arena, &result, others.items[i]);
        }
    }
    set_live(own.items, own.count, false);
    return result;
}

// An arm that leaves the function without a call need not drop anything, which keeps a long chain
// of tests small.
static bool walk_arms(Liveness *liveness, IrBody *arms) {
    size_t start = liveness->trail.count;
    bool second_lingers = walk_arm(liveness, &arms[1]);
    size_t middle = liveness->trail.count;
    bool first_lingers = walk_arm(liveness, &arms[0]);
    IrValues second = {.items = ITEMS_FROM(&liveness->trail, start), .count = middle - start};
    IrValues first = {.items = ITEMS_FROM(&liveness->trail, middle),
                      .count = liveness->trail.count - middle};
    arms[0].dead = first_lingers ? difference(liveness->unit, second, first) : (IrValues){0};
    arms[1].dead = second_lingers ? difference(liveness->unit, first, second) : (IrValues){0};
    set_live(second.items, second.count, true);
    filter_trail(liveness, middle, false);
    set_live(first.items, liveness->trail.count - middle, true);
    return first_lingers || second_lingers;
}

static bool cannot_repeat(Opcode opcode) {
    return opcode == OP_CALL || opcode == OP_PRIMITIVE || opcode == OP_FILL || opcode == OP_STORE ||
           opcode == OP_READ;
}

static bool walk_instruction(Liveness *liveness, IrInstruction *instruction) {
    IrValues results = instruction->results;
    define(liveness, results);
    size_t checkpoints = liveness->checkpoints;
    liveness->checkpoints += cannot_repeat(instruction->opcode);
    bool lingers = instruction->opcode == OP_CALL || instruction->opcode == OP_YIELD;
    if (instruction->opcode == OP_IF) {
        lingers = walk_arms(liveness, instruction->arms);
    }
    instruction->is_checkpoint = liveness->checkpoints > checkpoints;
    instruction->dying.count = 0;
    // Closures that are made together may hold each other, which is not a use.
    set_live(results.items, results.count, true);
    for (size_t i = 0; i < instruction->operands.count; i++) {
        use(liveness, instruction, instruction->operands.items[i]);
    }
    set_live(results.items, results.count, false);
    return lingers;
}

// Returns whether the frame may linger: whether the body calls or yields.
static bool walk_body(Liveness *liveness, IrBody *body) {
    guard_check_stack();
    bool lingers = false;
    size_t first = body->code.count;
    for (size_t i = body->code.count; i-- > 0;) {
        IrInstruction *instruction = body->code.items[i];
        if (!is_useless(instruction)) {
            lingers |= walk_instruction(liveness, instruction);
            instruction->is_checkpoint &= i + 1 < body->code.count; // nothing follows the last
            body->code.items[--first] = instruction;
        }
    }
    body->code.items += first;
    body->code.capacity = body->code.count -= first;
    return lingers;
}

size_t find_liveness(Unit *unit, Function *function) {
    Liveness liveness = {.unit = unit, .marker = NEW(unit->arena, char)};
    liveness.trail.items =
        NEW(unit->arena, IrValue *); // parts of it are addressed even while empty
    walk_body(&liveness, &function->body);
    define(&liveness, function->parameters);
    return liveness.count;
}
