#include "validate/proof/value.h"

#include "validate/proof/code.h"

// A step takes about as long as one instruction of the runner.
enum { STEPS_PER_VALUE = 2, STEPS_PER_POLL = 4000, MOST_BYTES = 1 << 30 };

void values_spend(Values *values, uint64_t steps) {
    values->algebra.work += steps;
}

bool values_exhausted(Values *values) {
    uint64_t steps = values->algebra.work;
    if (steps >= values->next_poll && !values->stopped) {
        values->next_poll = steps + STEPS_PER_POLL;
        values->stopped = arena_bytes(values->arena) > MOST_BYTES ||
                          (values->should_stop && values->should_stop(values->data));
    }
    return values->stopped || steps > values->step_limit;
}

static const Value *make(Values *values, Value value) {
    uint64_t size = 1;
    for (size_t i = 0; i < value.count; i++) {
        value.ground &= value.items[i]->ground;
        value.undefined |= value.items[i]->undefined;
        size += value.items[i]->size;
    }
    value.size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    value.items = arena_copy(values->arena, value.items, value.count, sizeof *value.items);
    values_spend(values, STEPS_PER_VALUE);
    return arena_copy(values->arena, &value, 1, sizeof value);
}

static const Value *intern(Values *values, Map *map, const void *key, size_t length, Value model) {
    const Value *value = map_get_bytes(map, key, length);
    if (!value) {
        value = make(values, model);
        map_put_bytes(values->arena, map, key, length, value);
    }
    return value;
}

const Value *value_number(Values *values, ValueKind kind, const Polynomial *number) {
    Map *map = &values->numbers[kind == VALUE_ATOM];
    const Value *value = map_get(map, number);
    if (!value) {
        value = make(values, (Value){.kind = kind, .ground = !number->count, .number = number});
        map_put(values->arena, map, number, value);
    }
    return value;
}

const Value *value_atom(Values *values, const char *name) {
    const Value *atom = map_get_string(&values->atoms, name);
    if (!atom) {
        Integer number = integer_from_int64(values->arena, (int64_t)values->atoms.count);
        atom = value_number(values, VALUE_ATOM, polynomial_constant(&values->algebra, number));
        map_put_string(values->arena, &values->atoms, name, atom);
    }
    return atom;
}

const Value *value_tuple(Values *values, size_t count, const Value *const *items) {
    values_spend(values, count);
    Value tuple = {.kind = VALUE_TUPLE, .ground = true, .count = count, .items = items};
    return intern(values, &values->tuples, items, count * sizeof *items, tuple);
}

const Value *value_pair(Values *values, const Value *first, const Value *second) {
    return value_tuple(values, 2, (const Value *[]){first, second});
}

const Value *value_unit(Values *values) {
    return value_tuple(values, 0, NULL);
}

const Value *value_closure(Values *values, const Code *code, const Value *captured) {
    const void *key[] = {code, captured};
    Value closure = {VALUE_CLOSURE, .ground = true,     .undefined = code->undefined,
                     .count = 1,    .items = &captured, .code = code};
    return intern(values, &values->closures, key, sizeof key, closure);
}

const Value *value_rebuild(Values *values, const Value *model, const Value *const *items) {
    return model->kind == VALUE_CLOSURE ? value_closure(values, model->code, items[0])
                                        : value_tuple(values, model->count, items);
}

bool value_same_constructor(const Value *a, const Value *b) {
    return a->kind == b->kind && a->count == b->count &&
           (a->kind == VALUE_TUPLE || (a->kind == VALUE_CLOSURE && a->code == b->code));
}

static Value next_unknown(Values *values, const Domain *domain) {
    return (Value){.kind = VALUE_UNKNOWN, .id = values->unknowns++, .domain = domain};
}

const Value *value_fresh(Values *values, const Domain *domain) {
    return make(values, next_unknown(values, domain));
}

const Value *value_hole(Values *values, size_t index, const Domain *domain) {
    uintptr_t key[] = {index, (uintptr_t)domain};
    return intern(values, &values->holes, key, sizeof key, next_unknown(values, domain));
}

const Value *value_as_number(Values *values, const Value *unknown, ValueKind kind) {
    size_t number = 2 * unknown->id + (kind == VALUE_ATOM);
    return value_number(values, kind, polynomial_unknown(&values->algebra, number));
}

const Code *call_code(const Value *call) {
    return call->count && call->items[0]->kind == VALUE_CLOSURE ? call->items[0]->code : NULL;
}

bool calls_same_function(const Value *a, const Value *b) {
    return call_code(a) ? call_code(a) == call_code(b) : a->items[0] == b->items[0];
}
