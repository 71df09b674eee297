#include "frontend/lam/passes.h"

#include "support/guard.h"

static const Term *literal(Arena *arena, Span span, int32_t value) {
    return term_integer(arena, span, integer_small(value));
}

static const Pattern *without_types(const Pattern *pattern) {
    while (pattern->kind == PATTERN_TYPED) {
        pattern = pattern->typed.pattern;
    }
    return pattern;
}

static const Variable *bind_pattern(Arena *arena, const Pattern *pattern, const Term **body);

// let (items…) = value in body, with the inner tuples unpacked from left to right.
static const Term *unpack(Arena *arena, Span span, const Pattern *tuple, const Term *value,
                          const Term *body) {
    const Variable **variables = NEW_ARRAY(arena, const Variable *, tuple->tuple.count);
    for (size_t i = tuple->tuple.count; i-- > 0;) {
        variables[i] = bind_pattern(arena, tuple->tuple.items[i], &body);
    }
    return term_unpack(arena, span, tuple->tuple.count, variables, value, body);
}

// The variable for the whole of a pattern. For a tuple, `body` now starts by unpacking it.
static const Variable *bind_pattern(Arena *arena, const Pattern *pattern, const Term **body) {
    guard_check_stack();
    pattern = without_types(pattern);
    if (pattern->kind != PATTERN_TUPLE) {
        return pattern->kind == PATTERN_NAME ? pattern->binder->variable : variable_new(arena, "_");
    }
    const Variable *whole = variable_new(arena, "p");
    *body =
        unpack(arena, pattern->span, pattern, term_variable(arena, pattern->span, whole), *body);
    return whole;
}

static const Term *lower_lambda(Arena *arena, const Syntax *syntax) {
    const Term *body = lower_syntax(arena, syntax->lambda.body);
    const Variable *parameter = bind_pattern(arena, syntax->lambda.parameter, &body);
    return term_lambda(arena, syntax->span, parameter, body);
}

// An unpacking has its pattern's span, since that is where it can go wrong.
static const Term *lower_let(Arena *arena, const Syntax *syntax) {
    const Pattern *pattern = without_types(syntax->let.pattern);
    const Term *value = lower_syntax(arena, syntax->let.value);
    const Term *body = lower_syntax(arena, syntax->let.body);
    if (pattern->kind == PATTERN_TUPLE) {
        return unpack(arena, pattern->span, pattern, value, body);
    }
    const Variable *variable = bind_pattern(arena, pattern, &body);
    return term_let(arena, syntax->span, variable, value, body);
}

static const Term *lower_letrec(Arena *arena, const Syntax *syntax) {
    size_t count = syntax->letrec.count;
    const Variable **variables = NEW_ARRAY(arena, const Variable *, count);
    const Term **lambdas = NEW_ARRAY(arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        variables[i] = syntax->letrec.items[i].binder->variable;
        lambdas[i] = lower_syntax(arena, syntax->letrec.items[i].value);
    }
    const Term *body = lower_syntax(arena, syntax->letrec.body);
    return term_letrec(arena, syntax->span, count, variables, lambdas, body);
}

static const Term *letrec_one(Arena *arena, Span span, const Variable *name, const Term *lambda,
                              const Term *body) {
    return term_letrec(arena, span, 1, arena_copy(arena, &name, 1, sizeof name),
                       arena_copy(arena, &lambda, 1, sizeof lambda), body);
}

static const Term *call_with_unit(Arena *arena, Span span, const Variable *function) {
    return term_apply(arena, span, term_variable(arena, span, function),
                      term_tuple(arena, span, 0, NULL));
}

// fix f. \x. e   is   let rec f = \x. e in f
// fix f. e       is   let rec g _ = (let f = \v. g () v in e) in g ()
static const Term *lower_fix(Arena *arena, const Syntax *syntax) {
    Span span = syntax->span;
    const Variable *f = syntax->fix.binder->variable;
    const Term *body = lower_syntax(arena, syntax->fix.body);
    if (syntax->fix.body->kind == SYNTAX_LAMBDA) {
        return letrec_one(arena, span, f, body, term_variable(arena, span, f));
    }
    const Variable *g = variable_new(arena, "g"), *v = variable_new(arena, "v");
    const Term *again =
        term_apply(arena, span, call_with_unit(arena, span, g), term_variable(arena, span, v));
    const Term *step = term_let(arena, span, f, term_lambda(arena, span, v, again), body);
    return letrec_one(arena, span, g, term_lambda(arena, span, variable_new(arena, "_"), step),
                      call_with_unit(arena, span, g));
}

