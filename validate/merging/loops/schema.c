#include "validate/merging/loops/schema.h"

#include "support/guard.h"
#include "validate/merging/path.h"
#include "validate/merging/relation.h"

// What a hole holds where the part of a union that it is in was not taken.
static const Expression *placeholder(Merger *merger, const Domain *domain) {
    const Expression *known = map_get(&merger->placeholders, domain);
    if (!known) {
        known = expression_unknown(merger, domain, NULL);
        map_put(merger->arena, &merger->placeholders, domain, known);
    }
    return known;
}

static const Expression **blank_holes(Merger *merger, const Schema *schema) {
    const Expression **holes = NEW_ARRAY(merger->arena, const Expression *, schema->count);
    for (size_t i = 0; i < schema->count; i++) {
        holes[i] = placeholder(merger, schema->domains[i]);
    }
    return holes;
}

const Expression *schema_selector(Merger *merger, size_t index) {
    return expression_atom(merger, format_string(merger->arena, "part%zu", index));
}

static Bdd match(Merger *merger, const Schema *schema, const SchemaNode *node,
                 const Expression *value, const Expression **holes);

// The value as a tuple or closure like the model.
static Guarded view_like(Merger *merger, const Expression *model, const Expression *value) {
    if (model->kind == EXPRESSION_TUPLE) {
        GuardedCases cases =
            expression_select(merger, value, (Shape){SHAPE_TUPLE, .length = model->count});
        return (Guarded){cases_guard(merger, cases), tuples_merge(merger, cases)};
    }
    GuardedCases cases = expression_cases(merger, value);
    for (size_t i = 0; i < cases.count; i++) {
        if (expressions_alike(cases.items[i].value, model)) {
            return cases.items[i];
        }
    }
    return (Guarded){merger->no, NULL};
}

static Bdd match_union(Merger *merger, const Schema *schema, const SchemaNode *node,
                       const Expression *value, const Expression **holes) {
    Bdd matched = merger->no;
    for (size_t i = 0; i < node->count; i++) {
        const Expression **own = arena_copy(merger->arena, holes, schema->count, sizeof *holes);
        Bdd taken = match(merger, schema, node->parts[i], value, own);
        taken = path_simplify(merger, bdd_if(&merger->bdds, matched, merger->no, taken));
        own[node->hole] = schema_selector(merger, i);
        for (size_t j = 0; j < schema->count; j++) {
            bool is_first = j == node->hole && matched == merger->no;
            holes[j] = is_first ? own[j] : expression_if(merger, taken, own[j], holes[j]);
        }
        matched = condition_or(merger, matched, taken);
    }
    return matched;
}

static Bdd match(Merger *merger, const Schema *schema, const SchemaNode *node,
                 const Expression *value, const Expression **holes) {
    guard_check_stack();
    switch (node->kind) {
    case SCHEMA_FIXED:
        return expressions_identical(merger, node->value, value);
    case SCHEMA_HOLE: {
        GuardedCases cases = expression_cases(merger, value), members = {0};
        for (size_t i = 0; i < cases.count; i++) {
            Guarded next = cases.items[i];
            Bdd is_member = expression_is_member(merger, next.value, schema->domains[node->hole]);
            cases_add(merger, &members, condition_and(merger, next.guard, is_member), next.value);
        }
        holes[node->hole] = members.count ? expression_merge(merger, members) : holes[node->hole];
        return cases_guard(merger, members);
    }
    case SCHEMA_NODE: {
        Guarded view = view_like(merger, node->value, value);
        for (size_t i = 0; i < node->count && view.guard != merger->no; i++) {
            Bdd part = match(merger, schema, node->parts[i], view.value->parts[i], holes);
            view.guard = condition_and(merger, view.guard, part);
        }
        return view.guard;
    }
    case SCHEMA_UNION:
        return match_union(merger, schema, node, value, holes);
    }
    UNREACHABLE();
}

Guarded schema_match(Merger *merger, const Schema *schema, const Expression *value) {
    const Expression **holes = blank_holes(merger, schema);
    Bdd matches = schema->root ? match(merger, schema, schema->root, value, holes) : merger->no;
    return (Guarded){path_simplify(merger, matches),
                     expression_tuple(merger, schema->count, holes)};
}

static const Expression *fill(Merger *merger, const Schema *schema, const SchemaNode *node,
                              const Expression *holes) {
    guard_check_stack();
    if (node->kind == SCHEMA_FIXED || node->kind == SCHEMA_HOLE) {
        return node->kind == SCHEMA_FIXED ? node->value : holes->parts[node->hole];
    }
    const Expression **parts = NEW_ARRAY(merger->arena, const Expression *, node->count);
    GuardedCases cases = {0};
    for (size_t i = 0; i < node->count; i++) {
        parts[i] = fill(merger, schema, node->parts[i], holes);
        if (node->kind == SCHEMA_UNION) {
            const Expression *atom = schema_selector(merger, i);
            cases_add(merger, &cases, expressions_identical(merger, holes->parts[node->hole], atom),
                      parts[i]);
        }
    }
    if (node->kind == SCHEMA_NODE) {
        return expression_rebuild(merger, node->value, parts);
    }
    return cases.count ? expression_merge(merger, cases) : parts[0];
}

const Expression *schema_fill(Merger *merger, const Schema *schema, const Expression *holes) {
    return fill(merger, schema, schema->root, holes);
}
