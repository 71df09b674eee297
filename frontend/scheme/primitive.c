// The procedures whose direct calls are core operations. The rest of the library is written with
// them, and gives each its first-class form.
#include <string.h>

#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "frontend/scheme/value.h"

typedef struct Builtin Builtin;

struct Builtin {
    const char *name;
    const Term *(*lower)(Lowerer *lowerer, const Builtin *primitive, Terms operands);
    size_t least, most;
    union {
        Operator op;
        Shape shape;
        size_t part;
        const char *general; // the library procedure for operands that are not constants
        const char *message;
        const char *row; // in the table of primitives
    };
};

static const Term *arithmetic(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    if (operands.count == 1 && operands.items[0]->kind == TERM_INTEGER &&
        primitive->op == OPERATOR_SUBTRACT) {
        const Term *negation =
            make_binary(lowerer, primitive->op, make_small(lowerer, 0), operands.items[0]);
        return term_fold(lowerer->arena, negation, INTEGER_MAX_BITS);
    }
    if (operands.count < 2) {
        const Term *unit = make_small(lowerer, primitive->op == OPERATOR_MULTIPLY);
        return operands.count == 0 ? unit
                                   : make_binary(lowerer, primitive->op, unit, operands.items[0]);
    }
    Steps steps = operands.count > 2 ? name_all(lowerer, operands) : (Steps){0};
    const Term *result = operands.items[0];
    for (size_t i = 1; i < operands.count; i++) {
        result = make_binary(lowerer, primitive->op, result, operands.items[i]);
    }
    return steps_wrap(lowerer, steps, result);
}

static bool gives_integer(const Term *term) {
    return term->kind == TERM_INTEGER || term->kind == TERM_PRIMITIVE;
}

// The core's == also takes two atoms, and Scheme's = does not.
static const Term *compare_two(Lowerer *lowerer, Operator op, const Term *left, const Term *right) {
    if (op != OPERATOR_EQUAL || gives_integer(left) || gives_integer(right)) {
        return make_binary(lowerer, op, left, right);
    }
    Terms both = TERMS(left, right);
    Steps steps = name_all(lowerer, both);
    const Term *test =
        make_if(lowerer, make_is(lowerer, both.items[0], (Shape){SHAPE_INTEGER, {0}}),
                make_binary(lowerer, op, both.items[0], both.items[1]),
                make_wrong(lowerer, "= expects integers"));
    return steps_wrap(lowerer, steps, test);
}

// A chain counts the links that hold, so that every operand is checked.
static const Term *comparison(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    const Term **items = operands.items;
    if (operands.count == 2) {
        return test_as_value(lowerer, compare_two(lowerer, primitive->op, items[0], items[1]));
    }
    Steps steps = name_all(lowerer, operands);
    const Term *holding = make_binary(lowerer, OPERATOR_LESS_EQUAL, items[0], items[0]);
    for (size_t i = 1; i < operands.count; i++) {
        const Term *link = compare_two(lowerer, primitive->op, items[i - 1], items[i]);
        holding = make_binary(lowerer, OPERATOR_ADD, holding, link);
    }
    const Term *all = make_small(lowerer, (int32_t)operands.count);
    const Term *test = make_binary(lowerer, OPERATOR_EQUAL, holding, all);
    return steps_wrap(lowerer, steps, test_as_value(lowerer, test));
}

static const Term *core_equal(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    return test_as_value(lowerer,
                         make_binary(lowerer, primitive->op, operands.items[0], operands.items[1]));
}

static const Term *shape_test(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    return test_as_value(lowerer, make_is(lowerer, operands.items[0], primitive->shape));
}

static const Term *negation(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    (void)primitive;
    return make_if(lowerer, value_as_test(lowerer, operands.items[0]), make_boolean(lowerer, false),
                   make_boolean(lowerer, true));
}

