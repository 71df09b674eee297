// Reshapes bindings so that the simplifier sees more. A `let rec` splits into its strongly
// connected components, so that a function which is not really recursive can be inlined. Functions
// move out of a `delay` that only returns one, and out of a recursive thunk that holds a lambda.
#include "core/scope.h"
#include "opt/passes.h"
#include "opt/usage.h"
#include "support/components.h"
#include "support/guard.h"

// A longer chain stays in its `delay`, so that nested ones cost linear time.
enum { MOST_HOISTED = 4, LARGEST_HALF = 32 };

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
    const Term *program;
    Usages usages; // only if there is a recursive thunk
    Map members;
    Map aliases; // from a variable to the thunk that replaces it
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

static bool is_recursive_thunk(Grouping *grouping, const Term *lambda) {
    if (term_is_memoized(lambda->lambda.body) && grouping->usages.variables.count == 0) {
        grouping->usages = usage_analyze(grouping->scratch, grouping->program);
    }
    return usage_is_recursive_thunk(&grouping->usages, lambda);
}

// The t of `force (t ())`, which the simplifier writes as `let u = t () in force u`; or NULL.
static const Variable *thunk_forced_by(const Term *term) {
    const Term *force = term->kind == TERM_LET ? term->let.body : term;
    if (force->kind != TERM_FORCE) {
        return NULL;
    }
    const Term *call = force->operand;
    if (force != term) {
        bool is_named = call->kind == TERM_VARIABLE && call->variable == term->let.variable;
        call = is_named ? term->let.value : term;
    }
    bool fits = call->kind == TERM_APPLY && call->apply.function->kind == TERM_VARIABLE &&
                call->apply.argument->kind == TERM_TUPLE && call->apply.argument->tuple.count == 0;
    return fits ? call->apply.function->variable : NULL;
}

// Whether it is `delay! (force (thunk ()))`, which does no work of its own.
static bool is_alias_of(const Term *term, const Variable *thunk) {
    return term_is_memoized(term) && thunk_forced_by(term->operand) == thunk;
}

// The lambda that a recursive thunk holds, if only functions and aliases are bound before it.
static const Term *lambda_held(const Variable *thunk, const Term *body) {
    while (body->kind == TERM_LETREC ||
           (body->kind == TERM_LET &&
            (body->let.value->kind == TERM_LAMBDA || is_alias_of(body->let.value, thunk)))) {
        body = term_child(body, term_child_count(body) - 1);
    }
    return body->kind == TERM_LAMBDA ? body : NULL;
}

// Moves those functions into the thunk's own group, so that the simplifier sees the lambda.
static const Term *open_recursive_thunks(Grouping *grouping, const Term *letrec) {
    Arena *arena = grouping->arena;
    VECTOR(const Variable *) variables = {0};
    VECTOR(const Term *) lambdas = {0};
    for (size_t i = 0; i < letrec->letrec.count; i++) {
        const Variable *variable = letrec->letrec.variables[i];
        const Term *member = letrec->letrec.lambdas[i], *delay = member->lambda.body;
        const Term *held =
            is_recursive_thunk(grouping, member) ? lambda_held(variable, delay->operand) : NULL;
        for (const Term *binding = held ? delay->operand : NULL; binding != held;) {
            Variables binders = term_binders(binding);
            for (size_t j = 0; j < binders.count; j++) {
                const Term *value = term_child(binding, j);
                if (value->kind == TERM_LAMBDA) {
                    PUSH(grouping->scratch, &variables, binders.items[j]);
                    PUSH(grouping->scratch, &lambdas, value);
                } else {
                    map_put(grouping->scratch, &grouping->aliases, binders.items[j], value);
                }
            }
            binding = term_child(binding, binders.count);
        }
        PUSH(grouping->scratch, &variables, variable);
        PUSH(grouping->scratch, &lambdas,
             held ? term_with_child(arena, member, 0, term_with_child(arena, delay, 0, held))
                  : member);
    }
    return term_letrec(grouping->scratch, letrec->span, variables.count, variables.items,
                       lambdas.items, letrec->letrec.body);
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
        if (is_recursive_thunk(grouping, term->letrec.lambdas[i])) {
            PUSH(scratch, group->current, i); // only a `let rec` shares it
        }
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
        return term_with_child(arena, delay, 0, body);
    }
    if (delay->is_memoized && body->kind == TERM_LETREC && body->letrec.count == 1 &&
        thunk_forced_by(body->letrec.body) == body->letrec.variables[0]) {
        return term_with_child(arena, body, 1, term_with_child(arena, delay, 0, body->letrec.body));
    }
    bool binds_code =
        body->kind == TERM_LETREC || (body->kind == TERM_LET && is_code(body->let.value));
    // A thunk that is made earlier may never be needed, and one that is shared holds its result.
    for (size_t i = 0; binds_code && i + 1 < term_child_count(body); i++) {
        const Term *value = term_child(body, i);
        binds_code = !term_is_memoized(body->kind == TERM_LETREC ? value->lambda.body : value);
    }
    if (!binds_code || allowance == 0) {
        return NULL;
    }
    size_t last = term_child_count(body) - 1;
    const Term *rest = hoist(arena, delay, term_child(body, last), allowance - 1);
    return rest ? term_with_child(arena, body, last, rest) : NULL;
}

