// Making expressions. shape.c takes them apart.
#include "validate/merging/expression.h"

#include <stdlib.h>
#include <string.h>

#include "support/guard.h"
#include "validate/merging/path.h"

static Expression *allocate(Merger *merger, Expression model) {
    model.number = merger->expression_count++;
    return arena_copy(merger->arena, &model, 1, sizeof model);
}

static const FormalsSet *factor_dependence(Merger *merger, const Factor *factor) {
    if (!factor->left) {
        return merger->integers.items[factor->unknown];
    }
    const FormalsSet *left = expression_number(merger, factor->left)->dependence;
    return formals_union(merger, left, expression_number(merger, factor->right)->dependence);
}

const Expression *expression_number(Merger *merger, const Polynomial *polynomial) {
    const Expression *known = map_get(&merger->numbers, polynomial);
    if (known) {
        return known;
    }
    guard_check_stack();
    Expression model = {EXPRESSION_NUMBER, .polynomial = polynomial};
    for (size_t i = 0; i < polynomial->count; i++) {
        const Monomial *monomial = polynomial->summands[i].monomial;
        for (size_t j = 0; j < monomial->degree; j++) {
            model.dependence = formals_union(merger, model.dependence,
                                             factor_dependence(merger, monomial->factors[j]));
        }
    }
    known = allocate(merger, model);
    map_put(merger->arena, &merger->numbers, polynomial, known);
    return known;
}

const Expression *expression_atom(Merger *merger, const char *name) {
    merger_charge(merger, strlen(name) / sizeof(uint64_t));
    const Expression *known = map_get_string(&merger->atoms, name);
    if (!known) {
        known = allocate(merger, (Expression){EXPRESSION_ATOM, .atom = name});
        map_put_string(merger->arena, &merger->atoms, name, known);
    }
    return known;
}

const Expression *expression_constant(Merger *merger, Constant constant) {
    return constant.atom
               ? expression_atom(merger, constant.atom)
               : expression_number(merger, polynomial_constant(&merger->algebra, constant.integer));
}

bool expression_as_constant(const Expression *expression, Constant *constant) {
    if (expression->kind == EXPRESSION_NUMBER && expression->polynomial->count == 0) {
        *constant = (Constant){.integer = expression->polynomial->constant};
        return true;
    }
    *constant = (Constant){.atom = expression->kind == EXPRESSION_ATOM ? expression->atom : NULL};
    return constant->atom != NULL;
}

static uint64_t skeleton_of(const Expression *model) {
    bool is_closure = model->kind == EXPRESSION_CLOSURE;
    uint64_t skeleton = is_closure ? hash_combine((uintptr_t)model->code, model->member) : 0;
    for (size_t i = 0; i < model->count; i++) {
        uint64_t part = model->parts[i]->skeleton;
        if (part) {
            skeleton = model->kind == EXPRESSION_CHOICE
                           ? skeleton + part
                           : hash_combine(hash_combine(skeleton, i + 1), part);
        }
    }
    return skeleton;
}

static bool has_fields(const Expression *known, const Expression *model) {
    size_t count = model->count;
    if (known->kind != model->kind || known->count != count ||
        (count > 0 && memcmp(known->parts, model->parts, count * sizeof *model->parts) != 0)) {
        return false;
    }
    if (model->kind == EXPRESSION_CHOICE) {
        return memcmp(known->guards, model->guards, count * sizeof(Bdd)) == 0;
    }
    return known->code == model->code && known->member == model->member;
}

// A tuple, a closure or a choice. Its arrays are copied if it is new.
static const Expression *intern(Merger *merger, Expression model) {
    merger_charge(merger, 1 + model.count);
    bool is_choice = model.kind == EXPRESSION_CHOICE;
    uint64_t hash = is_choice ? 0 : hash_combine((uintptr_t)model.code, model.member);
    for (size_t i = 0; i < model.count; i++) {
        hash = hash_combine(hash, model.parts[i]->number);
        hash = is_choice ? hash_combine(hash, model.guards[i]->number) : hash;
    }
    const Expression *known;
    for (; (known = map_get_bytes(&merger->expressions, &hash, sizeof hash)); hash++) {
        if (has_fields(known, &model)) {
            return known;
        }
    }
    for (size_t i = 0; i < model.count; i++) {
        model.dependence = formals_union(merger, model.dependence, model.parts[i]->dependence);
        if (is_choice) {
            const FormalsSet *guard = condition_dependence(merger, model.guards[i]);
            model.dependence = formals_union(merger, model.dependence, guard);
        }
    }
    model.skeleton = skeleton_of(&model);
    model.parts = arena_copy(merger->arena, model.parts, model.count, sizeof *model.parts);
    if (is_choice) {
        model.guards = arena_copy(merger->arena, model.guards, model.count, sizeof(Bdd));
    }
    known = allocate(merger, model);
    map_put_bytes(merger->arena, &merger->expressions, &hash, sizeof hash, known);
    return known;
}

