#include "validate/proof/value.h"

// A step takes about as long as one instruction of the runner.
enum { STEPS_PER_VALUE = 2, STEPS_PER_POLL = 4000, MOST_BYTES = 1 << 30 };

void values_spend(SymbolicStore *values, uint64_t steps) {
    values->algebra.work += steps;
}

bool values_exhausted(SymbolicStore *values) {
    uint64_t steps = values->algebra.work;
    if (steps >= values->next_poll && !values->stopped) {
        values->next_poll = steps + STEPS_PER_POLL;
        values->stopped = arena_bytes(values->arena) > MOST_BYTES ||
                          (values->should_stop && values->should_stop(values->data));
    }
    return values->stopped || steps > values->step_limit;
}

uint64_t values_limit_share(SymbolicStore *values, unsigned percent) {
    uint64_t limit = values->step_limit, now = values->algebra.work;
    values->step_limit = now < limit ? now + (limit - now) / 100 * percent : limit;
    return limit;
}

static const Symbolic *make(SymbolicStore *values, Symbolic value) {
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

static const Symbolic *intern(SymbolicStore *values, Map *map, const void *key, size_t length,
                              Symbolic model) {
    const Symbolic *value = map_get_bytes(map, key, length);
    if (!value) {
        value = make(values, model);
        map_put_bytes(values->arena, map, key, length, value);
    }
    return value;
}

const Symbolic *value_number(SymbolicStore *values, SymbolicKind kind, const Polynomial *number) {
    Map *map = &values->numbers[kind == VALUE_ATOM];
    const Symbolic *value = map_get(map, number);
    if (!value) {
        value = make(values, (Symbolic){.kind = kind, .ground = !number->count, .number = number});
        map_put(values->arena, map, number, value);
    }
    return value;
}

static const Symbolic *value_atom(SymbolicStore *values, const char *name) {
    const Symbolic *atom = map_get_string(&values->atoms, name);
    if (!atom) {
        Integer number = integer_from_int64(values->arena, (int64_t)values->atoms.count);
        atom = value_number(values, VALUE_ATOM, polynomial_constant(&values->algebra, number));
        map_put_string(values->arena, &values->atoms, name, atom);
        map_put(values->arena, &values->atom_names, atom, name);
    }
    return atom;
}

const Symbolic *value_constant(SymbolicStore *values, Constant constant) {
    return constant.atom ? value_atom(values, constant.atom)
                         : value_number(values, VALUE_INTEGER,
                                        polynomial_constant(&values->algebra, constant.integer));
}

bool value_as_constant(const SymbolicStore *values, const Symbolic *value, Constant *constant) {
    if (value->kind == VALUE_INTEGER) {
        *constant = (Constant){.integer = value->number->constant};
        return value->ground;
    }
    *constant = (Constant){.atom = map_get(&values->atom_names, value)};
    return constant->atom;
}

const Symbolic *value_tuple(SymbolicStore *values, size_t count, const Symbolic *const *items) {
    values_spend(values, count);
    Symbolic tuple = {.kind = VALUE_TUPLE, .ground = true, .count = count, .items = items};
    return intern(values, &values->tuples, items, count * sizeof *items, tuple);
}

const Symbolic *value_pair(SymbolicStore *values, const Symbolic *first, const Symbolic *second) {
    return value_tuple(values, 2, (const Symbolic *[]){first, second});
}

const Symbolic *value_unit(SymbolicStore *values) {
    return value_tuple(values, 0, NULL);
}

const Symbolic *value_closure(SymbolicStore *values, const Bytecode *code,
                              const Symbolic *captured) {
    const void *key[] = {code, captured};
    Symbolic closure = {VALUE_CLOSURE, .ground = true,     .undefined = code->undefined,
                        .count = 1,    .items = &captured, .code = code};
    return intern(values, &values->closures, key, sizeof key, closure);
}

const Symbolic *value_rebuild(SymbolicStore *values, const Symbolic *model,
                              const Symbolic *const *items) {
    return model->kind == VALUE_CLOSURE ? value_closure(values, model->code, items[0])
                                        : value_tuple(values, model->count, items);
}

bool value_same_constructor(const Symbolic *a, const Symbolic *b) {
    return a->kind == b->kind && a->count == b->count &&
           (a->kind == VALUE_TUPLE || (a->kind == VALUE_CLOSURE && a->code == b->code));
}

static Symbolic next_unknown(SymbolicStore *values, const Domain *domain) {
    return (Symbolic){.kind = VALUE_UNKNOWN, .id = values->unknowns++, .domain = domain};
}

const Symbolic *value_fresh(SymbolicStore *values, const Domain *domain) {
    return make(values, next_unknown(values, domain));
}

const Symbolic *value_hole(SymbolicStore *values, size_t index, const Domain *domain) {
    uintptr_t key[] = {index, (uintptr_t)domain};
    return intern(values, &values->holes, key, sizeof key, next_unknown(values, domain));
}

const Symbolic *value_as_number(SymbolicStore *values, const Symbolic *unknown, SymbolicKind kind) {
    size_t number = 2 * unknown->id + (kind == VALUE_ATOM);
    return value_number(values, kind, polynomial_unknown(&values->algebra, number));
}

bool value_is_number(const Symbolic *value) {
    return value->kind == VALUE_INTEGER || value->kind == VALUE_ATOM;
}

const Symbolic *value_of_factor(SymbolicStore *values, const Factor *unknown) {
    return value_number(values, unknown->unknown % 2 ? VALUE_ATOM : VALUE_INTEGER, unknown->alone);
}

size_t value_unknown_id(const Symbolic *unknown) {
    return value_is_number(unknown) ? polynomial_sole_factor(unknown->number)->unknown / 2
                                    : unknown->id;
}

const Bytecode *call_code(const Symbolic *call) {
    return call->count && call->items[0]->kind == VALUE_CLOSURE ? call->items[0]->code : NULL;
}

bool calls_same_function(const Symbolic *a, const Symbolic *b) {
    return call_code(a) ? call_code(a) == call_code(b) : a->items[0] == b->items[0];
}
