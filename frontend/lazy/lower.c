// Call by need, in the core. A parameter holds a thunk:
//
//     x        force x
//     f a      f (delay! a), or f x if the argument is a variable
//
// A definition whose value is a lambda holds the function itself, and is `delay! f` as an argument.
// Any other that refers to itself is a recursive thunk (core/term.h). A closed lambda that occurs
// several times becomes one definition, in front of the program.
#include "frontend/lazy/syntax.h"

#include "support/guard.h"
#include "support/vector.h"

typedef enum { HOLDS_THUNK, HOLDS_FUNCTION, HOLDS_RECURSIVE_THUNK } Holding;

typedef struct {
    const Variable *variable;
    Holding holds;
} LazyLocal;

typedef struct {
    const Variable *variable;
    const Term *lambda;
} SharedLambda;

typedef struct {
    Arena *arena, *scratch;
    VECTOR(LazyLocal) scope;
    VECTOR(SharedLambda) shared; // each refers only to earlier ones
} LazyLowering;

static bool is_closed_lambda(const LazyNode *node) {
    return node->kind == LAZY_LAMBDA && node->reach == 0;
}

static void count_uses(LazyNode *node) {
    guard_check_stack();
    if (node && !(is_closed_lambda(node) && node->uses++ > 0)) {
        count_uses(node->left);
        count_uses(node->right);
    }
}

static const Term *lower_value(LazyLowering *lowering, LazyNode *node);

static const Term *lower_under(LazyLowering *lowering, LazyLocal local, LazyNode *node) {
    PUSH(lowering->scratch, &lowering->scope, local);
    const Term *term = lower_value(lowering, node);
    lowering->scope.count--;
    return term;
}

static const Term *lower_lambda(LazyLowering *lowering, LazyNode *node) {
    LazyLocal parameter = {variable_new(lowering->arena, node->name), HOLDS_THUNK};
    return term_lambda(lowering->arena, node->span, parameter.variable,
                       lower_under(lowering, parameter, node->left));
}

static const Term *lower_shared(LazyLowering *lowering, LazyNode *node) {
    if (!node->label) {
        node->label = variable_new(lowering->arena, "shared");
        PUSH(lowering->scratch, &lowering->shared,
             (SharedLambda){node->label, lower_lambda(lowering, node)});
    }
    return term_variable(lowering->arena, node->span, node->label);
}

static LazyLocal local_of(LazyLowering *lowering, LazyNode *node) {
    if (node->kind == LAZY_BOUND) {
        assert(node->index < lowering->scope.count);
        return lowering->scope.items[lowering->scope.count - 1 - node->index];
    }
    node->label = node->label ? node->label : variable_new(lowering->arena, node->name);
    return (LazyLocal){node->label, HOLDS_THUNK};
}

static const Term *lower_thunk(LazyLowering *lowering, LazyNode *node) {
    Arena *arena = lowering->arena;
    if (node->kind == LAZY_BOUND || node->kind == LAZY_FREE) {
        LazyLocal local = local_of(lowering, node);
        if (local.holds == HOLDS_THUNK) {
            return term_variable(arena, node->span, local.variable);
        }
        if (local.holds == HOLDS_RECURSIVE_THUNK) {
            return term_apply(arena, node->span, term_variable(arena, node->span, local.variable),
                              term_tuple(arena, node->span, 0, NULL));
        }
    }
    return term_thunk(arena, node->span, lower_value(lowering, node), true);
}

static const Term *lower_definition(LazyLowering *lowering, LazyNode *node) {
    Arena *arena = lowering->arena;
    bool is_recursive = node->kind == LAZY_LETREC;
    LazyLocal local = {variable_new(arena, node->name), node->left->kind == LAZY_LAMBDA
                                                            ? HOLDS_FUNCTION
                                                        : is_recursive ? HOLDS_RECURSIVE_THUNK
                                                                       : HOLDS_THUNK};
    PUSH(lowering->scratch, &lowering->scope, local);
    const Term *value = local.holds == HOLDS_FUNCTION ? lower_value(lowering, node->left)
                                                      : lower_thunk(lowering, node->left);
    const Term *body = lower_value(lowering, node->right);
    lowering->scope.count--;
    if (!is_recursive) {
        return term_let(arena, node->span, local.variable, value, body);
    }
    if (local.holds == HOLDS_RECURSIVE_THUNK) {
        if (value->kind != TERM_DELAY) { // `let x = x`
            value = term_thunk(arena, value->span, term_force(arena, value->span, value), true);
        }
        value = term_lambda(arena, value->span, variable_new(arena, "_"), value);
    }
    return term_letrec(arena, node->span, 1, arena_copy(arena, &local.variable, 1, sizeof(void *)),
                       arena_copy(arena, &value, 1, sizeof(void *)), body);
}

static const Term *lower_value(LazyLowering *lowering, LazyNode *node) {
    guard_check_stack();
    Arena *arena = lowering->arena;
    switch (node->kind) {
    case LAZY_BOUND:
    case LAZY_FREE: {
        LazyLocal local = local_of(lowering, node);
        return local.holds == HOLDS_FUNCTION
                   ? term_variable(arena, node->span, local.variable)
                   : term_force(arena, node->span, lower_thunk(lowering, node));
    }
    case LAZY_LAMBDA:
        return node->uses > 1 ? lower_shared(lowering, node) : lower_lambda(lowering, node);
    case LAZY_APPLY: {
        const Term *function = lower_value(lowering, node->left);
        return term_apply(arena, node->span, function, lower_thunk(lowering, node->right));
    }
    case LAZY_LET:
    case LAZY_LETREC:
        return lower_definition(lowering, node);
    }
    UNREACHABLE();
}

const Term *lazy_lower(LazyBuilder *builder, LazyNode *root) {
    LazyLowering lowering = {.arena = builder->reader->arena, .scratch = builder->reader->scratch};
    count_uses(root);
    const Term *term = lower_value(&lowering, root);
    while (lowering.shared.count > 0) {
        SharedLambda shared = POP(&lowering.shared);
        term = term_let(lowering.arena, root->span, shared.variable, shared.lambda, term);
    }
    return term;
}
