#include "backend/lower/passes.h"

#include "backend/runtime/machine.h"
#include "support/components.h"

// Weights count instructions and their operands.
enum {
    FUNCTION_OVERHEAD = 20,
    HEAVIEST_UNROLLED = 600,
    HEAVIEST_FUNCTION = NURSERY_SLACK_WORDS, // so that its allocations all fit in the slack
    MOST_LIVE = 48,                          // each checkpoint takes code in proportion
    PROGRAM_BUDGET = 40000,
    UNROLLING_BUDGET = 15000, // the part of it, spent first, in which functions are unrolled
    MOST_UNROLLINGS = 3,
    MOST_NAMED = 8, // by describe_tiers, for each reason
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

static bool passes_too_many(const Function *function, IrInstructions all) {
    for (size_t i = 0; i < all.count; i++) {
        if (is_call(all.items[i]) && all.items[i]->operands.count - 1 > MOST_OPTIMIZED_ARGUMENTS) {
            return true;
        }
    }
    return function->parameters.count > MOST_OPTIMIZED_ARGUMENTS;
}

// `most_unrolled` is the weight up to which it may be unrolled.
static void choose(Unit *unit, Function *function, size_t *budget, size_t most_unrolled) {
    size_t live = find_liveness(unit, function);
    IrInstructions all = list_instructions(unit, function);
    size_t cost = FUNCTION_OVERHEAD + unroll(function, all, most_unrolled);
    function->tier = cost > HEAVIEST_FUNCTION                             ? TIER_TOO_LONG
                     : live > MOST_LIVE || passes_too_many(function, all) ? TIER_TOO_WIDE
                     : cost > *budget                                     ? TIER_OVER_BUDGET
                                                                          : TIER_OPTIMIZED;
    *budget -= is_optimized(function) ? cost : 0;
}

void choose_tiers(Unit *unit) {
    size_t budget = PROGRAM_BUDGET;
    bool *is_chosen = NEW_ARRAY(unit->arena, bool, unit->functions.count);
    is_chosen[0] = true;
    unit->functions.items[0]->tier = TIER_RUNS_ONCE;
    Nodes order = by_urgency(unit);
    for (size_t i = 0; i < order.count; i++) {
        if (!is_chosen[order.items[i]]) {
            is_chosen[order.items[i]] = true;
            choose(unit, unit->functions.items[order.items[i]], &budget,
                   PROGRAM_BUDGET - budget < UNROLLING_BUDGET ? HEAVIEST_UNROLLED : 0);
        }
    }
}

// Adds the names of the first few that have the tier, and returns how many have it.
static size_t list_names(Text *names, const Unit *unit, Tier tier) {
    size_t count = 0;
    for (size_t i = 0; i < unit->functions.count; i++) {
        const Function *function = unit->functions.items[i];
        if (function->tier == tier && count++ < MOST_NAMED) {
            text_format(names, "%s%s", count > 1 ? ", " : "", function->name);
        }
    }
    if (count > MOST_NAMED) {
        text_format(names, " and %zu more", count - MOST_NAMED);
    }
    return count;
}

const char *describe_tiers(Arena *arena, const Unit *unit) {
    static const char *const reasons[] = {
        [TIER_OVER_BUDGET] = "the program's budget for LLVM was spent",
        [TIER_NOT_WANTED] = "as asked",
        [TIER_LAZY] = "lazy code gains little from LLVM",
        [TIER_RUNS_ONCE] = "it runs once",
        [TIER_TOO_LONG] = "too long for LLVM",
        [TIER_TOO_WIDE] = "too many values are live at once",
    };
    Text text = {.arena = arena};
    text_format(&text, "native code for all %zu functions, of which LLVM optimized %zu\n",
                unit->functions.count, list_names(&(Text){.arena = arena}, unit, TIER_OPTIMIZED));
    for (Tier tier = 0; tier < LENGTH(reasons); tier++) {
        Text names = {.arena = arena};
        if (list_names(&names, unit, tier)) {
            text_format(&text, "  baseline code for %s: %s\n", text_string(&names), reasons[tier]);
        }
    }
    return text_string(&text);
}
