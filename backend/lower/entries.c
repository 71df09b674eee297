#include "backend/lower/entries.h"

#include <assert.h>

#include "backend/lower/constants.h"

// A function that has been given `given` arguments.
typedef struct {
    Function *function;
    size_t given;
    IrValue *next; // the descriptor of the stage with one more, unless that is all of them
} Stage;

// \a… b… f site. (f a…) b…
static Function *splitting_entry(Unit *unit, size_t count, size_t first) {
    Function *entry = function_of_words(unit, "split", count + 2);
    IrValue **parameters = entry->parameters.items;
    IrValue *site = parameters[count + 1];
    IrValues early = {.items = parameters, .count = first};
    IrValues late = {.items = parameters + first, .count = count - first};
    IrInstruction *call =
        add_unknown_call(unit, &entry->body, parameters[count], FORM_CURRIED, early, site);
    IrValue *partial = result_of(unit, call);
    add_unknown_call(unit, &entry->body, partial, FORM_CURRIED, late, site)->opcode = OP_TAIL_CALL;
    return entry;
}

static IrValue *pack(Unit *unit, Function *entry, IrValue **items, size_t count) {
    IrValue *tuple = variable_in(unit, entry);
    add_tuple(unit, &entry->body, tuple, (IrValues){.items = items, .count = count});
    return tuple;
}

// \a b f. f (a, b), or the same for a list.
static Function *packing_entry(Unit *unit, Form form) {
    Function *entry = function_of_words(unit, "pack", form.count + 1);
    IrValue **parameters = entry->parameters.items;
    IrValue *packed = form.kind == FORM_TUPLE ? pack(unit, entry, parameters, form.count)
                                              : word_value(unit, MARK_UNIT);
    for (size_t i = form.count; form.kind == FORM_LIST && i-- > 0;) {
        packed = pack(unit, entry, (IrValue *[]){parameters[i], packed}, 2);
    }
    IrValues arguments = {.items = &packed, .count = 1};
    add_unknown_call(unit, &entry->body, parameters[form.count], FORM_CURRIED, arguments,
                     word_value(unit, NO_SITE))
        ->opcode = OP_TAIL_CALL;
    return entry;
}

static Function *shared_entry(Entries *entries, Form form, size_t first) {
    const size_t key[] = {form.kind, form.count, first};
    Function *entry = map_get_bytes(&entries->shared, key, sizeof key);
    if (!entry) {
        entry = form.kind == FORM_CURRIED ? splitting_entry(entries->unit, form.count, first)
                                          : packing_entry(entries->unit, form);
        map_put_bytes(entries->unit->arena, &entries->shared, key, sizeof key, entry);
    }
    return entry;
}

