#include "validate/replay/state.h"

#include <string.h>

#define ATOM_SHAPE ((Shape){.kind = SHAPE_ATOM})

// More than any optimizer of ours folds. A larger result stays symbolic.
enum { FOLDED_BITS = 1 << 16 };

// How an unknown was made from another. A test adds its ShapeKind.
enum { DERIVED_FIELD, DERIVED_TEST };

bool state_spend(ReplayState *state, size_t steps) {
    state->fuel -= steps < state->fuel ? steps : state->fuel;
    return state->fuel > 0;
}

ReplayValue *state_value(ReplayState *state, ReplayValueKind kind) {
    ReplayValue *value = NEW(state->arena, ReplayValue);
    value->kind = kind;
    return value;
}

static ReplayValue *shaped(ReplayValue *value, Shape shape) {
    value->known.has_shape = true;
    value->known.shape = shape;
    return value;
}

static ReplayValue *intern(ReplayState *state, Map *map, const void *key, size_t length,
                           ReplayValueKind kind) {
    ReplayValue *value = map_get_bytes(map, key, length);
    if (!value) {
        value = state_value(state, kind);
        map_put_bytes(state->arena, map, key, length, value);
    }
    return value;
}

ReplayValue *state_integer(ReplayState *state, Integer integer) {
    IntegerView view;
    mpz_srcptr number = integer_view(integer, &view);
    ReplayValue *value =
        intern(state, &state->integers[integer_sign(integer) < 0], mpz_limbs_read(number),
               mpz_size(number) * sizeof(mp_limb_t), VALUE_CONSTANT);
    value->integer = integer;
    value->known.truth = integer_sign(integer) ? TRUTH_TRUE : TRUTH_FALSE;
    return shaped(value, INTEGER_SHAPE);
}

static ReplayValue *boolean(ReplayState *state, bool holds) {
    return state_integer(state, integer_small(holds));
}

ReplayValue *state_atom(ReplayState *state, const char *name) {
    return shaped(intern(state, &state->atoms, name, strlen(name), VALUE_CONSTANT),
                  (Shape){.kind = SHAPE_NAMED_ATOM, .atom = name});
}

ReplayValue *state_tuple(ReplayState *state, size_t count, ReplayValue **items) {
    if (count == 0 && !state->unit) {
        state->unit = state_value(state, VALUE_CONSTANT);
    }
    ReplayValue *tuple = count ? state_value(state, VALUE_TUPLE) : state->unit;
    tuple->tuple.items = items;
    return shaped(tuple, (Shape){.kind = SHAPE_TUPLE, .length = count});
}

ReplayValue *state_free_variable(ReplayState *state, const char *name) {
    return intern(state, &state->free_variables, name, strlen(name), VALUE_UNKNOWN);
}

static ReplayValue *derive(ReplayState *state, size_t operation, const ReplayValue *operand,
                           uintptr_t detail) {
    uintptr_t key[] = {operation, (uintptr_t)operand, detail};
    return intern(state, &state->derived, key, sizeof key, VALUE_UNKNOWN);
}

ReplayValue *state_field(ReplayState *state, ReplayValue *tuple, size_t index) {
    return tuple->kind == VALUE_TUPLE ? tuple->tuple.items[index]
                                      : derive(state, DERIVED_FIELD, tuple, index);
}

Truth state_has_shape(const ReplayValue *value, Shape shape) {
    Shape known = value->known.shape;
    if (!value->known.has_shape || (known.kind == SHAPE_ATOM && shape.kind == SHAPE_NAMED_ATOM)) {
        return TRUTH_UNKNOWN;
    }
    bool is_some_atom = known.kind == SHAPE_NAMED_ATOM && shape.kind == SHAPE_ATOM;
    return is_some_atom || shape_equal(known, shape) ? TRUTH_TRUE : TRUTH_FALSE;
}

static bool is_test(const ReplayValue *value) {
    return value->kind == VALUE_UNKNOWN && value->test.subject;
}

Truth state_truth(const ReplayValue *value) {
    if (value->known.truth == TRUTH_UNKNOWN && is_test(value)) {
        return state_has_shape(value->test.subject, value->test.shape);
    }
    return value->known.truth;
}

static ReplayValue *open_test(ReplayState *state, ReplayValue *value, Shape shape) {
    uintptr_t detail = shape.kind == SHAPE_TUPLE ? shape.length : 0;
    if (shape.kind == SHAPE_NAMED_ATOM) {
        detail = (uintptr_t)state_atom(state, shape.atom);
    }
    ReplayValue *test = derive(state, DERIVED_TEST + shape.kind, value, detail);
    test->test.subject = value;
    test->test.shape = shape;
    return shaped(test, INTEGER_SHAPE);
}

ReplayValue *state_test(ReplayState *state, ReplayValue *value, Shape shape) {
    Truth truth = state_has_shape(value, shape);
    if (truth == TRUTH_UNKNOWN) {
        ReplayValue *test = open_test(state, value, shape);
        truth = test->known.truth;
        if (truth == TRUTH_UNKNOWN) {
            return test;
        }
    }
    return boolean(state, truth == TRUTH_TRUE);
}

