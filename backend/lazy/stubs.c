// The entries that codes share.
//
// A thunk's `run` takes the thunk and an update target, which is usually the thunk itself. It loads
// what the thunk captured, turns the thunk into a black hole that points at the target, and
// computes. Its result may be another thunk, which is then run with the same target. So a chain of
// thunks in tail position takes one stack frame, and one update gives them all their value.
#include "backend/lazy/code.h"

#include "backend/lower/thunks.h"

typedef enum {
    STUB_RETURN_SELF, // a function that is given no arguments
    STUB_PARTIAL,     // a function that is given too few
    STUB_EXCESS,      // a function that is given too many
    STUB_INDIRECTION, // a thunk that has been evaluated
    STUB_FORCE,       // a thunk that has not
    STUB_UPDATE,      // not an entry: the loop over a chain of thunks
} StubKind;

typedef struct {
    StubKind kind;
    uint32_t count;  // of arguments
    uint32_t detail; // STUB_PARTIAL: a bit for each that is used; STUB_EXCESS: the arity
} Stub;

// Pieces of IR

IrValue *lazy_add_load(Unit *unit, IrBody *body, IrValue *closure, size_t index) {
    IrValue *word = add_load(unit, body, closure, TAG_FUNCTION, index);
    word->is_address = index == 0;
    return word;
}

static IrValue *add_descriptor_load(Unit *unit, IrBody *body, IrValue *closure, size_t index) {
    IrValue *word = add_load(unit, body, lazy_add_load(unit, body, closure, 0), 0, index);
    word->is_address = true;
    return word;
}

IrValue *lazy_add_entry_load(Unit *unit, IrBody *body, IrValue *closure, size_t count) {
    return add_descriptor_load(unit, body, closure, LAZY_ENTRIES + count);
}

void lazy_add_black_hole(LazyUnit *lazy, IrBody *body, const Function *run) {
    IrValue *thunk = run->parameters.items[0];
    add_store(lazy->unit, body, thunk, TAG_FUNCTION, 0, lazy->black_hole->descriptor);
    add_store(lazy->unit, body, thunk, TAG_FUNCTION, 1, run->parameters.items[1]);
}

static void add_update(LazyUnit *lazy, IrBody *body, IrValue *thunk, IrValue *value) {
    add_fill_at(lazy->unit, body, thunk, TAG_FUNCTION, 1, value);
    add_store(lazy->unit, body, thunk, TAG_FUNCTION, 0, lazy->indirection->descriptor);
}

// Calls the value with the stub's own arguments, from the one at `first` on.
static void add_tail_call(Unit *unit, IrBody *body, const Function *stub, IrValue *value,
                          size_t first) {
    size_t count = stub->parameters.count - first;
    IrValue *entry = lazy_add_entry_load(unit, body, value, count);
    IrInstruction *call = ADD(unit, body, OP_TAIL_CALL, entry, value);
    values_append(unit, &call->operands, count, ITEMS_FROM(&stub->parameters, first));
}

// The same, for a value that is known to be a function.
static void pass_to_function(Unit *unit, IrBody *body, const Function *stub, IrValue *value) {
    if (stub->parameters.count == 1) {
        ADD(unit, body, OP_RETURN, value);
    } else {
        add_tail_call(unit, body, stub, value, 1);
    }
}

// The stubs

static Function *stub_for(LazyUnit *lazy, Stub stub);

// The partial application drops the arguments that the function ignores, so they can be collected.
static void write_partial(LazyUnit *lazy, Function *stub, uint32_t used) {
    IrValues parameters = stub->parameters;
    const LazyCode *partial = lazy_partial_code(lazy, parameters.count - 1);
    IrInstruction *allocate =
        ADD(lazy->unit, &stub->body, OP_ALLOCATE, partial->descriptor, parameters.items[0]);
    for (size_t i = 1; i < parameters.count; i++) {
        PUSH(lazy->unit->arena, &allocate->operands,
             used >> (i - 1) & 1 ? parameters.items[i] : word_value(lazy->unit, 0));
    }
    IrValue *closure = result_of(lazy->unit, allocate);
    closure->word = TAG_FUNCTION;
    ADD(lazy->unit, &stub->body, OP_RETURN, closure);
}

// Calls the function with the first arguments, and its result with the rest.
static void write_excess(Unit *unit, Function *stub, size_t first) {
    IrValues early = {.items = stub->parameters.items, .count = 1 + first};
    IrValue *entry = lazy_add_entry_load(unit, &stub->body, early.items[0], first);
    IrValue *result = result_of(unit, add_call_of(unit, &stub->body, OP_CALL, entry, early));
    add_tail_call(unit, &stub->body, stub, result, 1 + first);
}

static void write_force(LazyUnit *lazy, Function *stub) {
    Unit *unit = lazy->unit;
    IrBody *body = &stub->body;
    IrValue *thunk = stub->parameters.items[0];
    IrValue *run = add_descriptor_load(unit, body, thunk, LAZY_RUN);
    IrValue *result = result_of(unit, ADD(unit, body, OP_CALL, run, thunk, thunk));
    IrBody *is_thunk = add_if(unit, body, add_descriptor_load(unit, body, result, LAZY_RUN));

    IrValue *loop = code_value(unit, stub_for(lazy, (Stub){STUB_UPDATE, 1, 0}));
    IrValue *value = result_of(unit, ADD(unit, &is_thunk[0], OP_CALL, loop, result, thunk));
    pass_to_function(unit, &is_thunk[0], stub, value);

    add_update(lazy, &is_thunk[1], thunk, result);
    pass_to_function(unit, &is_thunk[1], stub, result);
}

