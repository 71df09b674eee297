#include "backend/lower/ir.h"

#include "core/guard.h"

Function *function_new(Unit *unit, const char *name) {
    Function *function = NEW(unit->arena, Function);
    function->name = name;
    function->index = unit->functions.count;
    PUSH(unit->arena, &unit->functions, function);
    return function;
}

static Value *value_new(Unit *unit, Value value) {
    value.slot = NO_SLOT;
    return arena_copy(unit->arena, &value, 1, sizeof value);
}

Value *variable_in(Unit *unit, Function *owner) {
    return value_new(unit, (Value){.kind = VALUE_VARIABLE, .owner = owner});
}

Value *word_value(Unit *unit, Word word) {
    return value_new(unit, (Value){.kind = VALUE_WORD, .word = word});
}

Value *code_value(Unit *unit, Function *function) {
    return value_new(unit, (Value){.kind = VALUE_CODE, .function = function});
}

void values_append(Unit *unit, Values *values, size_t count, Value *const *items) {
    for (size_t i = 0; i < count; i++) {
        PUSH(unit->arena, values, items[i]);
    }
}

Instruction *body_add(Unit *unit, Body *body, Opcode opcode, size_t count, Value *const *operands) {
    Instruction *instruction = NEW(unit->arena, Instruction);
    instruction->opcode = opcode;
    values_append(unit, &instruction->operands, count, operands);
    PUSH(unit->arena, &body->code, instruction);
    return instruction;
}

unsigned tuple_tag(size_t length) {
    return length == 2 ? TAG_PAIR : TAG_BOXED;
}

size_t tuple_first_item(size_t length) {
    return length == 2 ? 0 : 1;
}

unsigned closure_tag(const Function *function) {
    return function->form.count > 0 ? TAG_FUNCTION : TAG_BOXED;
}

void add_load(Unit *unit, Body *body, Value *result, Value *object, unsigned tag, size_t index) {
    Instruction *load = ADD(unit, body, OP_LOAD, object);
    load->offset = (int)(index * sizeof(Word)) - (int)tag;
    PUSH(unit->arena, &load->results, result);
}

void add_tuple(Unit *unit, Body *body, Value *result, Values items) {
    Instruction *allocate = body_add(unit, body, OP_ALLOCATE, 0, NULL);
    allocate->is_tuple = true;
    if (tuple_first_item(items.count)) {
        Word header = marked_word(MARK_TUPLE, (int64_t)items.count);
        PUSH(unit->arena, &allocate->operands, word_value(unit, header));
    }
    values_append(unit, &allocate->operands, items.count, items.items);
    result->word = tuple_tag(items.count);
    PUSH(unit->arena, &allocate->results, result);
}

Values add_unpack(Unit *unit, Body *body, Value *tuple, size_t length, Value *site) {
    ADD(unit, body, OP_EXPECT, tuple, site)->test = (Test){SHAPE_TUPLE, length};
    Values items = {0};
    for (size_t i = 0; i < length; i++) {
        PUSH(unit->arena, &items, variable_in(unit, NULL));
        add_load(unit, body, LAST(&items), tuple, tuple_tag(length), tuple_first_item(length) + i);
    }
    return items;
}

// A curried call may be split into any shorter ones, so those forms are added too.
static size_t form_index(Unit *unit, Form form) {
    if (form.kind == FORM_CURRIED && form.count > 1) {
        form_index(unit, (Form){FORM_CURRIED, form.count - 1});
    }
    for (size_t i = 0; i < unit->forms.count; i++) {
        if (form_equal(unit->forms.items[i], form)) {
            return i;
        }
    }
    PUSH(unit->arena, &unit->forms, form);
    return unit->forms.count - 1;
}

Instruction *add_unknown_call(Unit *unit, Body *body, Value *closure, FormKind kind,
                              Values arguments, Value *site) {
    bool is_thunk = arguments.count == 0;
    Test test = {.kind = is_thunk ? SHAPE_THUNK : SHAPE_FUNCTION};
    ADD(unit, body, OP_EXPECT, closure, site)->test = test;

    Value *descriptor = variable_in(unit, NULL);
    Value *code = variable_in(unit, NULL);
    size_t entry = is_thunk ? 0 : form_index(unit, (Form){kind, arguments.count});
    add_load(unit, body, descriptor, closure, is_thunk ? TAG_BOXED : TAG_FUNCTION, 0);
    add_load(unit, body, code, descriptor, 0, DESCRIPTOR_ENTRIES + ENTRY_WORDS * entry);

    Instruction *call = ADD(unit, body, OP_CALL, code);
    values_append(unit, &call->operands, arguments.count, arguments.items);
    PUSH(unit->arena, &call->operands, closure);
    if (kind == FORM_CURRIED && arguments.count > 1) {
        PUSH(unit->arena, &call->operands, site);
    }
    return call;
}

void mark_objects(const Instruction *allocate) {
    for (size_t i = 0; i < allocate->results.count; i++) {
        allocate->results.items[i]->marker = allocate;
    }
}

Function *known_callee(const Instruction *instruction) {
    bool is_call = instruction->opcode == OP_CALL || instruction->opcode == OP_TAIL_CALL;
    return is_call ? instruction->operands.items[0]->function : NULL;
}

static void list_body(Unit *unit, const Body *body) {
    guard_check_stack();
    for (size_t i = 0; i < body->code.count; i++) {
        Instruction *instruction = body->code.items[i];
        PUSH(unit->arena, &unit->listed, instruction);
        if (instruction->opcode == OP_IF) {
            list_body(unit, &instruction->arms[0]);
            list_body(unit, &instruction->arms[1]);
        }
    }
}

Instructions list_instructions(Unit *unit, const Function *function) {
    unit->listed.count = 0;
    list_body(unit, &function->body);
    return unit->listed;
}
