// In `let r = (if c then () else (a, b)) in if r is () then X else let (p, q) = r in Y`, the tuple
// is made only to be tested. X and Y become functions, the join points, and the tests move to each
// place that gives r its value. There the simplifier folds them.
#include "core/decision.h"
#include "core/scope.h"
#include "opt/passes.h"
#include "opt/usage.h"
#include "support/guard.h"

enum { MOST_EXITS = 32, MOST_TESTS = 8 };

typedef struct {
    Arena *arena, *scratch;
    Usages usages;
    Map seen; // how many uses of each variable have been passed
    Hints *hints;
} Joining;

static size_t uses_seen(const Joining *joining, const Variable *variable) {
    return (uintptr_t)map_get(&joining->seen, variable);
}

// A new node, because the hints tell nodes apart by address.
static const Term *copy_leaf(Joining *joining, const Term *term) {
    if (term->kind == TERM_VARIABLE) {
        map_put(joining->scratch, &joining->seen, term->variable,
                (void *)(uses_seen(joining, term->variable) + 1));
    }
    return arena_copy(joining->arena, term, 1, sizeof *term);
}

static bool is_binding(const Term *term) {
    return term->kind == TERM_LET || term->kind == TERM_UNPACK;
}

// Whether the term's value is that of its child.
static bool is_tail(const Term *term, size_t index) {
    bool binds = is_binding(term) || term->kind == TERM_LETREC;
    return term->kind == TERM_IF ? index > 0 : binds && index + 1 == term_child_count(term);
}

static bool is_exit(const Term *term) {
    return term_child_count(term) == 0 || !is_tail(term, term_child_count(term) - 1);
}

typedef struct {
    size_t all, tuples;
} Exits;

static void count_exits(const Term *term, Exits *exits) {
    guard_check_stack();
    exits->all += is_exit(term) && !term_stops(term);
    exits->tuples += term->kind == TERM_TUPLE;
    for (size_t i = 0; i < term_child_count(term); i++) {
        if (is_tail(term, i)) {
            count_exits(term_child(term, i), exits);
        }
    }
}

// The variable that an `if` tests for a shape or a tag, or that is unpacked.
static const Variable *inspected_by(const Term *term) {
    const Term *subject = term->kind == TERM_UNPACK ? term->unpack.value : term;
    if (term->kind == TERM_IF) {
        const Term *test = term->branch.condition;
        bool is_tag = term_is_operator(test) && test->primitive.operands[1]->kind == TERM_ATOM;
        subject = test->kind == TERM_IS || is_tag ? term_child(test, 0) : term;
    }
    return subject != term && subject->kind == TERM_VARIABLE ? subject->variable : NULL;
}

// Whether the body starts by testing the binding's value, or the tag that is its first item.
static bool is_tested_first(const Term *binding, const Term *body) {
    Variables variables = term_binders(binding);
    if (variables.count == 0 || inspected_by(body) != variables.items[0]) {
        return false;
    }
    return body->kind == TERM_IF ||
           (binding->kind == TERM_LET && is_tested_first(body, body->unpack.body));
}

static bool is_worth_joining(const Term *binding, const Term *value, const Term *body) {
    Exits exits = {0};
    if (term_binders(binding).count <= MOST_ARGUMENTS && is_tested_first(binding, body)) {
        count_exits(value, &exits);
    }
    return exits.tuples > 0 && exits.all > 1 && exits.all <= MOST_EXITS;
}

static bool has_no_more_uses(const Joining *joining, Variables variables) {
    for (size_t i = 0; i < variables.count; i++) {
        const Variable *variable = variables.items[i];
        if (uses_seen(joining, variable) < usage_of(&joining->usages, variable)->uses) {
            return false;
        }
    }
    return true;
}

static const Term *rebind(Joining *joining, const Term *binding, const Term *value,
                          const Term *body) {
    return term_rebuild(joining->arena, binding, NULL, (const Term *[]){value, body});
}

static const Term *gather(Joining *joining, const Term *term);

// `let r = a in let s = b in c` becomes `let s = (let r = a in b) in c` if only b needs r.
static const Term *gather_binding(Joining *joining, const Term *binding, const Term *value) {
    guard_check_stack();
    const Term *next = term_child(binding, 1);
    if (!is_binding(next)) {
        return rebind(joining, binding, value, gather(joining, next));
    }
    const Term *next_value = gather(joining, term_child(next, 0));
    if (is_worth_joining(binding, value, next_value) &&
        has_no_more_uses(joining, term_binders(binding))) {
        return gather_binding(joining, next, rebind(joining, binding, value, next_value));
    }
    return rebind(joining, binding, value, gather_binding(joining, next, next_value));
}

static const Term *gather(Joining *joining, const Term *term) {
    guard_check_stack();
    if (is_binding(term)) {
        return gather_binding(joining, term, gather(joining, term_child(term, 0)));
    }
    size_t count = term_child_count(term);
    const Term **parts = NEW_ARRAY(joining->scratch, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        parts[i] = gather(joining, term_child(term, i));
    }
    return count ? term_rebuild(joining->arena, term, NULL, parts) : copy_leaf(joining, term);
}

// `receiver` is NULL, or a `let` whose body is to get the term's value at each of its exits.
static const Term *spread(Joining *joining, const Term *term, const Term *receiver);

// The tests on a `let`'s variable with which its body starts.
typedef struct {
    const Term *receiver;
    size_t tests;
    VECTOR(const Variable *) bound; // on the way to the current test
    VECTOR(const Term *) joins;     // each a `let` that lacks its body
} TestTree;

