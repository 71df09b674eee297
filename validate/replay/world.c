#include "validate/replay/world.h"

#include <string.h>

#define ATOM_SHAPE ((Shape){.kind = SHAPE_ATOM})

// More than any optimizer of ours folds. A larger result stays symbolic.
enum { FOLDED_BITS = 1 << 16 };

// How an unknown was made from another. A test adds its ShapeKind.
enum { DERIVED_FIELD, DERIVED_TEST };

bool world_spend(World *world, size_t steps) {
    world->fuel -= steps < world->fuel ? steps : world->fuel;
    return world->fuel > 0;
}

ReplayValue *world_value(World *world, ReplayValueKind kind) {
    ReplayValue *value = NEW(world->arena, ReplayValue);
    value->kind = kind;
    return value;
}

static ReplayValue *shaped(ReplayValue *value, Shape shape) {
    value->known.has_shape = true;
    value->known.shape = shape;
    return value;
}

static ReplayValue *intern(World *world, Map *map, const void *key, size_t length,
                           ReplayValueKind kind) {
    ReplayValue *value = map_get_bytes(map, key, length);
    if (!value) {
        value = world_value(world, kind);
        map_put_bytes(world->arena, map, key, length, value);
    }
    return value;
}

ReplayValue *world_integer(World *world, Integer integer) {
    IntegerView view;
    mpz_srcptr number = integer_view(integer, &view);
    ReplayValue *value =
        intern(world, &world->integers[integer_sign(integer) < 0], mpz_limbs_read(number),
               mpz_size(number) * sizeof(mp_limb_t), VALUE_CONSTANT);
    value->integer = integer;
    value->known.truth = integer_sign(integer) ? TRUTH_TRUE : TRUTH_FALSE;
    return shaped(value, INTEGER_SHAPE);
}

static ReplayValue *boolean(World *world, bool holds) {
    return world_integer(world, integer_small(holds));
}

ReplayValue *world_atom(World *world, const char *name) {
    return shaped(intern(world, &world->atoms, name, strlen(name), VALUE_CONSTANT),
                  (Shape){.kind = SHAPE_NAMED_ATOM, .atom = name});
}

ReplayValue *world_tuple(World *world, size_t count, ReplayValue **items) {
    if (count == 0 && !world->unit) {
        world->unit = world_value(world, VALUE_CONSTANT);
    }
    ReplayValue *tuple = count ? world_value(world, VALUE_TUPLE) : world->unit;
    tuple->tuple.items = items;
    return shaped(tuple, (Shape){.kind = SHAPE_TUPLE, .length = count});
}

ReplayValue *world_free_variable(World *world, const char *name) {
    return intern(world, &world->free_variables, name, strlen(name), VALUE_UNKNOWN);
}

static ReplayValue *derive(World *world, size_t operation, const ReplayValue *operand,
                           uintptr_t detail) {
    uintptr_t key[] = {operation, (uintptr_t)operand, detail};
    return intern(world, &world->derived, key, sizeof key, VALUE_UNKNOWN);
}

ReplayValue *world_field(World *world, ReplayValue *tuple, size_t index) {
    return tuple->kind == VALUE_TUPLE ? tuple->tuple.items[index]
                                      : derive(world, DERIVED_FIELD, tuple, index);
}

