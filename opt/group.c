#include "opt/passes.h"
#include "support/components.h"
#include "support/guard.h"

// A longer chain stays in its `delay`, so that nested ones cost linear time.
enum { MOST_HOISTED = 4 };

typedef struct {
    Nodes *uses;    // of each function, by index
    Nodes *current; // those of the function being read, or NULL in the body
} Group;

typedef struct {
    Group *group;
    size_t index;
} Member;

typedef struct {
    Arena *arena, *scratch;
    Map members;
} Grouping;

static const Term *regroup(Grouping *grouping, const Term *term);

static const Term *bind_component(Arena *arena, const Term *letrec, const Term *const *lambdas,
                                  Component component, const Term *body) {
    size_t count = component.members.count;
    const Variable **variables = NEW_ARRAY(arena, const Variable *, count);
    const Term **values = NEW_ARRAY(arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        variables[i] = letrec->letrec.variables[component.members.items[i]];
        values[i] = lambdas[component.members.items[i]];
    }
    return component.is_cyclic ? term_letrec(arena, letrec->span, count, variables, values, body)
                               : term_let(arena, letrec->span, variables[0], values[0], body);
}

static const Term *split(Grouping *grouping, const Term *term) {
    Arena *scratch = grouping->scratch;
    size_t count = term->letrec.count;
    Group *group = NEW(scratch, Group);
    group->uses = NEW_ARRAY(scratch, Nodes, count);
    Nodes all = {0};
    for (size_t i = 0; i < count; i++) {
        Member member = {group, i};
        map_put(scratch, &grouping->members, term->letrec.variables[i],
                arena_copy(scratch, &member, 1, sizeof member));
        PUSH(scratch, &all, i);
    }
    const Term **lambdas = NEW_ARRAY(scratch, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        group->current = &group->uses[i];
        lambdas[i] = regroup(grouping, term->letrec.lambdas[i]);
    }
    group->current = NULL;
    const Term *body = regroup(grouping, term->letrec.body);
    Components components = components_find(scratch, count, group->uses, all);
    if (components.count == 1 && components.items[0].is_cyclic) {
        components.items[0].members = all;
    }
    while (components.count > 0) {
        body = bind_component(grouping->arena, term, lambdas, POP(&components), body);
    }
    return body;
}

static bool is_code(const Term *term) {
    return term->kind == TERM_LAMBDA || term->kind == TERM_DELAY;
}

// `delay (let f = … in f)` as `let f = … in delay f`, or NULL if the body does more than that.
static const Term *hoist(Arena *arena, const Term *delay, const Term *body, int allowance) {
    if (body->kind == TERM_VARIABLE || is_code(body)) {
        return term_delay(arena, delay->span, body);
    }
    bool binds_code =
        body->kind == TERM_LETREC || (body->kind == TERM_LET && is_code(body->let.value));
    if (!binds_code || allowance == 0) {
        return NULL;
    }
    size_t last = term_child_count(body) - 1;
    const Term *rest = hoist(arena, delay, term_child(body, last), allowance - 1);
    return rest ? term_with_child(arena, body, last, rest) : NULL;
}

static void note_use(Grouping *grouping, const Variable *variable) {
    const Member *member = map_get(&grouping->members, variable);
    if (member && member->group->current) {
        PUSH(grouping->scratch, member->group->current, member->index);
    }
}

static const Term *regroup(Grouping *grouping, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_LETREC) {
        return split(grouping, term);
    }
    if (term->kind == TERM_VARIABLE) {
        note_use(grouping, term->variable);
    }
    size_t count = term_child_count(term);
    const Term **parts = NEW_ARRAY(grouping->scratch, const Term *, count);
    bool changed = false;
    for (size_t i = 0; i < count; i++) {
        parts[i] = regroup(grouping, term_child(term, i));
        changed |= parts[i] != term_child(term, i);
    }
    const Term *hoisted =
        term->kind == TERM_DELAY ? hoist(grouping->arena, term, parts[0], MOST_HOISTED) : NULL;
    if (hoisted) {
        return hoisted;
    }
    return changed ? term_rebuild(grouping->arena, term, NULL, parts) : term;
}

const Term *group_functions(Arena *arena, const Term *term) {
    Grouping grouping = {.arena = arena, .scratch = arena_new()};
    const Term *grouped = regroup(&grouping, term);
    arena_free(grouping.scratch);
    return grouped;
}
