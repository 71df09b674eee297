// Lazy code. A `delay!` runs at most once, so it is never copied, and moves only to a place that
// runs no more often (call.c). One that holds a lambda or a variable has no work to share, and is
// just a wrapper that `force` takes off.
//
// A lazy program recurses by calling a function on itself, as in `(\x. x x) (\x. e)`. Every `x x`
// in e has the same value, so the knot is tied: they become one `let rec` function if e is a
// lambda, and else one recursive thunk. If that thunk turns out to hold a lambda, the next round
// makes it a function too.
#include "opt/simplify/state.h"

static Operand *ready_thunk(Simplifier *s, const Term *delay, Operand *value) {
    if (!value->ready) {
        Operand *ready = value->ready = residual_value(s, VALUE_READY);
        ready->holds_function = value->holds_function;
        ready->known = (OperandFacts){.has_shape = true, .shape.kind = SHAPE_THUNK};
        ready->home = value->home;
        ready->context = value->context;
        ready->term = delay;
        ready->content = value;
    }
    return value->ready;
}

Operand *thunk_make(Simplifier *s, const Term *delay, Environment place, Statement *home) {
    const Term *body = delay->operand;
    if (body->kind == TERM_LAMBDA) {
        return ready_thunk(s, delay, simplify_closure(s, body, place, home));
    }
    if (body->kind == TERM_VARIABLE) {
        return ready_thunk(s, delay, simplify_term(s, body, place, NULL));
    }
    Operand *thunk = simplify_closure(s, delay, place, home);
    thunk->holds_function = false; // nothing is gained by knowing code that cannot be copied
    return thunk;
}

Operand *thunk_content(Operand *ready) {
    Operand *value = ready->content;
    value->is_shared |= ready->is_shared;
    value->label = value->label || !value->holds_function ? value->label : ready->label;
    return value;
}

static bool is_unit(const Operand *value) {
    return value->kind == VALUE_CONSTANT && value->term->kind == TERM_TUPLE;
}

bool thunk_call_is_cyclic(const Simplifier *s, KnownCall call) {
    const Operand *callee = call.callee, *argument = call.arguments->value;
    if (callee->kind != VALUE_CLOSURE || !s->options.inlines || s->options.depth == 0) {
        return false;
    }
    if (callee->is_recursive_thunk) {
        return is_unit(argument) && callee->term->lambda.body->operand->kind == TERM_LAMBDA;
    }
    const Usage *parameter = usage_of(&s->usages, callee->term->lambda.parameter);
    return argument == callee->ready && parameter->uses > 0 &&
           parameter->uses == 2 * parameter->self_calls;
}

static Operand *new_knot(Simplifier *s, Operand *callee, Operand *argument) {
    const Term *body = callee->term->lambda.body;
    Environment place = simplify_bind(s, (Environment){callee->closure.scope, callee->context},
                                      callee->term->lambda.parameter, argument);
    Operand *knot = NULL, *function = NULL;
    if (callee->is_recursive_thunk) {
        knot = thunk_make(s, body, place, callee->home);
        function = knot->content;
    } else if (body->kind == TERM_LAMBDA) {
        knot = function = simplify_closure(s, body, place, callee->home);
    } else {
        knot = function = residual_value(s, VALUE_KNOT);
        knot->is_recursive_thunk = true;
        knot->home = callee->home;
        knot->content =
            simplify_closure(s, term_thunk(s->scratch, body->span, body, true), place, knot->home);
    }
    callee->is_shared = knot->is_shared = function->is_shared = function->is_opaque = true;
    function->label = callee->is_recursive_thunk && callee->label ? callee->label : "self";
    return knot;
}

Operand *thunk_tie_knot(Simplifier *s, KnownCall call) {
    Operand **knot = &call.callee->closure.knot;
    *knot = *knot ? *knot : new_knot(s, call.callee, call.arguments->value);
    Operand *result = *knot;
    residual_decide(s, result->kind == VALUE_KNOT ? DECISION_TIE : DECISION_SHARE);
    if (result->kind == VALUE_KNOT) {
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
