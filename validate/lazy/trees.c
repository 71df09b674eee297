// Unfolds two Böhm trees side by side, breadth first, with an evaluator that can call a function on
// a variable.
#include "support/chain.h"
#include "support/guard.h"
#include "support/vector.h"
#include "validate/lazy/lazy.h"

// A subterm that never returns uses up this share of the steps, and no more.
enum { SHARES = 16 };

// A closure of a lambda or a `delay`. Without code, it is a variable with its arguments.
typedef struct TreeValue {
    const Term *code;
    const Chain *scope; // or those arguments
    size_t variable;
    bool was_forced;
    struct TreeValue *result;
} TreeValue;

typedef struct {
    TreeNode *node;
    TreeValue *values[2]; // thunks, but for the root
} PendingNode;

typedef struct {
    Arena *arena;
    uint64_t fuel;
    VECTOR(PendingNode) queue;
    TreeDifferences found;
} Unfolder;

static TreeValue *new_value(Unfolder *unfolder, TreeValue value) {
    return arena_copy(unfolder->arena, &value, 1, sizeof value);
}

static bool spend(Unfolder *unfolder) {
    unfolder->fuel -= unfolder->fuel > 0;
    return unfolder->fuel > 0;
}

static TreeValue *look_up(const Chain *scope, const Variable *variable) {
    while (scope && scope->key != variable) {
        scope = scope->previous;
    }
    return scope ? scope->value : NULL;
}

static const Chain *bind_recursively(Unfolder *unfolder, const Term *term, const Chain *scope) {
    for (size_t i = 0; i < term->letrec.count; i++) {
        scope = chain_push(unfolder->arena, scope, term->letrec.variables[i],
                           new_value(unfolder, (TreeValue){.code = term->letrec.lambdas[i]}));
    }
    const Chain *link = scope;
    for (size_t i = 0; i < term->letrec.count; i++, link = link->previous) {
        ((TreeValue *)link->value)->scope = scope;
    }
    return scope;
}

// These three give NULL when the fuel is gone, and for what no lazy program does.
static TreeValue *value_of(Unfolder *unfolder, const Term *term, const Chain *scope);

static TreeValue *force(Unfolder *unfolder, TreeValue *thunk) {
    if (thunk && !thunk->was_forced && thunk->code && thunk->code->kind == TERM_DELAY) {
        thunk->was_forced = true;
        thunk->result = value_of(unfolder, thunk->code->operand, thunk->scope);
    }
    return thunk ? thunk->result : NULL;
}

static TreeValue *call(Unfolder *unfolder, TreeValue *function, TreeValue *argument) {
    if (!function || !argument || (function->code && function->code->kind != TERM_LAMBDA)) {
        return NULL;
    }
    const Term *code = function->code;
    const Chain *scope = chain_push(unfolder->arena, function->scope,
                                    code ? code->lambda.parameter : NULL, argument);
    return code ? value_of(unfolder, code->lambda.body, scope)
                : new_value(unfolder, (TreeValue){.scope = scope, .variable = function->variable});
}

static TreeValue *value_of(Unfolder *unfolder, const Term *term, const Chain *scope) {
    guard_check_stack();
    if (!spend(unfolder)) {
        return NULL;
    }
    switch (term->kind) {
    case TERM_VARIABLE:
        return look_up(scope, term->variable);
    case TERM_LAMBDA:
    case TERM_DELAY:
    case TERM_TUPLE:
        return new_value(unfolder, (TreeValue){.code = term, .scope = scope});
    case TERM_FORCE:
        return force(unfolder, value_of(unfolder, term->operand, scope));
    case TERM_APPLY: {
        TreeValue *function = value_of(unfolder, term->apply.function, scope);
        return call(unfolder, function, value_of(unfolder, term->apply.argument, scope));
    }
    case TERM_LET: {
        TreeValue *value = value_of(unfolder, term->let.value, scope);
        scope = chain_push(unfolder->arena, scope, term->let.variable, value);
        return value ? value_of(unfolder, term->let.body, scope) : NULL;
    }
    case TERM_LETREC:
        return value_of(unfolder, term->letrec.body, bind_recursively(unfolder, term, scope));
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_UNPACK:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return NULL;
    }
    UNREACHABLE();
}

