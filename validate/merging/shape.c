// Looking at expressions: their cases on the current path, and the conditions that tell them apart.
#include <string.h>

#include "support/guard.h"
#include "validate/merging/expression.h"
#include "validate/merging/path.h"
#include "validate/shapes.h"

GuardedCases expression_cases(Merger *merger, const Expression *expression) {
    bool is_choice = expression->kind == EXPRESSION_CHOICE;
    size_t count = is_choice ? expression->count : 1;
    GuardedCases cases = {NEW_ARRAY(merger->arena, Guarded, count), 0, count};
    merger_charge(merger, count);
    for (size_t i = 0; i < count; i++) {
        cases_add(merger, &cases, is_choice ? expression->guards[i] : merger->yes,
                  is_choice ? expression->parts[i] : expression);
    }
    return cases;
}

const Expression *expression_prune(Merger *merger, const Expression *expression) {
    bool changes = false;
    for (size_t i = 0; expression->kind == EXPRESSION_CHOICE && !changes && i < expression->count;
         i++) {
        changes = path_simplify(merger, expression->guards[i]) != expression->guards[i];
    }
    const Expression *pruned =
        changes ? expression_merge(merger, expression_cases(merger, expression)) : NULL;
    return pruned ? pruned : expression;
}

// The tuple that an unknown is where the condition holds.
static const Expression *make_parts(Merger *merger, const Expression *whole, Bdd within,
                                    const Alternative *tuples, size_t length) {
    const Expression **items = NEW_ARRAY(merger->arena, const Expression *, length);
    for (size_t i = 0; i < length; i++) {
        const Domain *domain = tuples->any_tuple ? domain_any() : alternative_item(tuples, i);
        items[i] = expression_leaf(
            merger, (Expression){EXPRESSION_UNKNOWN, .dependence = whole->dependence,
                                 .domain = domain, .whole = whole, .within = within});
    }
    return expression_tuple(merger, length, items);
}

// Each alternative but the last has a proposition, and the first that holds is the one.
static GuardedCases alternatives_of(Merger *merger, const Expression *unknown) {
    const Domain *domain = unknown->domain;
    if (domain->count == 0) {
        merger_give_up(merger, "a type has no values");
    }
    Bdd rest = merger->yes;
    for (size_t i = unknown->cases->count; i < domain->count; i++) {
        const Alternative *alternative = &domain->alternatives[i];
        Bdd own = i + 1 < domain->count ? condition_new(merger, unknown->dependence) : merger->yes;
        Bdd guard = condition_and(merger, rest, own);
        rest = condition_and(merger, rest, condition_not(merger, own));
        Expression opaque = {EXPRESSION_OPAQUE, .dependence = unknown->dependence,
                             .alternative = alternative, .whole = unknown, .within = guard};
        const Expression *value =
            alternative->kind == ELEMENT_TUPLE && !alternative->any_tuple
                ? make_parts(merger, unknown, guard, alternative, alternative->length)
                : expression_leaf(merger, opaque);
        PUSH(merger->arena, unknown->cases, (Guarded){guard, value});
    }
    return *unknown->cases;
}

GuardedCases expression_split(Merger *merger, const Expression *expression) {
    GuardedCases outer = expression_cases(merger, expression), cases = {0};
    if (expression->kind != EXPRESSION_CHOICE && expression->kind != EXPRESSION_UNKNOWN) {
        return outer;
    }
    for (size_t i = 0; i < outer.count; i++) {
        Guarded next = outer.items[i];
        if (next.value->kind != EXPRESSION_UNKNOWN) {
            PUSH(merger->arena, &cases, next);
            continue;
        }
        GuardedCases inner = alternatives_of(merger, next.value);
        for (size_t j = 0; j < inner.count; j++) {
            cases_add(merger, &cases, condition_and(merger, next.guard, inner.items[j].guard),
                      inner.items[j].value);
        }
    }
    return cases;
}

static Guarded opaque_as_tuple(Merger *merger, const Expression *opaque, size_t length) {
    for (size_t i = 0; i < opaque->cases->count; i++) {
        if (opaque->cases->items[i].value->count == length) {
            return opaque->cases->items[i];
        }
    }
    const Polynomial *key =
        polynomial_constant(&merger->algebra, integer_from_int64(merger->arena, (int64_t)length));
    Bdd guard = condition_exclusive(merger, opaque, key, opaque->dependence, NULL);
    Bdd within = condition_and(merger, opaque->within, guard);
    Guarded tuple = {guard, make_parts(merger, opaque->whole, within, opaque->alternative, length)};
    PUSH(merger->arena, opaque->cases, tuple);
    return tuple;
}

static ElementKind element_kind_of(const Expression *expression) {
    switch (expression->kind) {
    case EXPRESSION_NUMBER:
        return ELEMENT_INTEGER;
    case EXPRESSION_ATOM:
        return ELEMENT_ATOM;
    case EXPRESSION_TUPLE:
        return ELEMENT_TUPLE;
    case EXPRESSION_CLOSURE:
        return expression->code->kind == TERM_DELAY ? ELEMENT_THUNK : ELEMENT_TABLE;
    case EXPRESSION_OPAQUE:
        return expression->alternative->kind;
    case EXPRESSION_CHOICE:
    case EXPRESSION_UNKNOWN:
        break;
    }
    UNREACHABLE();
}