static const Term *pair_part(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    const Variable *parts[] = {variable_new(lowerer->arena, primitive->part == 0 ? "car" : "_"),
                               variable_new(lowerer->arena, primitive->part == 1 ? "cdr" : "_")};
    return make_unpack_pair(lowerer, parts[0], parts[1], operands.items[0],
                            make_use(lowerer, parts[primitive->part]));
}

static const Term *list(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    (void)primitive;
    return make_list(lowerer, operands);
}

static const Term *dotted_list(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    (void)primitive;
    const Term *rest = POP(&operands);
    while (operands.count > 0) {
        rest = make_pair(lowerer, POP(&operands), rest);
    }
    return rest;
}

static const Term *apply(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    Steps steps = name_all(lowerer, operands);
    LAST(&operands) = library_call(lowerer, "%checked-list", TERMS(LAST(&operands)));
    const Term *arguments =
        dotted_list(lowerer, primitive, (Terms){operands.items + 1, .count = operands.count - 1});
    return steps_wrap(lowerer, steps,
                      term_apply(lowerer->arena, lowerer->span, operands.items[0], arguments));
}

// Whether every Scheme keeps only one copy of the constant. On 64 bits, fixnums have 61 or more.
static bool is_unique_constant(const Term *term) {
    return term->kind == TERM_INTEGER ? integer_bits(term->integer) <= 60
           : term->kind == TERM_ATOM
               ? !constant_has_kind((Constant){.atom = term->atom}, CONSTANT_STRING)
               : term->kind == TERM_TUPLE && term->tuple.count == 0;
}

static const Term *test_constant(Lowerer *lowerer, const Term *value, const Term *constant) {
    if (constant->kind != TERM_INTEGER) {
        return make_is(lowerer, value,
                       constant->kind == TERM_ATOM ? ATOM_SHAPE(constant->atom) : EMPTY_SHAPE);
    }
    Steps steps = {0};
    value = steps_name(lowerer, &steps, "operand", value);
    const Term *test =
        make_if(lowerer, make_is(lowerer, value, (Shape){SHAPE_INTEGER, {0}}),
                make_binary(lowerer, OPERATOR_EQUAL, value, constant), make_small(lowerer, 0));
    return steps_wrap(lowerer, steps, test);
}

// Against such a constant, eq?, eqv? and equal? are all one test.
static const Term *equivalence(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    for (size_t i = 0; i < 2; i++) {
        if (is_unique_constant(operands.items[i])) {
            return test_as_value(lowerer,
                                 test_constant(lowerer, operands.items[1 - i], operands.items[i]));
        }
    }
    return library_call(lowerer, primitive->general, operands);
}

const Term *make_eqv(Lowerer *lowerer, const Term *left, const Term *right) {
    return call_primitive(lowerer, "eqv?", TERMS(left, right));
}

static const Term *undefined(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    (void)operands;
    return term_undefined(lowerer->arena, lowerer->span, primitive->message);
}

static const Term *table_row(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    return term_primitive(lowerer->arena, lowerer->span, primitive_named(primitive->row),
                          operands.items);
}

static const Term *table_test(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    return test_as_value(lowerer, table_row(lowerer, primitive, operands));
}

// The solver knows no shifts. So for a verdict, one by a small constant is a product or a quotient.
static const Term *shift(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    const Term *places = operands.items[1];
    bool is_short = places->kind == TERM_INTEGER && integer_bits(places->integer) <= 7;
    if (!lowerer->is_compared || !is_short) {
        return table_row(lowerer, primitive, operands);
    }
    bool is_left = integer_sign(places->integer) >= 0;
    places = is_left ? places : call_primitive(lowerer, "-", TERMS(places));
    const Term *power = term_fold(
        lowerer->arena, table_row(lowerer, primitive, TERMS(make_small(lowerer, 1), places)),
        INTEGER_MAX_BITS);
    return library_call(lowerer, is_left ? "*" : "floor-quotient", TERMS(operands.items[0], power));
}

