#include "backend/lower/entries.h"

#include "backend/lower/constants.h"

// A function that has been given `given` arguments.
typedef struct {
    Function *function;
    size_t given;
    Value *next; // the descriptor of the stage with one more, unless that is all of them
} Stage;

static Function *entry_new(Unit *unit, const char *name, size_t parameters) {
    Function *entry = function_new(unit, name);
    for (size_t i = 0; i < parameters; i++) {
        PUSH(unit->arena, &entry->parameters, variable_in(unit, entry));
    }
    return entry;
}

// \a… b… f site. (f a…) b…
static Function *splitter(Entries *entries, size_t count, size_t first) {
    Unit *unit = entries->unit;
    const size_t key[] = {count, first};
    Function *entry = map_get_bytes(&entries->splitters, key, sizeof key);
    if (entry) {
        return entry;
    }
    entry = entry_new(unit, "apply", count + 2);
    map_put_bytes(unit->arena, &entries->splitters, key, sizeof key, entry);
    Value **parameters = entry->parameters.items;
    Value *site = parameters[count + 1];
    Value *partial = variable_in(unit, entry);
    Values early = {.items = parameters, .count = first};
    Values late = {.items = parameters + first, .count = count - first};
    Instruction *call = add_unknown_call(unit, &entry->body, parameters[count], early, site);
    PUSH(unit->arena, &call->results, partial);
    add_unknown_call(unit, &entry->body, partial, late, site)->opcode = OP_TAIL_CALL;
    return entry;
}

// A partial application holds the function's closure unless that is static, and then the arguments
// that the function does not ignore.

static bool holds_closure(const Function *function) {
    return function->needs.count > 0;
}

static bool holds_argument(const Function *function, size_t index) {
    return function->parameters.items[index]->mentions > 0;
}

static size_t held_count(Stage stage) {
    size_t count = holds_closure(stage.function);
    for (size_t i = 0; i < stage.given; i++) {
        count += holds_argument(stage.function, i);
    }
    return count;
}

static Values load_held(Unit *unit, Stage stage, Function *entry) {
    Value *closure = LAST(&entry->parameters);
    Values held = {0};
    for (size_t i = 0, count = held_count(stage); i < count; i++) {
        PUSH(unit->arena, &held, stage.given ? variable_in(unit, entry) : closure);
        if (stage.given) {
            add_load(unit, &entry->body, LAST(&held), closure, TAG_FUNCTION, 1 + i);
        }
    }
    return held;
}

static Function *holding_entry(Unit *unit, Stage stage) {
    Function *entry =
        entry_new(unit, format_string(unit->arena, "%s.hold", stage.function->name), 2);
    Values held = load_held(unit, stage, entry);
    if (holds_argument(stage.function, stage.given)) {
        PUSH(unit->arena, &held, entry->parameters.items[0]);
    }
    Value *partial = variable_in(unit, entry);
    if (held.count == 0) {
        partial->kind = VALUE_STATIC;
        partial->word = stage.next->word + TAG_FUNCTION;
    } else {
        Instruction *allocate = ADD(unit, &entry->body, OP_ALLOCATE, stage.next);
        values_append(unit, &allocate->operands, held.count, held.items);
        partial->word = TAG_FUNCTION;
        PUSH(unit->arena, &allocate->results, partial);
    }
    ADD(unit, &entry->body, OP_RETURN, partial);
    return entry;
}

static Function *completing_entry(Unit *unit, Stage stage) {
    Function *function = stage.function;
    size_t missing = function->arity - stage.given;
    Function *entry =
        entry_new(unit, format_string(unit->arena, "%s.complete", function->name), missing + 1);
    Values held = load_held(unit, stage, entry);
    Instruction *call = ADD(unit, &entry->body, OP_TAIL_CALL, code_value(unit, function));
    for (size_t i = 0, next = holds_closure(function); i < stage.given; i++) {
        PUSH(unit->arena, &call->operands,
             holds_argument(function, i) ? held.items[next++] : word_value(unit, 0));
    }
    values_append(unit, &call->operands, missing, entry->parameters.items);
    values_append(unit, &call->operands, holds_closure(function), held.items);
    return entry;
}

static Function *entry_for(Entries *entries, Stage stage, size_t count) {
    size_t missing = stage.function->arity - stage.given;
    if (count == missing) {
        return stage.given ? completing_entry(entries->unit, stage) : stage.function;
    }
    if (count == 1) {
        return holding_entry(entries->unit, stage);
    }
    return splitter(entries, count, count > missing ? missing : 1);
}

static void add_entry(Unit *unit, Function *entry) {
    entry->is_entry = true;
    PUSH(unit->arena, &unit->statics, code_value(unit, entry));
}

static Value *describe_stage(Entries *entries, Stage stage) {
    Unit *unit = entries->unit;
    Function *function = stage.function;
    size_t captured = stage.given ? held_count(stage) : function->needs.count;
    Value *descriptor = next_static(unit, 0);
    PUSH(unit->arena, &unit->statics, descriptor);
    PUSH(unit->arena, &unit->statics, word_value(unit, 1 + captured));
    if (function->escapes && function->arity == 0) {
        add_entry(unit, function);
    } else if (function->escapes) {
        for (size_t count = 1; count <= unit->widest_call; count++) {
            add_entry(unit, entry_for(entries, stage, count));
        }
    }
    return descriptor;
}

Value *entries_describe(Entries *entries, Function *function) {
    size_t given = function->escapes && function->arity > 0 ? function->arity : 1;
    Value *descriptor = NULL;
    while (given-- > 0) {
        descriptor = describe_stage(entries, (Stage){function, given, descriptor});
    }
    return descriptor;
}