Truth world_has_shape(const ReplayValue *value, Shape shape) {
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

Truth world_truth(const ReplayValue *value) {
    if (value->known.truth == TRUTH_UNKNOWN && is_test(value)) {
        return world_has_shape(value->test.subject, value->test.shape);
    }
    return value->known.truth;
}

static ReplayValue *open_test(World *world, ReplayValue *value, Shape shape) {
    uintptr_t detail = shape.kind == SHAPE_TUPLE ? shape.length : 0;
    if (shape.kind == SHAPE_NAMED_ATOM) {
        detail = (uintptr_t)world_atom(world, shape.atom);
    }
    ReplayValue *test = derive(world, DERIVED_TEST + shape.kind, value, detail);
    test->test.subject = value;
    test->test.shape = shape;
    return shaped(test, INTEGER_SHAPE);
}

ReplayValue *world_test(World *world, ReplayValue *value, Shape shape) {
    Truth truth = world_has_shape(value, shape);
    if (truth == TRUTH_UNKNOWN) {
        ReplayValue *test = open_test(world, value, shape);
        truth = test->known.truth;
        if (truth == TRUTH_UNKNOWN) {
            return test;
        }
    }
    return boolean(world, truth == TRUTH_TRUE);
}

static Truth both_have_shape(const ReplayValue *a, const ReplayValue *b, Shape shape) {
    Truth first = world_has_shape(a, shape), second = world_has_shape(b, shape);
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
    if (operator_divides(op) && world_truth(b) != TRUTH_TRUE) {
        return world_truth(b) == TRUTH_FALSE ? TRUTH_FALSE : TRUTH_UNKNOWN;
    }
    return succeeds;
}

static bool is_constant(const ReplayValue *value, ShapeKind kind) {
    return value->kind == VALUE_CONSTANT && value->known.shape.kind == kind;
}

// The result, if the operands are constants that give one.
static ReplayValue *fold(World *world, const Primitive *row, ReplayValue *const *operands) {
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
    if (primitive_apply(world->arena, row, constants, FOLDED_BITS, &result) != PRIMITIVE_DONE) {
        return NULL;
    }
    return result.atom ? world_atom(world, result.atom) : world_integer(world, result.integer);
}

Truth world_succeeds(World *world, const Primitive *row, ReplayValue *const *operands) {
    if (row->is_operator) {
        return operator_succeeds(row->op, operands[0], operands[1]);
    }
    bool surely = primitive_is_total(row);
    for (size_t i = 0; i < row->arity; i++) {
        Truth fits = world_has_shape(operands[i], shape_of_kind(row->operands[i]));
        if (fits == TRUTH_FALSE) {
            return TRUTH_FALSE;
        }
        surely &= fits == TRUTH_TRUE;
    }
    return surely || fold(world, row, operands) ? TRUTH_TRUE : TRUTH_UNKNOWN;
}

ReplayValue *world_operate(World *world, const Primitive *row, ReplayValue *const *operands) {
    ReplayValue *result = fold(world, row, operands);
    if (result) {
        return result;
    }
    const void *key[1 + PRIMITIVE_MAX_ARITY] = {row};
    memcpy(key + 1, operands, row->arity * sizeof *operands);
    result = intern(world, &world->results, key, (1 + row->arity) * sizeof *key, VALUE_UNKNOWN);
    // A test may since have shown which atom it is.
    return result->known.has_shape ? result : shaped(result, shape_of_kind(row->result));
}

static ValueFacts *revise(World *world, ReplayValue *value) {
    PUSH(world->arena, &world->trail, (TrailEntry){.value = value, .before = value->known});
    return &value->known;
}

void world_assume_shape(World *world, ReplayValue *value, Shape shape) {
    if (world_has_shape(value, shape) == TRUTH_UNKNOWN) {
        revise(world, value);
        shaped(value, shape);
    }
}

void world_assume_truth(World *world, ReplayValue *value, Truth truth) {
    if (value->known.truth != TRUTH_UNKNOWN) {
        return;
    }
    revise(world, value)->truth = truth;
    if (truth == TRUTH_TRUE && is_test(value)) {
        world_assume_shape(world, value->test.subject, value->test.shape);
    }
}

static void assume_of_operator(World *world, Operator op, ReplayValue *a, ReplayValue *b) {
    Shape shape = INTEGER_SHAPE;
    if (operator_takes_atoms(op)) {
        if (!a->known.has_shape && !b->known.has_shape) {
            return;
        }
        shape = both_have_shape(a, b, INTEGER_SHAPE) == TRUTH_FALSE ? ATOM_SHAPE : INTEGER_SHAPE;
    }
    world_assume_shape(world, a, shape);
    world_assume_shape(world, b, shape);
    if (operator_divides(op)) {
        world_assume_truth(world, b, TRUTH_TRUE);
    }
}

void world_assume_success(World *world, const Primitive *row, ReplayValue *const *operands) {
    if (row->is_operator) {
        assume_of_operator(world, row->op, operands[0], operands[1]);
        return;
    }
    for (size_t i = 0; i < row->arity; i++) {
        world_assume_shape(world, operands[i], shape_of_kind(row->operands[i]));
    }
}