static TreeHead head_of(const TreeValue *value) {
    return value && !value->code ? (TreeHead){true, value->variable, chain_length(value->scope)}
                                 : (TreeHead){0};
}

// Calls both values on new variables until neither is a lambda, or one does not return.
static void enter_lambdas(Unfolder *unfolder, TreeNode *node, TreeValue *values[2],
                          uint64_t fuel[2]) {
    for (; values[0] && values[1] && (values[0]->code || values[1]->code); node->binders++) {
        if (values[0]->code && values[1]->code) {
            node->shared_binders++;
        } else if (!node->unexpanded.exists) {
            node->unexpanded = head_of(values[values[0]->code != NULL]);
        }
        TreeValue *variable =
            new_value(unfolder, (TreeValue){.variable = node->outer + node->binders});
        TreeValue *thunk = new_value(unfolder, (TreeValue){.result = variable});
        for (size_t side = 0; side < 2; side++) {
            unfolder->fuel = fuel[side];
            values[side] = call(unfolder, values[side], thunk);
            fuel[side] = unfolder->fuel;
        }
    }
}

static void add_arguments(Unfolder *unfolder, const TreeNode *node, TreeValue *const values[2]) {
    for (size_t i = 0; i < node->heads[0].arguments; i++) {
        TreeNode child = {.parent = node, .argument = i, .outer = node->outer + node->binders};
        PUSH(unfolder->arena, &unfolder->queue,
             (PendingNode){
                 arena_copy(unfolder->arena, &child, 1, sizeof child),
                 {chain_at(values[0]->scope, i)->value, chain_at(values[1]->scope, i)->value}});
    }
}

static void note(const TreeNode **first, const TreeNode *node, bool differs) {
    *first = differs && !*first ? node : *first;
}

// Returns the steps that it took.
static uint64_t unfold(Unfolder *unfolder, PendingNode pending, uint64_t share) {
    TreeNode *node = pending.node;
    TreeValue *values[2];
    uint64_t fuel[2];
    for (size_t side = 0; side < 2; side++) {
        unfolder->fuel = share;
        values[side] = force(unfolder, pending.values[side]);
        fuel[side] = unfolder->fuel;
    }
    enter_lambdas(unfolder, node, values, fuel);
    TreeHead left = node->heads[0] = head_of(values[0]),
             right = node->heads[1] = head_of(values[1]);
    bool agree = left.variable == right.variable && left.arguments == right.arguments;
    note(&unfolder->found.heads, node, left.exists && right.exists && !agree);
    note(&unfolder->found.binders, node, node->unexpanded.exists);
    note(&unfolder->found.returns, node, !values[0] != !values[1]);
    if (left.exists && right.exists && agree) {
        add_arguments(unfolder, node, values);
    }
    return 1 + left.arguments + 2 * share - fuel[0] - fuel[1];
}

TreeDifferences trees_compare(Arena *arena, const Term *const programs[2], uint64_t steps) {
    Unfolder unfolder = {.arena = arena};
    PendingNode root = {.node = NEW(arena, TreeNode)};
    for (size_t side = 0; side < 2; side++) {
        root.values[side] =
            new_value(&unfolder, (TreeValue){.code = term_delay(arena, NO_SPAN, programs[side])});
    }
    PUSH(arena, &unfolder.queue, root);
    uint64_t used = 0;
    for (size_t i = 0; i < unfolder.queue.count && used < steps && !unfolder.found.heads; i++) {
        used += unfold(&unfolder, unfolder.queue.items[i], 1 + steps / SHARES);
    }
    return unfolder.found;
}