const Expression *expression_tuple(Merger *merger, size_t count, const Expression *const *items) {
    return intern(merger, (Expression){EXPRESSION_TUPLE, .count = count, .parts = items,
                                       .code = NULL, .member = 0});
}

const Expression *expression_closure(Merger *merger, const Term *code, size_t member, size_t count,
                                     const Expression *const *captured) {
    return intern(merger, (Expression){EXPRESSION_CLOSURE, .count = count, .parts = captured,
                                       .code = code, .member = member});
}

const Expression *expression_rebuild(Merger *merger, const Expression *model,
                                     const Expression *const *parts) {
    return model->kind == EXPRESSION_TUPLE
               ? expression_tuple(merger, model->count, parts)
               : expression_closure(merger, model->code, model->member, model->count, parts);
}

static const Expression *tag_of(const Expression *tuple) {
    return tuple->count > 0 && tuple->parts[0]->kind == EXPRESSION_ATOM ? tuple->parts[0] : NULL;
}

bool expressions_alike(const Expression *a, const Expression *b) {
    if (a->kind == EXPRESSION_TUPLE && b->kind == EXPRESSION_TUPLE) {
        return a->count == b->count && tag_of(a) == tag_of(b);
    }
    return a->kind == EXPRESSION_CLOSURE && b->kind == EXPRESSION_CLOSURE && a->code == b->code &&
           a->member == b->member;
}

const Expression *expression_leaf(Merger *merger, Expression model) {
    merger_charge(merger, 1);
    const Domain *domain = model.domain;
    if (model.kind == EXPRESSION_UNKNOWN && domain->count == 1 &&
        domain->alternatives->kind != ELEMENT_TUPLE) {
        model.kind = EXPRESSION_OPAQUE;
        model.alternative = domain->alternatives;
    }
    if (model.kind == EXPRESSION_OPAQUE && model.alternative->kind == ELEMENT_INTEGER) {
        PUSH(merger->arena, &merger->integers, model.dependence);
        return expression_number(merger,
                                 polynomial_unknown(&merger->algebra, merger->integers.count - 1));
    }
    if (model.kind == EXPRESSION_OPAQUE && model.alternative->atom) {
        return expression_atom(merger, model.alternative->atom);
    }
    model.cases = NEW(merger->arena, GuardedCases);
    return allocate(merger, model);
}

const Expression *expression_unknown(Merger *merger, const Domain *domain,
                                     const FormalsSet *dependence) {
    return expression_leaf(
        merger, (Expression){EXPRESSION_UNKNOWN, .dependence = dependence, .domain = domain});
}

static const Expression *make_unknowns(Merger *merger, size_t count, const Domain *const *domains,
                                       Expression model) {
    const Expression **items = NEW_ARRAY(merger->arena, const Expression *, count);
    for (size_t i = 0; i < count; i++) {
        model.domain = domains[i];
        items[i] = expression_leaf(merger, model);
    }
    return expression_tuple(merger, count, items);
}

const Expression *expression_unknowns(Merger *merger, size_t count, const Domain *const *domains,
                                      const FormalsSet *dependence) {
    return make_unknowns(merger, count, domains,
                         (Expression){EXPRESSION_UNKNOWN, .dependence = dependence, .whole = NULL});
}

Formals *formals_with_parameters(Merger *merger, size_t count, const Domain *const *domains) {
    Formals *formals = formals_new(merger);
    Expression model = {EXPRESSION_UNKNOWN, .dependence = formals_alone(merger, formals),
                        .formals = formals};
    formals->parameters = make_unknowns(merger, count, domains, model);
    return formals;
}

