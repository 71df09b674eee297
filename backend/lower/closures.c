#include "backend/lower/passes.h"

#include "backend/lower/entries.h"
#include "support/guard.h"

enum { MOST_LIFTED_PARAMETERS = 12, MOST_LIFTING_ROUNDS = 16 };

static bool is_static(const Function *function) {
    return function->free.count == 0;
}

// Free variables. A closure counts as one only once it proves not to be static, so the work is in
// proportion to what is really captured.

static void spread(Unit *unit, IrValue *variable, IrValues *pending) {
    for (size_t i = 0; i < variable->users.count; i++) {
        Function *user = variable->users.items[i];
        for (; user != variable->owner; user = user->parent) {
            if (is_static(user)) {
                PUSH(unit->arena, pending, user->closure);
            } else if (LAST(&user->free) == variable) {
                break;
            }
            PUSH(unit->arena, &user->free, variable);
        }
    }
}

static void note_uses(Unit *unit, const IrInstruction *instruction, IrValues *pending) {
    for (size_t i = known_callee(instruction) ? 1 : 0; i < instruction->operands.count; i++) {
        if (instruction->operands.items[i]->function) {
            instruction->operands.items[i]->function->escapes = true;
        }
    }
    if (instruction->opcode != OP_CLOSURES) {
        values_append(unit, pending, instruction->results.count, instruction->results.items);
    }
}

static void find_free_variables(Unit *unit) {
    IrValues pending = {0};
    for (size_t i = 0; i < unit->functions.count; i++) {
        Function *function = unit->functions.items[i];
        values_append(unit, &pending, function->parameters.count, function->parameters.items);
        IrInstructions all = list_instructions(unit, function);
        for (size_t j = 0; j < all.count; j++) {
            note_uses(unit, all.items[j], &pending);
        }
    }
    for (size_t i = 0; i < pending.count; i++) {
        spread(unit, pending.items[i], &pending);
    }
}

// Lifting

static void add_need(Unit *unit, const Function *function, IrValues *needs, IrValue *value,
                     const void *marker) {
    if (value->marker != marker && value != function->closure) {
        value->marker = marker;
        PUSH(unit->arena, needs, value);
    }
}

// Its free variables, with each lifted function replaced by what that needs.
static IrValues find_needs(Unit *unit, const Function *function) {
    const void *marker = NEW(unit->arena, char);
    IrValues needs = {0};
    for (size_t i = 0; i < function->free.count; i++) {
        IrValue *variable = function->free.items[i];
        const Function *callee = variable->function;
        if (!callee || !callee->is_lifted) {
            add_need(unit, function, &needs, variable, marker);
            continue;
        }
        for (size_t j = 0; j < callee->needs.count; j++) {
            add_need(unit, function, &needs, callee->needs.items[j], marker);
        }
    }
    return needs;
}

// The needs of a group's lifted functions depend on each other. Fails if they grow too many.
static bool settle_needs(Unit *unit, IrValues group) {
    for (size_t round = 0; round < MOST_LIFTING_ROUNDS; round++) {
        bool grew = false;
        for (size_t i = 0; i < group.count; i++) {
            Function *function = group.items[i]->function;
            if (!function->is_lifted) {
                continue;
            }
            IrValues needs = find_needs(unit, function);
            if (function->form.count + needs.count > MOST_LIFTED_PARAMETERS) {
                return false;
            }
            grew |= needs.count > function->needs.count;
            function->needs = needs;
        }
        if (!grew) {
            return true;
        }
    }
    return false;
}

static void choose_representations(Unit *unit, IrValues group) {
    for (size_t i = 0; i < group.count; i++) {
        Function *function = group.items[i]->function;
        function->is_lifted = !function->escapes;
    }
    bool can_lift = settle_needs(unit, group);
    for (size_t i = 0; i < group.count; i++) {
        Function *function = group.items[i]->function;
        function->is_lifted &= can_lift || is_static(function);
    }
    for (size_t i = 0; i < group.count; i++) {
        Function *function = group.items[i]->function;
        if (!function->is_lifted) {
            function->needs = find_needs(unit, function);
        }
    }
}

// Rewriting

static void make_static(Entries *entries, Function *function) {
    IrValue *descriptor = entries_describe(entries, function);
    function->closure->kind = VALUE_STATIC;
    function->closure->word = descriptor->word + closure_tag(function);
}

static void allocate_group(Entries *entries, IrInstruction *instruction) {
    Unit *unit = entries->unit;
    IrValues group = instruction->results;
    choose_representations(unit, group);
    *instruction = (IrInstruction){.opcode = OP_ALLOCATE};
    for (size_t i = 0; i < group.count; i++) {
        Function *function = group.items[i]->function;
        if (function->is_lifted) {
            continue;
        }
        if (is_static(function)) {
            make_static(entries, function);
            continue;
        }
        IrValues *words = &instruction->operands;
        function->closure->word = words->count * sizeof(Word) + closure_tag(function);
        PUSH(unit->arena, &instruction->results, function->closure);
        PUSH(unit->arena, words, entries_describe(entries, function));
        values_append(unit, words, function->needs.count, function->needs.items);
    }
}

// What the function takes after the arguments that the source gives it.
static void append_extras(Unit *unit, IrValues *values, const Function *function) {
    if (function->is_lifted) {
        values_append(unit, values, function->needs.count, function->needs.items);
    } else if (!is_static(function)) {
        PUSH(unit->arena, values, function->closure);
    }
}

// The loads define the very variables that the body mentions.
static void load_captured(Unit *unit, Function *function) {
    IrBody body = {0};
    for (size_t i = 0; i < function->needs.count; i++) {
        add_load(unit, &body, function->closure, closure_tag(function), 1 + i);
        LAST(&body.code)->results.items[0] = function->needs.items[i];
    }
    for (size_t i = 0; i < function->body.code.count; i++) {
        PUSH(unit->arena, &body.code, function->body.code.items[i]);
    }
    function->body = body;
}

static void convert_function(Entries *entries, Function *function) {
    Unit *unit = entries->unit;
    IrInstructions all = list_instructions(unit, function);
    for (size_t i = 0; i < all.count; i++) {
        IrInstruction *instruction = all.items[i];
        Function *callee = known_callee(instruction);
        if (callee) {
            instruction->operands.items[0] = code_value(unit, callee);
            append_extras(unit, &instruction->operands, callee);
        } else if (instruction->opcode == OP_CLOSURES) {
            allocate_group(entries, instruction);
        }
    }
    append_extras(unit, &function->parameters, function);
    if (!function->is_lifted) {
        load_captured(unit, function);
    }
}

void convert_closures(Unit *unit) {
    find_free_variables(unit);
    size_t count = unit->functions.count; // entries come after these, and need no converting
    Entries entries = {.unit = unit};
    make_static(&entries, unit->functions.items[0]);
    for (size_t i = 0; i < count; i++) {
        convert_function(&entries, unit->functions.items[i]);
    }
}
