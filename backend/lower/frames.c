#include "backend/lower/passes.h"

#include "support/guard.h"

// The walk goes backward. It meets a variable first at its last use, where it takes a slot, and
// last at its definition, where it frees the slot.
typedef struct {
    Unit *unit;
    const Function *function; // marks the variables that have been met
    size_t slot_count;
    VECTOR(int) free_slots;
    IrValues trail; // variables in the order that they became live; some no longer are
} Layout;

static bool has_slot(const Layout *layout, const IrValue *value) {
    return value->marker == layout->function;
}

static void use(Layout *layout, IrInstruction *instruction, IrValue *value) {
    if (value->kind != VALUE_VARIABLE || value->is_live) {
        return;
    }
    if (!has_slot(layout, value)) {
        value->marker = layout->function;
        value->slot =
            layout->free_slots.count ? POP(&layout->free_slots) : (int)layout->slot_count++;
    }
    value->is_live = true;
    PUSH(layout->unit->arena, &layout->trail, value);
    PUSH(layout->unit->arena, &instruction->dying, value);
}

static void define(Layout *layout, IrValues variables) {
    for (size_t i = 0; i < variables.count; i++) {
        IrValue *variable = variables.items[i];
        variable->is_live = false;
        if (has_slot(layout, variable)) {
            PUSH(layout->unit->arena, &layout->free_slots, variable->slot);
        } else {
            variable->slot = NO_SLOT;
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
    if (opcode != OP_MOVE && opcode != OP_IS && opcode != OP_LOAD && opcode != OP_ALLOCATE) {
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
static void filter_trail(Layout *layout, size_t start, bool is_live) {
    size_t kept = start;
    for (size_t i = start; i < layout->trail.count; i++) {
        if (layout->trail.items[i]->is_live == is_live) {
            layout->trail.items[kept++] = layout->trail.items[i];
        }
    }
    layout->trail.count = kept;
}

static bool walk_body(Layout *layout, IrBody *body);

// Leaves on the trail the variables that only this arm makes live, and marks them as not live.
static bool walk_arm(Layout *layout, IrBody *arm) {
    size_t start = layout->trail.count;
    bool lingers = walk_body(layout, arm);
    filter_trail(layout, start, true);
    set_live(layout->trail.items + start, layout->trail.count - start, false);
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
static bool walk_arms(Layout *layout, IrBody *arms) {
    size_t start = layout->trail.count;
    bool second_lingers = walk_arm(layout, &arms[1]);
    size_t middle = layout->trail.count;
    bool first_lingers = walk_arm(layout, &arms[0]);
    IrValues second = {.items = layout->trail.items + start, .count = middle - start};
    IrValues first = {.items = layout->trail.items + middle, .count = layout->trail.count - middle};
    arms[0].dead = first_lingers ? difference(layout->unit, second, first) : (IrValues){0};
    arms[1].dead = second_lingers ? difference(layout->unit, first, second) : (IrValues){0};
    set_live(second.items, second.count, true);
    filter_trail(layout, middle, false);
    set_live(first.items, layout->trail.count - middle, true);
    return first_lingers || second_lingers;
}

static bool walk_instruction(Layout *layout, IrInstruction *instruction) {
    IrValues results = instruction->results;
    define(layout, results);
    bool lingers = instruction->opcode == OP_CALL || instruction->opcode == OP_YIELD;
    if (instruction->opcode == OP_IF) {
        lingers = walk_arms(layout, instruction->arms);
    }
    // Closures that are made together may hold each other, which is not a use.
    set_live(results.items, results.count, true);
    for (size_t i = 0; i < instruction->operands.count; i++) {
        use(layout, instruction, instruction->operands.items[i]);
    }
    set_live(results.items, results.count, false);
    return lingers;
}

// Returns whether the frame may linger: whether the body calls or yields.
static bool walk_body(Layout *layout, IrBody *body) {
    guard_check_stack();
    bool lingers = false;
    size_t first = body->code.count;
    for (size_t i = body->code.count; i-- > 0;) {
        IrInstruction *instruction = body->code.items[i];
        if (!is_useless(instruction)) {
            lingers |= walk_instruction(layout, instruction);
            body->code.items[--first] = instruction;
        }
    }
    body->code.items += first;
    body->code.capacity = body->code.count -= first;
    return lingers;
}

size_t lay_out_frame(Unit *unit, Function *function) {
    Layout layout = {.unit = unit, .function = function};
    layout.trail.items = NEW(unit->arena, IrValue *); // parts of it are addressed even while empty
    walk_body(&layout, &function->body);
    define(&layout, function->parameters);
    return layout.slot_count;
}