static Truth both_have_shape(const ReplayValue *a, const ReplayValue *b, Shape shape) {
    Truth first = state_has_shape(a, shape), second = state_has_shape(b, shape);
    if (first == TRUTH_FALSE || second == TRUTH_FALSE) {
        return TRUTH_FALSE;
    }
    return first == TRUTH_TRUE && second == TRUTH_TRUE ? TRUTH_TRUE : TRUTH_UNKNOWN;
}

static Truth operator_succeeds(Operator op, const ReplayValue *a, const ReplayValue *b) {
    Truth succeeds = both_have_shape(a, b, INTEGER_SHAPE);
    if (succeeds == TRUTH_FALSE) {
        return operator_takes_atoms(op) ? both_have_shape(a, b, ATOM_SHAPE) : TRUTH_FALSE;
    }
    if (operator_divides(op) && state_truth(b) != TRUTH_TRUE) {
        return state_truth(b) == TRUTH_FALSE ? TRUTH_FALSE : TRUTH_UNKNOWN;
    }
    return succeeds;
}

static bool is_constant(const ReplayValue *value, ShapeKind kind) {
    return value->kind == VALUE_CONSTANT && value->known.shape.kind == kind;
}

// The result, if the operands are constants that give one.
static ReplayValue *fold(ReplayState *state, const Primitive *row, ReplayValue *const *operands) {
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        if (is_constant(operands[i], SHAPE_INTEGER)) {
            constants[i] = (Constant){.integer = operands[i]->integer};
        } else if (is_constant(operands[i], SHAPE_NAMED_ATOM)) {
            constants[i] = (Constant){.atom = operands[i]->known.shape.atom};
        } else {
            return NULL;
        }
    }
    if (primitive_apply(state->arena, row, constants, FOLDED_BITS, &result) != PRIMITIVE_DONE) {
        return NULL;
    }
    return result.atom ? state_atom(state, result.atom) : state_integer(state, result.integer);
}

Truth state_succeeds(ReplayState *state, const Primitive *row, ReplayValue *const *operands) {
    if (row->is_operator) {
        return operator_succeeds(row->op, operands[0], operands[1]);
    }
    bool surely = primitive_is_total(row);
    for (size_t i = 0; i < row->arity; i++) {
        Truth fits = state_has_shape(operands[i], shape_of_kind(row->operands[i]));
        if (fits == TRUTH_FALSE) {
            return TRUTH_FALSE;
        }
        surely &= fits == TRUTH_TRUE;
    }
    return surely || fold(state, row, operands) ? TRUTH_TRUE : TRUTH_UNKNOWN;
}

ReplayValue *state_operate(ReplayState *state, const Primitive *row, ReplayValue *const *operands) {
    ReplayValue *result = fold(state, row, operands);
    if (result) {
        return result;
    }
    const void *key[1 + PRIMITIVE_MAX_ARITY] = {row};
    memcpy(key + 1, operands, row->arity * sizeof *operands);
    result = intern(state, &state->results, key, (1 + row->arity) * sizeof *key, VALUE_UNKNOWN);
    // A test may since have shown which atom it is.
    return result->known.has_shape ? result : shaped(result, shape_of_kind(row->result));
}

static ValueFacts *save_facts(ReplayState *state, ReplayValue *value) {
    PUSH(state->arena, &state->trail, (ReplayTrailEntry){.value = value, .before = value->known});
    return &value->known;
}

void state_assume_shape(ReplayState *state, ReplayValue *value, Shape shape) {
    if (state_has_shape(value, shape) == TRUTH_UNKNOWN) {
        save_facts(state, value);
        shaped(value, shape);
    }
}

void state_assume_truth(ReplayState *state, ReplayValue *value, Truth truth) {
    if (value->known.truth != TRUTH_UNKNOWN) {
        return;
    }
    save_facts(state, value)->truth = truth;
    if (truth == TRUTH_TRUE && is_test(value)) {
        state_assume_shape(state, value->test.subject, value->test.shape);
    }
}

static void assume_of_operator(ReplayState *state, Operator op, ReplayValue *a, ReplayValue *b) {
    Shape shape = INTEGER_SHAPE;
    if (operator_takes_atoms(op)) {
        if (!a->known.has_shape && !b->known.has_shape) {
            return;
        }
        shape = both_have_shape(a, b, INTEGER_SHAPE) == TRUTH_FALSE ? ATOM_SHAPE : INTEGER_SHAPE;
    }
    state_assume_shape(state, a, shape);
    state_assume_shape(state, b, shape);
    if (operator_divides(op)) {
        state_assume_truth(state, b, TRUTH_TRUE);
    }
}

void state_assume_success(ReplayState *state, const Primitive *row, ReplayValue *const *operands) {
    if (row->is_operator) {
        assume_of_operator(state, row->op, operands[0], operands[1]);
        return;
    }
    for (size_t i = 0; i < row->arity; i++) {
        state_assume_shape(state, operands[i], shape_of_kind(row->operands[i]));
    }
}