static bool is_bound_in(const TestTree *tree, const Variable *variable) {
    for (size_t i = 0; i < tree->bound.count; i++) {
        if (tree->bound.items[i] == variable) {
            return true;
        }
    }
    return false;
}

static void bind_in(Joining *joining, TestTree *tree, Variables variables) {
    for (size_t i = 0; i < variables.count; i++) {
        PUSH(joining->scratch, &tree->bound, variables.items[i]);
    }
}

static const Term *jump_to(Joining *joining, TestTree *tree, const Term *body,
                           Variables parameters) {
    Arena *arena = joining->arena;
    Span span = body->span;
    const Variable *join = variable_new(arena, "join");
    const Term *call = term_variable(arena, span, join);
    if (body->kind == TERM_LAMBDA) { // which must not become a further parameter
        const Variable *result = variable_new(arena, TEMPORARY_NAME);
        body = term_let(arena, span, result, body, term_variable(arena, span, result));
    }
    for (size_t i = 0; i < parameters.count; i++) {
        call = term_apply(arena, span, call, term_variable(arena, span, parameters.items[i]));
        body = term_lambda(arena, span, parameters.items[parameters.count - 1 - i], body);
    }
    if (parameters.count == 0) {
        call = term_apply(arena, span, call, term_tuple(arena, span, 0, NULL));
        body = term_lambda(arena, span, variable_new(arena, "_"), body);
    }
    PUSH(joining->scratch, &tree->joins, term_let(arena, span, join, body, call));
    return call;
}

// Its parameters are those variables of the tree that it uses.
static const Term *make_join_point(Joining *joining, TestTree *tree, const Term *leaf) {
    size_t count = tree->bound.count, used = 0;
    size_t *before = NEW_ARRAY(joining->scratch, size_t, count);
    for (size_t i = 0; i < count; i++) {
        before[i] = uses_seen(joining, tree->bound.items[i]);
    }
    const Term *body = spread(joining, leaf, tree->receiver);
    const Variable **parameters = NEW_ARRAY(joining->arena, const Variable *, count);
    for (size_t i = 0; i < count; i++) {
        if (uses_seen(joining, tree->bound.items[i]) > before[i]) {
            parameters[used++] = tree->bound.items[i];
        }
    }
    JoinPoint point = {count, {used, parameters}};
    map_put(joining->arena, &joining->hints->join_points, leaf,
            arena_copy(joining->arena, &point, 1, sizeof point));
    return jump_to(joining, tree, body, point.parameters);
}

static const Term *outline(Joining *joining, TestTree *tree, const Term *term) {
    if (term_stops(term)) {
        return term;
    }
    if (tree->tests == MOST_TESTS || !is_bound_in(tree, inspected_by(term)) ||
        tree->bound.count + term_binders(term).count > MOST_ARGUMENTS) {
        return make_join_point(joining, tree, term);
    }
    tree->tests++;
    Variables items = term_binders(term);
    bind_in(joining, tree, items);
    const Term *parts[3] = {term_child(term, 0)};
    for (size_t i = 1; i < term_child_count(term); i++) {
        parts[i] = outline(joining, tree, term_child(term, i));
    }
    tree->bound.count -= items.count;
    return term_rebuild(joining->arena, term, NULL, parts);
}

static const Term *spread_let(Joining *joining, const Term *let, const Term *receiver) {
    TestTree tree = {.receiver = receiver};
    bind_in(joining, &tree, term_binders(let));
    const Term *tests = outline(joining, &tree, term_child(let, 1));
    map_put(joining->arena, &joining->hints->spread, let, let);
    const Term *term =
        spread(joining, term_child(let, 0), term_with_child(joining->arena, let, 1, tests));
    while (tree.joins.count > 0) {
        term = term_with_child(joining->arena, POP(&tree.joins), 1, term);
    }
    return term;
}

static const Term *spread(Joining *joining, const Term *term, const Term *receiver) {
    guard_check_stack();
    if (is_binding(term) && is_worth_joining(term, term_child(term, 0), term_child(term, 1))) {
        return spread_let(joining, term, receiver);
    }
    size_t count = term_child_count(term);
    const Term **parts = NEW_ARRAY(joining->scratch, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        parts[i] = spread(joining, term_child(term, i), is_tail(term, i) ? receiver : NULL);
    }
    const Term *result =
        count ? term_rebuild(joining->arena, term, NULL, parts) : copy_leaf(joining, term);
    bool is_received = receiver && is_exit(term) && !term_stops(term);
    return is_received ? term_with_child(joining->arena, receiver, 0, result) : result;
}

static bool has_work(const Term *term) {
    guard_check_stack();
    if (is_binding(term)) {
        const Term *value = term_child(term, 0), *next = term_child(term, 1);
        if (is_worth_joining(term, value, next) ||
            (is_binding(next) && is_worth_joining(term, value, term_child(next, 0)))) {
            return true;
        }
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        if (has_work(term_child(term, i))) {
            return true;
        }
    }
    return false;
}

Stages join_branches(Arena *arena, const Term *term) {
    if (!has_work(term)) {
        return (Stages){0};
    }
    Joining joining = {.arena = arena, .scratch = arena_new(), .hints = NEW(arena, Hints)};
    joining.usages = usage_analyze(joining.scratch, term);
    Stage *stages = NEW_ARRAY(arena, Stage, 2);
    stages[0].term = gather(&joining, term);
    stages[1].term = term_rename(arena, spread(&joining, stages[0].term, NULL));
    stages[1].hints = joining.hints;
    arena_free(joining.scratch);
    return (Stages){2, stages};
}
