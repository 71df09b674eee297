// Call by need, in the core. A parameter holds a thunk:
//
//     x        force x
//     f a      f (delay! a), or f x if the argument is a variable
//
// A definition whose value is a lambda holds the function itself, and is `delay! f` as an argument.
// Any other that refers to itself is a recursive thunk (core/term.h). A closed lambda that occurs
// several times becomes one definition, in front of the program. So does a huge closed lambda that
// is an argument, which is the data of a generated program, and which the optimizer can then leave
// alone.
#include "frontend/lazy/syntax.h"

#include "support/guard.h"
#include "support/vector.h"

enum { DATA_NODES = 250000 };

typedef enum { HOLDS_THUNK, HOLDS_FUNCTION, HOLDS_RECURSIVE_THUNK } Holding;

typedef struct {
    const Variable *variable;
    Holding holds;
} LazyLocal;

typedef struct {
    size_t uses;
    const Variable *variable;
    const Term *value;
} SharedTerm;

typedef VECTOR(SharedTerm) SharedTerms; // each refers only to earlier ones

typedef struct {
    Arena *arena, *scratch;
    bool is_data;
    VECTOR(LazyLocal) scope;
    Map closed_lambdas; // to their SharedTerm
    SharedTerms lambdas, data;
} LazyLowering;

static bool is_data(const LazyLowering *lowering, const LazyNode *argument) {
    return !lowering->is_data && argument->kind == LAZY_LAMBDA && argument->reach == 0 &&
           argument->size > DATA_NODES;
}

static void count_uses(LazyLowering *lowering, const LazyNode *node) {
    guard_check_stack();
    if (node->kind == LAZY_LAMBDA && node->reach == 0) {
        SharedTerm *shared = map_get(&lowering->closed_lambdas, node);
        if (!shared) {
            shared = NEW(lowering->scratch, SharedTerm);
            map_put(lowering->scratch, &lowering->closed_lambdas, node, shared);
        }
        if (shared->uses++ > 0) {
            return;
        }
    }
    if (node->left) {
        count_uses(lowering, node->left);
    }
    if (node->right && !(node->kind == LAZY_APPLY && is_data(lowering, node->right))) {
        count_uses(lowering, node->right);
    }
}

static const Term *lower_program(LazyLowering *lowering, LazyNode *root);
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
    SharedTerm *shared = node->reach == 0 ? map_get(&lowering->closed_lambdas, node) : NULL;
    if (!shared || shared->uses == 1) {
        return lower_lambda(lowering, node);
    }
    if (!shared->variable) {
        shared->variable = variable_new(lowering->arena, "shared");
        shared->value = lower_lambda(lowering, node);
        PUSH(lowering->scratch, &lowering->lambdas, *shared);
    }
    return term_variable(lowering->arena, node->span, shared->variable);
}

static const Term *lower_data(LazyLowering *lowering, LazyNode *node) {
    Arena *arena = lowering->arena;
    LazyLowering inner = {.arena = arena, .scratch = lowering->scratch, .is_data = true};
    SharedTerm data = {.variable = variable_new(arena, "data"),
                       .value = term_thunk(arena, node->span, lower_program(&inner, node), true)};
    PUSH(lowering->scratch, &lowering->data, data);
    return term_variable(arena, node->span, data.variable);
}

static LazyLocal local_of(LazyLowering *lowering, LazyNode *node) {
    if (node->kind == LAZY_BOUND) {
        assert(node->index < lowering->scope.count);
        return lowering->scope.items[lowering->scope.count - 1 - node->index];
    }
    return (LazyLocal){node->free, HOLDS_THUNK};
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
        return lower_shared(lowering, node);
    case LAZY_APPLY: {
        const Term *function = lower_value(lowering, node->left);
        return term_apply(arena, node->span, function,
                          is_data(lowering, node->right) ? lower_data(lowering, node->right)
                                                         : lower_thunk(lowering, node->right));
    }
    case LAZY_LET:
    case LAZY_LETREC:
        return lower_definition(lowering, node);
    }
    UNREACHABLE();
}

static const Term *define(Arena *arena, SharedTerms definitions, const Term *body) {
    while (definitions.count > 0) {
        SharedTerm shared = POP(&definitions);
        body = term_let(arena, body->span, shared.variable, shared.value, body);
    }
    return body;
}

static const Term *lower_program(LazyLowering *lowering, LazyNode *root) {
    count_uses(lowering, root);
    const Term *body = lower_value(lowering, root);
    return define(lowering->arena, lowering->data,
                  define(lowering->arena, lowering->lambdas, body));
}

const Term *lazy_lower(Reader *reader, LazyNode *root) {
    return lower_program(&(LazyLowering){.arena = reader->arena, .scratch = reader->scratch}, root);
}
