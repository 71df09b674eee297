// From the core back to nodes: the reverse of lower.c. Every `delay!` and `force` is dropped, so a
// `let` becomes lazy. That keeps the meaning, since the optimizer evaluates early only what is
// needed next.
#include "frontend/lazy/syntax.h"
#include "support/guard.h"

typedef struct {
    size_t level;
    bool takes_unit; // it is bound to `\_. delay! e` (core/term.h), and stands for e
} RaisedBinder;

typedef struct {
    LazyBuilder *builder;
    Map binders; // from a Variable to its nearest binder
} Raising;

static LazyNode *raise_term(Raising *raising, const Term *term, size_t depth);

static bool wraps_thunk(const Term *value) {
    return value->kind == TERM_LAMBDA && value->lambda.body->kind == TERM_DELAY;
}

// Returns the binder that it hides.
static RaisedBinder *bind(Raising *raising, const Variable *variable, RaisedBinder binder) {
    Arena *arena = raising->builder->arena;
    RaisedBinder *hidden = map_get(&raising->binders, variable);
    map_put(arena, &raising->binders, variable, arena_copy(arena, &binder, 1, sizeof binder));
    return hidden;
}

static LazyNode *raise_under(Raising *raising, const Variable *variable, RaisedBinder binder,
                             const Term *body) {
    RaisedBinder *hidden = bind(raising, variable, binder);
    LazyNode *node = raise_term(raising, body, binder.level + 1);
    map_put(raising->builder->arena, &raising->binders, variable, hidden);
    return node;
}

static const Term *unwrapped(const Term *value) {
    return wraps_thunk(value) ? value->lambda.body : value;
}

static LazyNode *define(Raising *raising, const char *name, LazyNode *value, LazyNode *body) {
    return lazy_node(raising->builder,
                     (LazyNode){.kind = lazy_reads(value, 0) ? LAZY_LETREC : LAZY_LET,
                                .left = value,
                                .right = body,
                                .name = name});
}

// Defines each member as an item of the tuple that is the nearest binder, around `body`.
static LazyNode *define_members(Raising *raising, const Term *group, LazyNode *body) {
    LazyBuilder *builder = raising->builder;
    size_t count = group->letrec.count;
    for (size_t i = count; i-- > 0;) {
        LazyNode *pick = lazy_bound(builder, count - 1 - i);
        for (size_t j = count; j-- > 0;) {
            pick = lazy_lambda(builder, j == i ? "it" : "_", pick);
        }
        body = define(raising, group->letrec.variables[i]->name,
                      lazy_apply(builder, lazy_bound(builder, i + 1), pick), body);
    }
    return body;
}

// A definition cannot see later ones, so functions that call each other become one tuple:
//
//     let group = let f = group (\it\_. it); g = group (\_\it. it) in \pick. pick F G; f = …
static LazyNode *raise_group(Raising *raising, const Term *group, size_t depth) {
    LazyBuilder *builder = raising->builder;
    size_t count = group->letrec.count, inside = depth + 1 + count;
    RaisedBinder **hidden = NEW_ARRAY(builder->arena, RaisedBinder *, count);
    for (size_t i = 0; i < count; i++) {
        hidden[i] = bind(raising, group->letrec.variables[i],
                         (RaisedBinder){depth + 1 + i, wraps_thunk(group->letrec.lambdas[i])});
    }
    LazyNode *tuple = lazy_bound(builder, 0);
    for (size_t i = 0; i < count; i++) {
        tuple = lazy_apply(builder, tuple,
                           raise_term(raising, unwrapped(group->letrec.lambdas[i]), inside + 1));
    }
    LazyNode *body = raise_term(raising, group->letrec.body, inside);
    for (size_t i = 0; i < count; i++) {
        map_put(builder->arena, &raising->binders, group->letrec.variables[i], hidden[i]);
    }
    return define(raising, "group",
                  define_members(raising, group, lazy_lambda(builder, "pick", tuple)),
                  define_members(raising, group, body));
}

static LazyNode *raise_definition(Raising *raising, const Term *term, size_t depth) {
    const Variable *variable = term_binders(term).items[0];
    const Term *value = term_child(term, 0);
    RaisedBinder binder = {depth, wraps_thunk(value)};
    LazyNode *node = term->kind == TERM_LET
                         ? raise_term(raising, unwrapped(value), depth + 1)
                         : raise_under(raising, variable, binder, unwrapped(value));
    return define(raising, variable->name, node,
                  raise_under(raising, variable, binder, term_child(term, 1)));
}

static LazyNode *raise_call(Raising *raising, const Term *call, size_t depth) {
    const Term *callee = call->apply.function;
    const RaisedBinder *binder =
        callee->kind == TERM_VARIABLE ? map_get(&raising->binders, callee->variable) : NULL;
    LazyNode *function = raise_term(raising, callee, depth);
    return binder && binder->takes_unit
               ? function
               : lazy_apply(raising->builder, function,
                            raise_term(raising, call->apply.argument, depth));
}

static LazyNode *raise_term(Raising *raising, const Term *term, size_t depth) {
    guard_check_stack();
    LazyBuilder *builder = raising->builder;
    switch (term->kind) {
    case TERM_VARIABLE: {
        const RaisedBinder *binder = map_get(&raising->binders, term->variable);
        return binder ? lazy_bound(builder, depth - 1 - binder->level)
                      : lazy_node(builder, (LazyNode){.kind = LAZY_FREE, .free = term->variable});
    }
    case TERM_LAMBDA:
        return lazy_lambda(builder, term->lambda.parameter->name,
                           raise_under(raising, term->lambda.parameter,
                                       (RaisedBinder){.level = depth}, term->lambda.body));
    case TERM_APPLY:
        return raise_call(raising, term, depth);
    case TERM_LET:
    case TERM_LETREC:
        return term_binders(term).count == 1 ? raise_definition(raising, term, depth)
                                             : raise_group(raising, term, depth);
    case TERM_DELAY:
    case TERM_FORCE:
        return raise_term(raising, term->operand, depth);
    case TERM_TUPLE: // the () that a specialized function ignores
        return lazy_lambda(builder, "unit", lazy_bound(builder, 0));
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_UNPACK:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

LazyNode *lazy_raise(LazyBuilder *builder, const Term *term) {
    return raise_term(&(Raising){.builder = builder}, term, 0);
}