// \b. if b then 0 else 1
static const Term *negation(Arena *arena, Span span) {
    const Variable *b = variable_new(arena, "b");
    return term_lambda(arena, span, b,
                       term_if(arena, span, term_variable(arena, span, b), literal(arena, span, 0),
                               literal(arena, span, 1)));
}

// \(x, _). x   or   \(_, y). y
static const Term *projection(Arena *arena, Span span, size_t index) {
    const Variable *pair = variable_new(arena, "p");
    const Variable **parts = NEW_ARRAY(arena, const Variable *, 2);
    parts[index] = variable_new(arena, index == 0 ? "x" : "y");
    parts[1 - index] = variable_new(arena, "_");
    return term_lambda(arena, span, pair,
                       term_unpack(arena, span, 2, parts, term_variable(arena, span, pair),
                                   term_variable(arena, span, parts[index])));
}

static const Term *lower_predefined(Arena *arena, Span span, Predefined name) {
    switch (name) {
    case PREDEFINED_NOT:
        return negation(arena, span);
    case PREDEFINED_FST:
    case PREDEFINED_SND:
        return projection(arena, span, name == PREDEFINED_SND);
    case PREDEFINED_FALSE:
    case PREDEFINED_TRUE:
        return literal(arena, span, name == PREDEFINED_TRUE);
    }
    UNREACHABLE();
}

static const Term *lower_pair(Arena *arena, const Syntax *syntax) {
    Span span = syntax->span;
    const Term *left = lower_syntax(arena, syntax->pair.left);
    const Term *right = lower_syntax(arena, syntax->pair.right);
    if (syntax->kind == SYNTAX_BOTH) {
        return term_if(arena, span, left, right, literal(arena, span, 0));
    }
    if (syntax->kind == SYNTAX_EITHER) {
        return term_if(arena, span, left, literal(arena, span, 1), right);
    }
    return syntax->kind == SYNTAX_APPLY ? term_apply(arena, span, left, right)
                                        : term_binary(arena, span, syntax->pair.op, left, right);
}

static const Term *lower_items(Arena *arena, const Syntax *syntax) {
    const Term **items = NEW_ARRAY(arena, const Term *, syntax->tuple.count);
    for (size_t i = 0; i < syntax->tuple.count; i++) {
        items[i] = lower_syntax(arena, syntax->tuple.items[i]);
    }
    return syntax->kind == SYNTAX_PRIMITIVE
               ? term_primitive(arena, syntax->span, syntax->tuple.row, items)
               : term_tuple(arena, syntax->span, syntax->tuple.count, items);
}

const Term *lower_syntax(Arena *arena, const Syntax *syntax) {
    guard_check_stack();
    Span span = syntax->span;
    switch (syntax->kind) {
    case SYNTAX_INTEGER:
        return term_integer(arena, span, syntax->integer);
    case SYNTAX_ATOM:
        return term_atom(arena, span, syntax->name);
    case SYNTAX_WRONG:
        return term_wrong(arena, span, NULL);
    case SYNTAX_VARIABLE:
        return term_variable(arena, span, syntax->variable->variable);
    case SYNTAX_PREDEFINED:
        return lower_predefined(arena, span, syntax->predefined);
    case SYNTAX_LAMBDA:
        return lower_lambda(arena, syntax);
    case SYNTAX_IF:
        return term_if(arena, span, lower_syntax(arena, syntax->branch.condition),
                       lower_syntax(arena, syntax->branch.then),
                       lower_syntax(arena, syntax->branch.otherwise));
    case SYNTAX_IS:
        return term_is(arena, span, lower_syntax(arena, syntax->is.value), syntax->is.shape);
    case SYNTAX_TUPLE:
    case SYNTAX_PRIMITIVE:
        return lower_items(arena, syntax);
    case SYNTAX_LET:
        return lower_let(arena, syntax);
    case SYNTAX_LETREC:
        return lower_letrec(arena, syntax);
    case SYNTAX_FIX:
        return lower_fix(arena, syntax);
    case SYNTAX_DELAY:
    case SYNTAX_TYPE_LAMBDA:
        return term_thunk(arena, span, lower_syntax(arena, syntax->unary.operand),
                          syntax->unary.is_memoized);
    case SYNTAX_FORCE:
    case SYNTAX_TYPE_APPLY:
        return term_force(arena, span, lower_syntax(arena, syntax->unary.operand));
    case SYNTAX_TYPED:
        return lower_syntax(arena, syntax->unary.operand);
    case SYNTAX_APPLY:
    case SYNTAX_BINARY:
    case SYNTAX_BOTH:
    case SYNTAX_EITHER:
        return lower_pair(arena, syntax);
    case SYNTAX_NAME:
        break;
    }
    UNREACHABLE();
}
