#include "frontend/scheme/build.h"

#include <string.h>

#include "frontend/scheme/value.h"
#include "support/guard.h"

const Term *make_small(Lowerer *lowerer, int32_t value) {
    return term_integer(lowerer->arena, lowerer->span, integer_small(value));
}

const Term *make_boolean(Lowerer *lowerer, bool value) {
    return term_atom(lowerer->arena, lowerer->span, value ? SCHEME_TRUE : SCHEME_FALSE);
}

const Term *make_void(Lowerer *lowerer) {
    return term_atom(lowerer->arena, lowerer->span, SCHEME_VOID);
}

const Term *make_empty(Lowerer *lowerer) {
    return term_tuple(lowerer->arena, lowerer->span, 0, NULL);
}

const Term *make_use(Lowerer *lowerer, const Variable *variable) {
    return term_variable(lowerer->arena, lowerer->span, variable);
}

const Term *make_pair(Lowerer *lowerer, const Term *first, const Term *rest) {
    return term_pair(lowerer->arena, lowerer->span, first, rest);
}

const Term *make_list(Lowerer *lowerer, Terms items) {
    return term_list(lowerer->arena, lowerer->span, items.count, items.items);
}

const Term *make_call(Lowerer *lowerer, const Term *procedure, Terms arguments) {
    return term_apply(lowerer->arena, lowerer->span, procedure, make_list(lowerer, arguments));
}

const Term *make_binary(Lowerer *lowerer, Operator op, const Term *left, const Term *right) {
    return term_binary(lowerer->arena, lowerer->span, op, left, right);
}

const Term *make_is(Lowerer *lowerer, const Term *value, Shape shape) {
    return term_is(lowerer->arena, lowerer->span, value, shape);
}

const Term *make_wrong(Lowerer *lowerer, const char *message) {
    return term_wrong(lowerer->arena, lowerer->span, message);
}

const Term *make_unpack_pair(Lowerer *lowerer, const Variable *first, const Variable *rest,
                             const Term *pair, const Term *body) {
    const Variable *parts[] = {first, rest};
    const Term *unpack =
        term_unpack(lowerer->arena, lowerer->span, 2,
                    arena_copy(lowerer->arena, parts, 2, sizeof parts[0]), pair, body);
    return term_unpack_saying(lowerer->arena, unpack, "expected a pair");
}

static bool is_atom(const Term *term, const char *atom) {
    return term->kind == TERM_ATOM && strcmp(term->atom, atom) == 0;
}

static bool is_small(const Term *term, int32_t value) {
    return term->kind == TERM_INTEGER && integer_equal(term->integer, integer_small(value));
}

static bool is_negation(const Term *test) {
    return test->kind == TERM_IF && is_small(test->branch.then, 0) &&
           is_small(test->branch.otherwise, 1);
}

const Term *make_if(Lowerer *lowerer, const Term *test, const Term *then, const Term *otherwise) {
    if (is_negation(test)) {
        return make_if(lowerer, test->branch.condition, otherwise, then);
    }
    return term_if(lowerer->arena, lowerer->span, test, then, otherwise);
}

const Term *test_as_value(Lowerer *lowerer, const Term *test) {
    return make_if(lowerer, test, make_boolean(lowerer, true), make_boolean(lowerer, false));
}

const Term *value_as_test(Lowerer *lowerer, const Term *value) {
    guard_check_stack();
    if (value->kind == TERM_IF) {
        const Term *then = value_as_test(lowerer, value->branch.then);
        const Term *otherwise = value_as_test(lowerer, value->branch.otherwise);
        return is_small(then, 1) && is_small(otherwise, 0)
                   ? value->branch.condition
                   : make_if(lowerer, value->branch.condition, then, otherwise);
    }
    if (value->kind == TERM_LET) {
        return term_with_child(lowerer->arena, value, 1, value_as_test(lowerer, value->let.body));
    }
    if (value->kind == TERM_ATOM || value->kind == TERM_INTEGER) {
        return make_small(lowerer, !is_atom(value, SCHEME_FALSE));
    }
    return make_if(lowerer, make_is(lowerer, value, ATOM_SHAPE(SCHEME_FALSE)),
                   make_small(lowerer, 0), make_small(lowerer, 1));
}

bool gives_boolean(const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_IF) {
        return gives_boolean(term->branch.then) && gives_boolean(term->branch.otherwise);
    }
    if (term->kind == TERM_LET) {
        return gives_boolean(term->let.body);
    }
    return is_atom(term, SCHEME_TRUE) || is_atom(term, SCHEME_FALSE);
}

bool is_trivial(const Term *term) {
    return term->kind == TERM_VARIABLE || term->kind == TERM_INTEGER || term->kind == TERM_ATOM ||
           (term->kind == TERM_TUPLE && term->tuple.count == 0);
}

const Term *steps_name(Lowerer *lowerer, Steps *steps, const char *name, const Term *value) {
    if (is_trivial(value)) {
        return value;
    }
    PUSH(lowerer->arena, steps, (LetStep){variable_new(lowerer->arena, name), value});
    return make_use(lowerer, LAST(steps).variable);
}

Steps name_all(Lowerer *lowerer, Terms operands) {
    Steps steps = {0};
    for (size_t i = 0; i < operands.count; i++) {
        operands.items[i] = steps_name(lowerer, &steps, "operand", operands.items[i]);
    }
    return steps;
}

const Term *steps_wrap(Lowerer *lowerer, Steps steps, const Term *body) {
    while (steps.count > 0) {
        LetStep step = POP(&steps);
        body = term_let(lowerer->arena, lowerer->span, step.variable, step.value, body);
    }
    return body;
}

const Term *make_after(Lowerer *lowerer, Terms operands, const Term *then) {
    Steps steps = {0};
    for (size_t i = 0; i < operands.count; i++) {
        steps_name(lowerer, &steps, "_", operands.items[i]);
    }
    return steps_wrap(lowerer, steps, then);
}
