// Lazy code. A `delay!` runs at most once, so it is never copied, and moves only to a place that
// runs no more often (call.c). One that holds a lambda or a variable has no work to share, and is
// just a wrapper that `force` takes off.
//
// A lazy program recurses by calling a function on itself, as in `(\x. x x) (\x. e)`. Every `x x`
// in e has the same value, so the knot is tied: they become one `let rec` function if e is a
// lambda, and else one recursive thunk. If that thunk turns out to hold a lambda, the next round
// makes it a function too.
#include "opt/simplify/simplifier.h"

static Operand *make_evaluated_thunk(Simplifier *s, const Term *delay, Operand *value) {
    if (!value->evaluated_thunk) {
        Operand *thunk = value->evaluated_thunk = residual_value(s, OPERAND_EVALUATED);
        thunk->holds_function = value->holds_function;
        thunk->known = (OperandFacts){.has_shape = true, .shape.kind = SHAPE_THUNK};
        thunk->defined_at = value->defined_at;
        thunk->context = value->context;
        thunk->term = delay;
        thunk->content = value;
    }
    return value->evaluated_thunk;
}

Operand *thunk_make(Simplifier *s, const Term *delay, Environment env, Statement *defined_at) {
    const Term *body = delay->operand;
    if (body->kind == TERM_LAMBDA) {
        return make_evaluated_thunk(s, delay, simplify_closure(s, body, env, defined_at));
    }
    if (body->kind == TERM_VARIABLE) {
        return make_evaluated_thunk(s, delay, simplify_term(s, body, env, NULL));
    }
    Operand *thunk = simplify_closure(s, delay, env, defined_at);
    thunk->holds_function = false; // nothing is gained by knowing code that cannot be copied
    return thunk;
}

Operand *thunk_content(Operand *thunk) {
    Operand *value = thunk->content;
    value->is_shared |= thunk->is_shared;
    value->name = value->name || !value->holds_function ? value->name : thunk->name;
    return value;
}

static bool is_unit(const Operand *value) {
    return value->kind == OPERAND_CONSTANT && value->term->kind == TERM_TUPLE;
}

bool thunk_call_is_cyclic(const Simplifier *s, KnownCall call) {
    const Operand *callee = call.callee, *argument = call.arguments->value;
    if (callee->kind != OPERAND_CLOSURE || !s->options.inlines || s->options.depth == 0) {
        return false;
    }
    if (callee->is_recursive_thunk) {
        return is_unit(argument) && callee->term->lambda.body->operand->kind == TERM_LAMBDA;
    }
    const Usage *parameter = usage_of(&s->usages, callee->term->lambda.parameter);
    return argument == callee->evaluated_thunk && parameter->uses > 0 &&
           parameter->uses == 2 * parameter->self_calls;
}

static Operand *new_knot(Simplifier *s, Operand *callee, Operand *argument) {
    const Term *body = callee->term->lambda.body;
    Environment env = simplify_bind(s, (Environment){callee->closure.scope, callee->context},
                                    callee->term->lambda.parameter, argument);
    Operand *knot = NULL, *function = NULL;
    if (callee->is_recursive_thunk) {
        knot = thunk_make(s, body, env, callee->defined_at);
        function = knot->content;
    } else if (body->kind == TERM_LAMBDA) {
        knot = function = simplify_closure(s, body, env, callee->defined_at);
    } else {
        knot = function = residual_value(s, OPERAND_KNOT);
        knot->is_recursive_thunk = true;
        knot->defined_at = callee->defined_at;
        knot->content = simplify_closure(s, term_thunk(s->scratch, body->span, body, true), env,
                                         knot->defined_at);
    }
    callee->is_shared = knot->is_shared = function->is_shared = function->is_loop_breaker = true;
    function->name = callee->is_recursive_thunk && callee->name ? callee->name : "self";
    return knot;
}

Operand *thunk_tie_knot(Simplifier *s, KnownCall call) {
    Operand **knot = &call.callee->closure.knot;
    *knot = *knot ? *knot : new_knot(s, call.callee, call.arguments->value);
    Operand *result = *knot;
    residual_decide(s, result->kind == OPERAND_KNOT ? DECISION_TIE : DECISION_SHARE);
    if (result->kind == OPERAND_KNOT) {
        Span span = call.arguments->span;
        residual_decide(s, DECISION_KEEP);
        Operand *unit = residual_tuple(s, span, 0, NULL, NULL);
        Operand *thunk = call_emit(s, result, (Operands){&unit, 1, 1}, span)->result;
        result = call_emit_force(s, term_force(s->scratch, span, call.callee->term), thunk);
    }
    return simplify_call(s, result, call.arguments->next, call.context);
}

const Term *thunk_write_knot(Simplifier *s, Operand *knot) {
    s->repeats++;
    const Term *delay = simplify_function(s, knot->content);
    s->repeats--;
    return term_lambda(s->arena, delay->span, variable_new(s->arena, "_"), delay);
}