// Likewise a mask of low bits is a remainder.
static const Term *mask(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    Arena *arena = lowerer->arena;
    for (size_t i = 0; lowerer->is_compared && i < 2; i++) {
        const Term *ones = operands.items[i];
        if (ones->kind == TERM_INTEGER && integer_sign(ones->integer) > 0 &&
            integer_bits(ones->integer) <= 128) {
            const Term *power =
                term_fold(arena, make_binary(lowerer, OPERATOR_ADD, ones, make_small(lowerer, 1)),
                          INTEGER_MAX_BITS);
            const Term *shared = term_fold(arena, table_row(lowerer, primitive, TERMS(ones, power)),
                                           INTEGER_MAX_BITS);
            if (integer_sign(shared->integer) == 0) {
                return library_call(lowerer, "modulo", TERMS(operands.items[1 - i], power));
            }
        }
    }
    return table_row(lowerer, primitive, operands);
}

// Folds (expt 2 32) and the like. Native code and the solver do better with a constant mask.
static const Term *constant_power(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    (void)primitive;
    enum { MOST_BITS = 512 };
    const Term *base = operands.items[0], *power = make_small(lowerer, 1);
    int64_t count = 0;
    if (base->kind != TERM_INTEGER || operands.items[1]->kind != TERM_INTEGER ||
        !integer_to_int64(operands.items[1]->integer, &count) || count < 0 || count > MOST_BITS ||
        integer_bits(base->integer) * (size_t)count > MOST_BITS) {
        return NULL;
    }
    while (count-- > 0) {
        power = term_fold(lowerer->arena, make_binary(lowerer, OPERATOR_MULTIPLY, power, base),
                          INTEGER_MAX_BITS);
    }
    return power;
}

static const Term *force(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    (void)primitive;
    return term_force(lowerer->arena, lowerer->span, operands.items[0]);
}

// A run may take eq? for eqv?, but a verdict must not rest on that.
static const Term *identity(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    return lowerer->is_compared ? equivalence(lowerer, primitive, operands)
                                : call_primitive(lowerer, "eqv?", operands);
}

// A term cannot see that two parts are shared, so a run leaves pairs to primitive_on_trees.
static const Term *equality(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    return equivalence(lowerer,
                       lowerer->will_link ? &(Builtin){.general = "%equal-in-run?"} : primitive,
                       operands);
}

// let compare = \trees. let (left, right) = trees in compare_trees left right in …
static const Term *make_link(Lowerer *lowerer) {
    Arena *arena = lowerer->arena;
    const Variable *trees = variable_new(arena, "trees");
    const Variable *left = variable_new(arena, "left"), *right = variable_new(arena, "right");
    const Term *operands[] = {make_use(lowerer, left), make_use(lowerer, right)};
    const Term *body =
        make_unpack_pair(lowerer, left, right, make_use(lowerer, trees),
                         term_primitive(arena, lowerer->span, primitive_on_trees(), operands));
    return term_let(arena, lowerer->span, variable_new(arena, "compare_trees"),
                    term_lambda(arena, lowerer->span, trees, body), make_empty(lowerer));
}

static const Term *tree_comparison(Lowerer *lowerer, const Builtin *primitive, Terms operands) {
    lowerer->link = lowerer->link ? lowerer->link : make_link(lowerer);
    return term_apply(lowerer->arena, lowerer->span, make_use(lowerer, lowerer->link->let.variable),
                      dotted_list(lowerer, primitive, operands));
}

#define ANY SIZE_MAX