// It takes a result and a target, evaluates the result, and updates the target with the value.
static void write_update_loop(LazyUnit *lazy, Function *stub) {
    Unit *unit = lazy->unit;
    IrValue *again = code_value(unit, stub);
    IrValue *result = stub->parameters.items[0];
    IrValue *target = stub->parameters.items[1];
    IrValue *run = add_descriptor_load(unit, &stub->body, result, LAZY_RUN);
    IrBody *is_thunk = add_if(unit, &stub->body, run);
    add_update(lazy, &is_thunk[1], target, result);
    ADD(unit, &is_thunk[1], OP_RETURN, result);

    IrValue *second = lazy_add_load(unit, is_thunk, result, 1);
    IrValue *has_run =
        add_compute(unit, is_thunk, OPERATION_EQUAL, run, word_value(unit, LAZY_HAS_RUN));
    IrBody *is_indirection = add_if(unit, is_thunk, has_run);
    add_update(lazy, &is_indirection[0], target, second);
    ADD(unit, &is_indirection[0], OP_RETURN, second);

    // `run` stores the target in this word with no write barrier, so it is recorded here.
    add_fill_at(unit, &is_indirection[1], result, TAG_FUNCTION, 1, second);
    IrValue *next = result_of(unit, ADD(unit, &is_indirection[1], OP_CALL, run, result, target));
    ADD(unit, &is_indirection[1], OP_TAIL_CALL, again, next, target);
}

// The collector may have replaced a target that is done by its value.
void lazy_write_black_hole(LazyUnit *lazy) {
    Unit *unit = lazy->unit;
    IrBody *body = &lazy->black_hole->run->body;
    IrValue *target = lazy_add_load(unit, body, lazy->black_hole->run->parameters.items[0], 1);
    IrValue *descriptor = lazy_add_load(unit, body, target, 0);
    IrBody *is_running =
        add_if(unit, body,
               add_compute(unit, body, OPERATION_EQUAL, descriptor, lazy->black_hole->descriptor));
    add_endless_failure(unit, &is_running[0]);
    ADD(unit, &is_running[1], OP_RETURN, target);
}

static Function *stub_for(LazyUnit *lazy, Stub stub) {
    static const char *const names[] = {[STUB_RETURN_SELF] = "return_self",
                                        [STUB_PARTIAL] = "partial_application",
                                        [STUB_EXCESS] = "excess_arguments",
                                        [STUB_INDIRECTION] = "indirection",
                                        [STUB_FORCE] = "force",
                                        [STUB_UPDATE] = "update"};
    Function *function = map_get_bytes(&lazy->stubs, &stub, sizeof stub);
    if (function) {
        return function;
    }
    function = function_of_words(lazy->unit, names[stub.kind], 1 + stub.count);
    map_put_bytes(lazy->arena, &lazy->stubs, &stub, sizeof stub, function);
    IrBody *body = &function->body;
    IrValue *closure = function->parameters.items[0];
    switch (stub.kind) {
    case STUB_RETURN_SELF:
        ADD(lazy->unit, body, OP_RETURN, closure);
        break;
    case STUB_PARTIAL:
        write_partial(lazy, function, stub.detail);
        break;
    case STUB_EXCESS:
        write_excess(lazy->unit, function, stub.detail);
        break;
    case STUB_INDIRECTION:
        add_tail_call(lazy->unit, body, function, lazy_add_load(lazy->unit, body, closure, 1), 1);
        break;
    case STUB_FORCE:
        write_force(lazy, function);
        break;
    case STUB_UPDATE:
        write_update_loop(lazy, function);
    }
    return function;
}

// A bit for each of the first parameters that the code mentions.
static uint32_t used_parameters(const LazyCode *code, size_t count) {
    uint32_t used = 0;
    for (size_t i = 0; i < code->body.count; i++) {
        LazyOperands operands = code->body.items[i].operands;
        for (size_t j = 0; j < operands.count; j++) {
            LazyOperand operand = operands.items[j];
            used |=
                operand.kind == OPERAND_LOCAL && operand.index < count ? 1U << operand.index : 0;
        }
    }
    return used;
}

Function *lazy_stub(LazyUnit *lazy, const LazyCode *code, size_t count) {
    Stub stub = {.count = (uint32_t)count};
    if (code->arity == 0) {
        stub.kind = code == lazy->indirection ? STUB_INDIRECTION : STUB_FORCE;
    } else if (count == 0) {
        stub.kind = STUB_RETURN_SELF;
    } else {
        stub.kind = count < code->arity ? STUB_PARTIAL : STUB_EXCESS;
        stub.detail = count < code->arity ? used_parameters(code, count) : code->arity;
    }
    return stub_for(lazy, stub);
}