// Adds a value that is no choice to the one that is the same or alike, if there is one.
static void gather(Merger *merger, GuardedCases *groups, Bdd guard, const Expression *value) {
    if (guard == merger->no) {
        return;
    }
    merger_charge(merger, 1 + groups->count);
    for (size_t i = 0; i < groups->count; i++) {
        Guarded *group = &groups->items[i];
        if (group->value != value && expressions_alike(group->value, value)) {
            const Expression **parts = NEW_ARRAY(merger->arena, const Expression *, value->count);
            for (size_t j = 0; j < value->count; j++) {
                parts[j] = expression_if(merger, guard, value->parts[j], group->value->parts[j]);
            }
            value = group->value = expression_rebuild(merger, value, parts);
        }
        if (group->value == value) {
            group->guard = condition_or(merger, group->guard, guard);
            return;
        }
    }
    PUSH(merger->arena, groups, (Guarded){guard, value});
}

static int compare_ages(const void *a, const void *b) {
    size_t first = ((const Guarded *)a)->value->number;
    size_t second = ((const Guarded *)b)->value->number;
    return (first > second) - (first < second);
}

const Expression *expression_merge(Merger *merger, GuardedCases cases) {
    if (cases.count <= 1) {
        return cases.count ? cases.items->value : NULL;
    }
    guard_check_stack();
    Guarded few[4];
    GuardedCases groups = {few, 0, LENGTH(few)};
    for (size_t i = 0; i < cases.count; i++) {
        Guarded next = cases.items[i];
        if (next.value->kind != EXPRESSION_CHOICE) {
            gather(merger, &groups, next.guard, next.value);
            continue;
        }
        for (size_t j = 0; j < next.value->count; j++) {
            gather(merger, &groups, condition_and(merger, next.guard, next.value->guards[j]),
                   next.value->parts[j]);
        }
    }
    if (groups.count <= 1) {
        return groups.count ? groups.items->value : cases.items->value;
    }
    qsort(groups.items, groups.count, sizeof *groups.items, compare_ages);
    const Expression **parts = NEW_ARRAY(merger->arena, const Expression *, groups.count);
    Bdd *guards = NEW_ARRAY(merger->arena, Bdd, groups.count);
    Bdd rest = merger->yes;
    for (size_t i = 0; i < groups.count; i++) {
        parts[i] = groups.items[i].value;
        guards[i] =
            i + 1 < groups.count ? condition_and(merger, rest, groups.items[i].guard) : rest;
        rest = bdd_if(&merger->bdds, guards[i], merger->no, rest);
    }
    return intern(merger, (Expression){EXPRESSION_CHOICE, .count = groups.count, .parts = parts,
                                       .guards = guards});
}

const Expression *expression_if(Merger *merger, Bdd condition, const Expression *then,
                                const Expression *otherwise) {
    if (then == otherwise || !condition->variable) {
        return condition == merger->yes ? then : otherwise;
    }
    Guarded both[] = {{condition, then}, {condition_not(merger, condition), otherwise}};
    return expression_merge(merger, (GuardedCases){both, LENGTH(both), LENGTH(both)});
}

Bdd cases_guard(Merger *merger, GuardedCases cases) {
    Bdd any = merger->no;
    for (size_t i = 0; i < cases.count; i++) {
        any = condition_or(merger, any, cases.items[i].guard);
    }
    return any;
}

Guarded cases_merge(Merger *merger, GuardedCases cases) {
    return (Guarded){cases_guard(merger, cases), expression_merge(merger, cases)};
}

void cases_add(Merger *merger, GuardedCases *cases, Bdd guard, const Expression *value) {
    guard = path_simplify(merger, guard);
    if (guard != merger->no) {
        PUSH(merger->arena, cases, (Guarded){guard, value});
    }
}

const Expression *tuples_merge(Merger *merger, GuardedCases tuples) {
    if (tuples.count <= 1) {
        return expression_merge(merger, tuples);
    }
    size_t length = tuples.items->value->count;
    const Expression **items = NEW_ARRAY(merger->arena, const Expression *, length);
    GuardedCases column = {NEW_ARRAY(merger->arena, Guarded, tuples.count), tuples.count, 0};
    for (size_t i = 0; i < length; i++) {
        for (size_t j = 0; j < tuples.count; j++) {
            column.items[j] = (Guarded){tuples.items[j].guard, tuples.items[j].value->parts[i]};
        }
        items[i] = expression_merge(merger, column);
    }
    return expression_tuple(merger, length, items);
}