static const Builtin primitives[] = {
    {"+", arithmetic, 0, ANY, .op = OPERATOR_ADD},
    {"-", arithmetic, 1, ANY, .op = OPERATOR_SUBTRACT},
    {"*", arithmetic, 0, ANY, .op = OPERATOR_MULTIPLY},
    {"quotient", arithmetic, 2, 2, .op = OPERATOR_DIVIDE},
    {"remainder", arithmetic, 2, 2, .op = OPERATOR_REMAINDER},
    {"=", comparison, 1, ANY, .op = OPERATOR_EQUAL},
    {"<", comparison, 1, ANY, .op = OPERATOR_LESS},
    {"<=", comparison, 1, ANY, .op = OPERATOR_LESS_EQUAL},
    {">", comparison, 1, ANY, .op = OPERATOR_GREATER},
    {">=", comparison, 1, ANY, .op = OPERATOR_GREATER_EQUAL},
    {"car", pair_part, 1, 1, .part = 0},
    {"cdr", pair_part, 1, 1, .part = 1},
    {"cons", dotted_list, 2, 2, {0}},
    {"cons*", dotted_list, 1, ANY, {0}},
    {"list", list, 0, ANY, {0}},
    {"apply", apply, 2, ANY, {0}},
    {"not", negation, 1, 1, {0}},
    {"null?", shape_test, 1, 1, .shape = {SHAPE_TUPLE, .length = 0}},
    {"pair?", shape_test, 1, 1, .shape = {SHAPE_TUPLE, .length = 2}},
    {"integer?", shape_test, 1, 1, .shape = {.kind = SHAPE_INTEGER}},
    {"procedure?", shape_test, 1, 1, .shape = {.kind = SHAPE_FUNCTION}},
    {"promise?", shape_test, 1, 1, .shape = {.kind = SHAPE_THUNK}},
    {"force", force, 1, 1, {0}},
    {"%and", mask, 2, 2, .row = "bit_and"},
    {"%ior", table_row, 2, 2, .row = "bit_or"},
    {"%xor", table_row, 2, 2, .row = "bit_xor"},
    {"arithmetic-shift", shift, 2, 2, .row = "shift"},
    {"integer-length", table_row, 1, 1, .row = "bit_length"},
    {"logcount", table_row, 1, 1, .row = "bit_count"},
    {"expt", constant_power, 2, 2, {0}},
    {"isqrt", table_row, 1, 1, .row = "isqrt"},
    {"%string?", table_test, 1, 1, .row = "is_string"},
    {"eq?", identity, 2, 2, .general = "%eq?"},
    {"eqv?", equivalence, 2, 2, .general = "%eqv?"},
    {"equal?", equality, 2, 2, .general = "%equal?"},
    {"%compare-trees", tree_comparison, 2, 2, {0}},
    {"%atom?", shape_test, 1, 1, .shape = {.kind = SHAPE_ATOM}},
    {"%void?", shape_test, 1, 1, .shape = {SHAPE_NAMED_ATOM, .atom = SCHEME_VOID}},
    {"%==", core_equal, 2, 2, .op = OPERATOR_EQUAL},
    {"%same-pair?", undefined, 0, 0,
     .message = "eq? on two pairs has no meaning in this model, where pairs have no identity"},
    {"%same-procedure?", undefined, 0, 0,
     .message =
         "eq? on two procedures has no meaning in this model, where procedures have no identity"},
    {"%same-promise?", undefined, 0, 0,
     .message =
         "eq? on two promises has no meaning in this model, where promises have no identity"},
    {"%same-string?", undefined, 0, 0,
     .message =
         "eq? on two equal strings has no meaning in this model, where strings have no identity"},
    {"%same-large?", undefined, 0, 0,
     .message = "eq? on two equal integers of more than 60 bits differs between systems"},
    {"%fraction", undefined, 0, 0,
     .message =
         "the result is not an integer, and fractions are outside the pure subset of Scheme"},
};

static const Builtin *find_primitive(const char *name) {
    for (size_t i = 0; i < LENGTH(primitives); i++) {
        if (strcmp(name, primitives[i].name) == 0) {
            return &primitives[i];
        }
    }
    return NULL;
}

const Term *call_primitive(Lowerer *lowerer, const char *name, Terms operands) {
    const Builtin *primitive = find_primitive(name);
    if (!primitive || operands.count < primitive->least || operands.count > primitive->most) {
        return NULL;
    }
    return primitive->lower(lowerer, primitive, operands);
}