// The two halves of `(\x. f (x x)) (\x. f (x x))` become one function, which is called on itself.
static const Term *share_halves(Grouping *grouping, const Term *call) {
    const Term *function = call->apply.function, *argument = call->apply.argument;
    if (function->kind != TERM_LAMBDA || function->size > LARGEST_HALF ||
        !term_is_memoized(argument) || !term_equal(function, argument->operand)) {
        return call;
    }
    // Free variables were compared only by name.
    Variables first = term_free_variables(grouping->scratch, function);
    Variables second = term_free_variables(grouping->scratch, argument);
    if (first.count > 1 || second.count != first.count ||
        (first.count && first.items[0] != second.items[0])) {
        return call;
    }
    Arena *arena = grouping->arena;
    const Variable *half = variable_new(arena, "half");
    const Term *thunk =
        term_with_child(arena, argument, 0, term_variable(arena, function->span, half));
    return term_let(
        arena, call->span, half, function,
        term_apply(arena, call->span, term_variable(arena, function->span, half), thunk));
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
        return split(grouping, open_recursive_thunks(grouping, term));
    }
    if (term->kind == TERM_VARIABLE) {
        const Term *alias = map_get(&grouping->aliases, term->variable);
        if (alias) {
            return regroup(grouping, term_rename(grouping->arena, alias));
        }
        note_use(grouping, term->variable);
    }
    size_t count = term_child_count(term);
    const Term **parts = NEW_ARRAY(grouping->scratch, const Term *, count);
    bool changed = false;
    for (size_t i = 0; i < count; i++) {
        parts[i] = regroup(grouping, term_child(term, i));
        changed |= parts[i] != term_child(term, i);
    }
    term = changed ? term_rebuild(grouping->arena, term, NULL, parts) : term;
    if (term->kind == TERM_APPLY) {
        return share_halves(grouping, term);
    }
    // A `delay!` that is an argument stays one, so that its call stays in one piece.
    bool binds_thunk = term->kind == TERM_LET && term_is_memoized(parts[0]);
    const Term *delay = binds_thunk ? parts[0] : term;
    const Term *hoisted = binds_thunk || (term->kind == TERM_DELAY && !term->is_memoized)
                              ? hoist(grouping->arena, delay, delay->operand, MOST_HOISTED)
                              : NULL;
    return !hoisted      ? term
           : binds_thunk ? term_with_child(grouping->arena, term, 0, hoisted)
                         : hoisted;
}

const Term *group_functions(Arena *arena, const Term *term) {
    Grouping grouping = {.arena = arena, .scratch = arena_new(), .program = term};
    const Term *grouped = regroup(&grouping, term);
    arena_free(grouping.scratch);
    return grouped;
}
