// Productions that build a value of the wanted sort.
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generator.h"
#include "support/guard.h"

static const Term *draw_divisor(Generator *generator, const Scope *scope, size_t size) {
    if (chance(generator, generator->risky ? 60 : 20)) {
        return draw_term(generator, scope, &sort_integer, size);
    }
    const Term *literal = draw_literal(generator);
    return integer_sign(literal->integer) != 0 ? literal : node_small(generator->arena, 2);
}

static bool is_on_integers(const Primitive *row) {
    bool all = row->result == CONSTANT_INTEGER;
    for (size_t i = 0; i < row->arity; i++) {
        all &= row->operands[i] == CONSTANT_INTEGER;
    }
    return all;
}

// Any row on integers but an operator. Later operands are small, since one may be a count of bits.
static const Term *draw_primitive(Generator *generator, const Scope *scope, size_t size) {
    const Primitive *row = NULL;
    for (size_t i = OPERATOR_COUNT, seen = 0; primitive_at(i); i++) {
        const Primitive *other = primitive_at(i);
        if (is_on_integers(other) && (generator->risky || !other->failure) &&
            below(generator, ++seen) == 0) {
            row = other;
        }
    }
    assert(row);
    const Term *operands[PRIMITIVE_MAX_ARITY] = {
        draw_term(generator, scope, &sort_integer, less(size, row->arity))};
    for (size_t i = 1; i < row->arity; i++) {
        int32_t lowest = allows(generator, FORM_NEGATIVE) ? -4 : 0;
        operands[i] = node_small(generator->arena, lowest + (int32_t)below(generator, 12));
    }
    return term_primitive(generator->arena, NO_SPAN, row, operands);
}

static const Term *draw_arithmetic(Generator *generator, const Scope *scope, size_t size) {
    if (allows(generator, FORM_PRIMITIVE) && chance(generator, 4)) {
        return draw_primitive(generator, scope, size);
    }
    Operator op = draw_operator(generator);
    size_t rest = size - 1;
    if (operator_divides(op)) {
        const Term *divisor = draw_divisor(generator, scope, rest / 3);
        const Term *dividend =
            draw_term(generator, scope, &sort_integer, less(rest, divisor->size));
        return node_binary(generator->arena, op, dividend, divisor);
    }
    const Term *left = draw_term(generator, scope, &sort_integer, take_share(generator, &rest, 2));
    const Term *right = draw_term(generator, scope, &sort_integer, less(size - 1, left->size));
    return node_binary(generator->arena, op, left, right);
}

// Operations that tempt an optimizer to an algebraic law: with 0, 1, -1 or 2, or on equal operands.
const Term *draw_identity(Generator *generator, const Scope *scope, const Sort *sort, size_t size) {
    static const int32_t units[] = {0, 0, 0, 1, 1, 2, 2, -1};
    if (sort->kind != SORT_INTEGER) {
        return NULL;
    }
    Arena *arena = generator->arena;
    Operator op = draw_operator(generator);
    bool twins = chance(generator, 20), unit_first = chance(generator, 35);
    int32_t unit = units[below(generator, LENGTH(units) - !allows(generator, FORM_NEGATIVE))];
    if (operator_divides(op) && !generator->risky && (twins || unit_first || unit == 0)) {
        return NULL;
    }
    const Sort *kind = generator->risky && allows(generator, FORM_MISUSE) && chance(generator, 10)
                           ? &sort_any
                           : sort;
    const Term *operand = draw_term(generator, scope, kind, twins ? size / 2 : size - 2);
    const Term *other = twins ? operand : node_small(arena, unit);
    return unit_first ? node_binary(arena, op, other, operand)
                      : node_binary(arena, op, operand, other);
}

static const Term *draw_count(Generator *generator, const Scope *scope, size_t size) {
    Arena *arena = generator->arena;
    if (size < 4 || !allows(generator, FORM_DIVIDE) || chance(generator, 30)) {
        return node_small(arena, (int32_t)below(generator, 5));
    }
    const Term *any = draw_term(generator, scope, &sort_integer, size - 4);
    const Term *near_zero = node_binary(arena, OPERATOR_REMAINDER, any, node_small(arena, 3));
    return node_binary(arena, OPERATOR_ADD, near_zero, node_small(arena, 2));
}

static const Term *draw_lambda(Generator *generator, const Scope *scope, const Sort *sort,
                               size_t size) {
    Scope inner = *scope;
    const Variable *parameter = bind_name(generator, &inner, sort->parts[0])->variable;
    const Term *body = draw_term(generator, &inner, sort->parts[1], less(size, 1));
    return node_lambda(generator->arena, parameter, body);
}

static const Term *draw_tuple(Generator *generator, const Scope *scope, const Sort *sort,
                              size_t size) {
    const Term **items = NEW_ARRAY(generator->arena, const Term *, sort->count);
    size = less(size, 1);
    for (size_t i = 0; i < sort->count; i++) {
        size_t share = take_share(generator, &size, sort->count - i);
        items[i] = draw_term(generator, scope, sort->parts[i], share);
    }
    return term_tuple(generator->arena, NO_SPAN, sort->count, items);
}

static const Term *draw_list(Generator *generator, const Scope *scope, const Sort *sort,
                             size_t size) {
    if (size < 3 && chance(generator, 60)) {
        return node_tuple(generator->arena, 0, NULL);
    }
    const Term *head = draw_term(generator, scope, sort->parts[0], size / 3);
    const Term *tail = draw_term(generator, scope, sort, less(size, head->size + 1));
    return node_tuple(generator->arena, 2, (const Term *[]){head, tail});
}

const Term *draw_construction(Generator *generator, const Scope *scope, const Sort *sort,
                              size_t size) {
    switch (sort->kind) {
    case SORT_INTEGER:
        return size < 3 ? draw_literal(generator) : draw_arithmetic(generator, scope, size);
    case SORT_COUNT:
        return draw_count(generator, scope, size);
    case SORT_ATOM:
        return draw_atom(generator);
    case SORT_FUNCTION:
        return draw_lambda(generator, scope, sort, size);
    case SORT_TUPLE:
        return draw_tuple(generator, scope, sort, size);
    case SORT_THUNK:
        return term_delay(generator->arena, NO_SPAN,
                          draw_term(generator, scope, sort->parts[0], less(size, 1)));
    case SORT_LIST:
        return draw_list(generator, scope, sort, size);
    case SORT_ANY:
        break;
    }
    return draw_construction(generator, scope, draw_sort(generator, 1), size);
}
