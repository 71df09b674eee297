#include "backend/lower/passes.h"

#include "backend/runtime/machine.h"
#include "support/components.h"

// Weights count instructions and their operands.
enum {
    FUNCTION_OVERHEAD = 20,
    HEAVIEST_UNROLLED = 600,
    HEAVIEST_FUNCTION = NURSERY_SLACK_WORDS, // so that its allocations all fit in the slack
    PROGRAM_BUDGET = 80000,
    UNROLLING_BUDGET = 15000, // the part of it, spent first, in which functions are unrolled
    MOST_UNROLLINGS = 3,
};

static size_t weigh(IrInstructions all) {
    size_t weight = all.count;
    for (size_t i = 0; i < all.count; i++) {
        weight += all.items[i]->operands.count;
    }
    return weight;
}

static Nodes *find_calls(Unit *unit) {
    Nodes *callees = NEW_ARRAY(unit->arena, Nodes, unit->functions.count);
    for (size_t i = 0; i < unit->functions.count; i++) {
        IrInstructions all = list_instructions(unit, unit->functions.items[i]);
        for (size_t j = 0; j < all.count; j++) {
            if (known_callee(all.items[j])) {
                PUSH(unit->arena, &callees[i], known_callee(all.items[j])->index);
            }
        }
    }
    return callees;
}

// The members of the components, or only of those that are recursive.
static void add_members(Unit *unit, Nodes *nodes, Components components, bool only_recursive) {
    for (size_t i = 0; i < components.count; i++) {
        Component component = components.items[i];
        for (size_t j = 0; j < component.members.count; j++) {
            if (component.is_cyclic || !only_recursive) {
                PUSH(unit->arena, nodes, component.members.items[j]);
            }
        }
    }
}

// Recursive functions, then what they call, then the rest.
static Nodes by_urgency(Unit *unit) {
    size_t count = unit->functions.count;
    const Nodes *callees = find_calls(unit);
    Nodes all = {0};
    for (size_t i = 0; i < count; i++) {
        PUSH(unit->arena, &all, i);
    }
    Components components = components_find(unit->arena, count, callees, all);
    Nodes order = {0};
    add_members(unit, &order, components, true);
    add_members(unit, &order, components_find(unit->arena, count, callees, order), false);
    add_members(unit, &order, components, false);
    return order;
}

// Decides how often to inline the function into itself, and returns its weight after that.
static size_t unroll(Function *function, IrInstructions all, size_t most) {
    size_t calls = 0;
    for (size_t i = 0; i < all.count; i++) {
        calls += all.items[i]->opcode == OP_CALL && known_callee(all.items[i]) == function;
    }
    size_t weight = weigh(all);
    size_t added = weight * calls;
    for (; added && weight + added <= most && function->unrollings < MOST_UNROLLINGS;
         added *= calls) {
        weight += added;
        function->unrollings++;
    }
    return weight;
}

void choose_tiers(Unit *unit) {
    size_t budget = PROGRAM_BUDGET;
    Nodes order = by_urgency(unit);
    for (size_t i = 0; i < order.count; i++) {
        Function *function = unit->functions.items[order.items[i]];
        if (function->is_native) {
            continue;
        }
        IrInstructions all = list_instructions(unit, function);
        size_t most = PROGRAM_BUDGET - budget < UNROLLING_BUDGET ? HEAVIEST_UNROLLED : 0;
        size_t cost = FUNCTION_OVERHEAD + unroll(function, all, most);
        if (cost <= HEAVIEST_FUNCTION && cost <= budget) {
            function->is_native = true;
            budget -= cost;
        }
    }
}
