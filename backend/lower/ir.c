#include "backend/lower/ir.h"

#include "support/guard.h"

Function *function_new(Unit *unit, const char *name) {
    Function *function = NEW(unit->arena, Function);
    function->name = name;
    function->index = unit->functions.count;
    PUSH(unit->arena, &unit->functions, function);
    return function;
}

static IrValue *value_new(Unit *unit, IrValue value) {
    value.number = NO_SLOT;
    return arena_copy(unit->arena, &value, 1, sizeof value);
}

IrValue *variable_in(Unit *unit, Function *owner) {
    return value_new(unit, (IrValue){.kind = VALUE_VARIABLE, .owner = owner});
}

IrValue *word_value(Unit *unit, Word word) {
    return value_new(unit, (IrValue){.kind = VALUE_WORD, .word = word});
}

IrValue *code_value(Unit *unit, Function *function) {
    return value_new(unit, (IrValue){.kind = VALUE_CODE, .function = function});
}

void values_append(Unit *unit, IrValues *values, size_t count, IrValue *const *items) {
    for (size_t i = 0; i < count; i++) {
        PUSH(unit->arena, values, items[i]);
    }
}

IrInstruction *body_add(Unit *unit, IrBody *body, Opcode opcode, size_t count,
                        IrValue *const *operands) {
    IrInstruction *instruction = NEW(unit->arena, IrInstruction);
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

IrInstruction *add_call_of(Unit *unit, IrBody *body, Opcode opcode, IrValue *code,
                           IrValues arguments) {
    IrInstruction *call = ADD(unit, body, opcode, code);
    values_append(unit, &call->operands, arguments.count, arguments.items);
    return call;
}

IrInstruction *add_branch(Unit *unit, IrBody *body, IrValue *condition, IrValue *site) {
    IrInstruction *branch = ADD(unit, body, OP_IF, condition, site);
    branch->arms = NEW_ARRAY(unit->arena, IrBody, 2);
    return branch;
}

void add_tuple(Unit *unit, IrBody *body, IrValue *result, IrValues items) {
    IrInstruction *allocate = body_add(unit, body, OP_ALLOCATE, 0, NULL);
    allocate->is_tuple = true;
    if (tuple_first_item(items.count)) {
        Word header = marked_word(MARK_TUPLE, (int64_t)items.count);
        PUSH(unit->arena, &allocate->operands, word_value(unit, header));
    }
    values_append(unit, &allocate->operands, items.count, items.items);
    result->word = tuple_tag(items.count);
    PUSH(unit->arena, &allocate->results, result);
}

Function *function_of_words(Unit *unit, const char *name, size_t parameter_count) {
    Function *function = function_new(unit, name);
    for (size_t i = 0; i < parameter_count; i++) {
        PUSH(unit->arena, &function->parameters, variable_in(unit, function));
    }
    return function;
}

IrValue *result_of(Unit *unit, IrInstruction *instruction) {
    PUSH(unit->arena, &instruction->results, variable_in(unit, NULL));
    return LAST(&instruction->results);
}

IrValue *add_load(Unit *unit, IrBody *body, IrValue *object, unsigned tag, size_t index) {
    IrInstruction *load = ADD(unit, body, OP_LOAD, object);
    load->offset = (int)(index * sizeof(Word)) - (int)tag;
    return result_of(unit, load);
}

IrValue *add_compute(Unit *unit, IrBody *body, Operation operation, IrValue *left, IrValue *right) {
    IrInstruction *compute = ADD(unit, body, OP_COMPUTE, left, right, word_value(unit, NO_SITE));
    compute->operation = operation;
    return result_of(unit, compute);
}

IrBody *add_if(Unit *unit, IrBody *body, IrValue *condition) {
    return add_branch(unit, body, condition, word_value(unit, NO_SITE))->arms;
}

void add_store(Unit *unit, IrBody *body, IrValue *object, unsigned tag, size_t index,
               IrValue *value) {
    ADD(unit, body, OP_STORE, object, value)->offset = (int)(index * sizeof(Word)) - (int)tag;
}

void add_fill_at(Unit *unit, IrBody *body, IrValue *object, unsigned tag, size_t index,
                 IrValue *value) {
    ADD(unit, body, OP_FILL, object, word_value(unit, index * sizeof(Word) + TAG_PAIR - tag),
        value);
}

IrValues add_unpack(Unit *unit, IrBody *body, IrValue *tuple, size_t length, IrValue *site) {
    ADD(unit, body, OP_EXPECT, tuple, site)->test = (Test){SHAPE_TUPLE, length};
    IrValues items = {0};
    for (size_t i = 0; i < length; i++) {
        PUSH(unit->arena, &items,
             add_load(unit, body, tuple, tuple_tag(length), tuple_first_item(length) + i));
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

IrInstruction *add_unknown_call(Unit *unit, IrBody *body, IrValue *closure, FormKind kind,
                                IrValues arguments, IrValue *site) {
    bool is_thunk = arguments.count == 0;
    Test test = {.kind = is_thunk ? SHAPE_THUNK : SHAPE_FUNCTION};
    ADD(unit, body, OP_EXPECT, closure, site)->test = test;

    size_t entry = is_thunk ? 0 : form_index(unit, (Form){kind, arguments.count});
    IrValue *descriptor = add_load(unit, body, closure, is_thunk ? TAG_BOXED : TAG_FUNCTION, 0);
    IrValue *code = add_load(unit, body, descriptor, 0, DESCRIPTOR_ENTRIES + entry);

    IrInstruction *call = add_call_of(unit, body, OP_CALL, code, arguments);
    PUSH(unit->arena, &call->operands, closure);
    if (kind == FORM_CURRIED && arguments.count > 1) {
        PUSH(unit->arena, &call->operands, site);
    }
    return call;
}

void mark_objects(const IrInstruction *allocate) {
    for (size_t i = 0; i < allocate->results.count; i++) {
        allocate->results.items[i]->marker = allocate;
    }
}

Function *known_callee(const IrInstruction *instruction) {
    return is_call(instruction) ? instruction->operands.items[0]->function : NULL;
}

bool feeds(const IrInstruction *instruction, const IrInstruction *next) {
    IrValues results = instruction->results;
    size_t taken = next->opcode == OP_IF ? 1 : next->opcode == OP_YIELD ? next->operands.count : 0;
    bool matches = taken > 0 && results.count == taken && next->dying.count == taken;
    for (size_t i = 0; matches && i < taken; i++) {
        matches = results.items[i] == next->operands.items[i];
    }
    return matches;
}

static void list_body(Unit *unit, const IrBody *body) {
    guard_check_stack();
    for (size_t i = 0; i < body->code.count; i++) {
        IrInstruction *instruction = body->code.items[i];
        PUSH(unit->arena, &unit->listed, instruction);
        if (instruction->opcode == OP_IF) {
            list_body(unit, &instruction->arms[0]);
            list_body(unit, &instruction->arms[1]);
        }
    }
}

IrInstructions list_instructions(Unit *unit, const Function *function) {
    unit->listed.count = 0;
    list_body(unit, &function->body);
    return unit->listed;
}