// For a function that takes a tuple or a list, and is given it whole.
static Function *unpacking_entry(Unit *unit, Function *function) {
    Function *entry =
        function_of_words(unit, format_string(unit->arena, "%s.unpack", function->name), 2);
    IrValue *rest = entry->parameters.items[0];
    IrValues items = {0};
    for (size_t i = 0; i < function->unpack_sites.count; i++) {
        bool is_list = function->form.kind == FORM_LIST;
        size_t length = !is_list ? function->form.count : i < function->form.count ? 2 : 0;
        IrValues parts =
            add_unpack(unit, &entry->body, rest, length, function->unpack_sites.items[i]);
        values_append(unit, &items, length, parts.items);
        rest = is_list && length ? POP(&items) : NULL;
    }
    values_append(unit, &items, function->needs.count > 0, &entry->parameters.items[1]);
    add_call_of(unit, &entry->body, OP_TAIL_CALL, code_value(unit, function), items);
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

static IrValue *load_held(Unit *unit, Stage stage, Function *entry, size_t index) {
    IrValue *closure = LAST(&entry->parameters);
    return stage.given ? add_load(unit, &entry->body, closure, TAG_FUNCTION, 1 + index) : closure;
}

static Function *holding_entry(Unit *unit, Stage stage) {
    assert(stage.next); // the last argument goes to a completing entry
    Function *entry =
        function_of_words(unit, format_string(unit->arena, "%s.hold", stage.function->name), 2);
    IrValues held = {0};
    for (size_t count = held_count(stage); held.count < count;) {
        PUSH(unit->arena, &held, load_held(unit, stage, entry, held.count));
    }
    if (holds_argument(stage.function, stage.given)) {
        PUSH(unit->arena, &held, entry->parameters.items[0]);
    }
    IrValue *partial = variable_in(unit, entry);
    if (held.count == 0) {
        partial->kind = VALUE_STATIC;
        partial->word = stage.next->word + TAG_FUNCTION;
    } else {
        IrInstruction *allocate = ADD(unit, &entry->body, OP_ALLOCATE, stage.next);
        values_append(unit, &allocate->operands, held.count, held.items);
        partial->word = TAG_FUNCTION;
        PUSH(unit->arena, &allocate->results, partial);
    }
    ADD(unit, &entry->body, OP_RETURN, partial);
    return entry;
}

static Function *completing_entry(Unit *unit, Stage stage) {
    Function *function = stage.function;
    size_t missing = function->form.count - stage.given;
    Function *entry = function_of_words(
        unit, format_string(unit->arena, "%s.complete", function->name), missing + 1);
    IrValues arguments = {0};
    for (size_t i = 0, next = holds_closure(function); i < stage.given; i++) {
        PUSH(unit->arena, &arguments,
             holds_argument(function, i) ? load_held(unit, stage, entry, next++)
                                         : word_value(unit, 0));
    }
    values_append(unit, &arguments, missing, entry->parameters.items);
    if (holds_closure(function)) {
        PUSH(unit->arena, &arguments, load_held(unit, stage, entry, 0));
    }
    add_call_of(unit, &entry->body, OP_TAIL_CALL, code_value(unit, function), arguments);
    return entry;
}

static size_t curried_arity(const Function *function) {
    return function->form.kind == FORM_CURRIED ? function->form.count : 1;
}

static Function *entry_for(Entries *entries, Stage stage, Form form) {
    Function *function = stage.function;
    size_t missing = curried_arity(function) - stage.given;
    if (stage.given == 0 && form_equal(form, function->form)) {
        return function;
    }
    if (form.kind != FORM_CURRIED) {
        return shared_entry(entries, form, 0);
    }
    if (form.count == missing) {
        return stage.given ? completing_entry(entries->unit, stage)
                           : unpacking_entry(entries->unit, function);
    }
    if (form.count == 1) {
        return holding_entry(entries->unit, stage);
    }
    return shared_entry(entries, form, form.count > missing ? missing : 1);
}

static void add_entry(Unit *unit, Function *entry) {
    entry->is_entry = true;
    add_static(unit, code_value(unit, entry));
}

static IrValue *describe_stage(Entries *entries, Stage stage) {
    Unit *unit = entries->unit;
    Function *function = stage.function;
    size_t captured = stage.given ? held_count(stage) : function->needs.count;
    IrValue *descriptor = next_static(unit, 0);
    add_static(unit, descriptor);
    add_static_word(unit, 1 + captured);
    if (function->escapes && function->form.count == 0) {
        add_entry(unit, function);
    } else if (function->escapes) {
        for (size_t i = 0; i < unit->forms.count; i++) {
            add_entry(unit, entry_for(entries, stage, unit->forms.items[i]));
        }
    }
    return descriptor;
}

IrValue *entries_describe(Entries *entries, Function *function) {
    size_t given = function->escapes && function->form.count > 0 ? curried_arity(function) : 1;
    IrValue *descriptor = NULL;
    while (given-- > 0) {
        descriptor = describe_stage(entries, (Stage){function, given, descriptor});
    }
    return descriptor;
}