static Guarded as_shape(Merger *merger, const Expression *value, Shape shape) {
    if (element_kind_of(value) != element_kind_of_shape(shape.kind)) {
        return (Guarded){merger->no, value};
    }
    if (shape.kind == SHAPE_NAMED_ATOM) {
        return (Guarded){atoms_equal(merger, value, expression_atom(merger, shape.atom)), value};
    }
    if (shape.kind == SHAPE_TUPLE && value->kind == EXPRESSION_OPAQUE) {
        return opaque_as_tuple(merger, value, shape.length);
    }
    bool fits = shape.kind != SHAPE_TUPLE || value->count == shape.length;
    return (Guarded){fits ? merger->yes : merger->no, value};
}

GuardedCases expression_select(Merger *merger, const Expression *expression, Shape shape) {
    GuardedCases cases = expression_split(merger, expression);
    size_t count = cases.count;
    cases.count = 0;
    for (size_t i = 0; i < count; i++) {
        Guarded shaped = as_shape(merger, cases.items[i].value, shape);
        cases_add(merger, &cases, condition_and(merger, cases.items[i].guard, shaped.guard),
                  shaped.value);
    }
    return cases;
}

Bdd atoms_equal(Merger *merger, const Expression *a, const Expression *b) {
    if (a == b || (a->kind == EXPRESSION_ATOM && b->kind == EXPRESSION_ATOM)) {
        return a == b ? merger->yes : merger->no;
    }
    if (a->kind == EXPRESSION_ATOM || (b->kind != EXPRESSION_ATOM && b->number < a->number)) {
        return atoms_equal(merger, b, a);
    }
    if (b->kind == EXPRESSION_ATOM) {
        bool can = alternative_has_constant(a->alternative, (Constant){.atom = b->atom});
        return can ? condition_exclusive(merger, a, b, a->dependence, NULL) : merger->no;
    }
    const Expression *key[] = {a, b};
    Bdd equal = map_get_bytes(&merger->equalities, key, sizeof key);
    if (!equal) {
        equal = condition_new(merger, formals_union(merger, a->dependence, b->dependence));
        map_put_bytes(merger->arena, &merger->equalities, key, sizeof key, equal);
    }
    return equal;
}

Bdd atom_has_kind(Merger *merger, const Expression *atom, ConstantKind kind) {
    if (atom->kind == EXPRESSION_ATOM) {
        return constant_has_kind((Constant){.atom = atom->atom}, kind) ? merger->yes : merger->no;
    }
    ConstantKind known = atom->alternative->atom_kind;
    if (kind == CONSTANT_ATOM || known != CONSTANT_ATOM) {
        return kind == CONSTANT_ATOM || kind == known ? merger->yes : merger->no;
    }
    // The subject is not the atom itself, whose family is that of its names.
    return condition_exclusive(merger, atom->cases, constant_kind_text(kind), atom->dependence,
                               NULL);
}

static Bdd comparison_condition(Merger *merger, const Factor *factor) {
    Bdd condition = map_get(&merger->comparisons, factor);
    if (condition) {
        return condition;
    }
    const FormalsSet *dependence = expression_number(merger, factor->alone)->dependence;
    if (factor->op == OPERATOR_EQUAL && factor->right->count == 0) {
        condition =
            condition_exclusive(merger, factor->left, factor->right, dependence, factor->alone);
    } else {
        condition = condition_new(merger, dependence);
        condition_proposition(condition)->comparison = factor->alone;
    }
    map_put(merger->arena, &merger->comparisons, factor, condition);
    return condition;
}

Bdd polynomial_condition(Merger *merger, const Polynomial *polynomial) {
    const Polynomial *truth = polynomial_truth(&merger->algebra, polynomial);
    if (truth->count == 0) {
        return integer_sign(truth->constant) ? merger->yes : merger->no;
    }
    const Factor *factor = polynomial_sole_factor(truth);
    Bdd holds = comparison_condition(merger, factor);
    return truth == factor->alone ? holds : condition_not(merger, holds);
}

Bdd numbers_compare(Merger *merger, Operator op, const Expression *a, const Expression *b) {
    Bdd some = merger->no;
    if (a->kind == EXPRESSION_NUMBER && b->kind == EXPRESSION_NUMBER) {
        some = polynomial_condition(
            merger, polynomial_apply(&merger->algebra, op, a->polynomial, b->polynomial));
    }
    const Expression *choice = a->kind == EXPRESSION_CHOICE ? a : b;
    for (size_t i = 0; choice->kind == EXPRESSION_CHOICE && i < choice->count; i++) {
        const Expression *part = choice->parts[i];
        Bdd holds = choice == a ? numbers_compare(merger, op, part, b)
                                : numbers_compare(merger, op, a, part);
        some = bdd_if(&merger->bdds, choice->guards[i], holds, some);
    }
    return some;
}
