// Evaluates a thunk at once if forcing it is the first thing that happens anyway:
//
//     let t = delay! e in force t a b      ⇒  let v = e in let t = delay! v in force t a b
//     head (delay! e)                      ⇒  let v = e in head (delay! v)
//
// That saves making the thunk and updating it. Nothing changes its order, so a program goes wrong
// or runs forever exactly where it did.
#include "core/decision.h"
#include "opt/passes.h"
#include "opt/usage.h"
#include "support/guard.h"

// The nodes that one question may look at. The checker takes the same path.
enum { MOST_STEPS = 48 };

typedef struct {
    Arena *arena, *scratch;
    Usages usages;
    Hints *hints;
    bool has_changed;
} Strictness;

// The thunk that a term forces before it does anything that can be observed.
typedef struct {
    const Variable *variable; // or, if that is NULL,
    const Term *argument;     // an argument of the term, which is a call; or NULL
    bool is_tail;             // its value is the term's, so evaluating it first would cost stack
} Demand;

static Demand demand_of(const Strictness *pass, const Term *term, size_t *steps);

static Demand before_more(Demand demand) {
    return (Demand){.variable = demand.variable};
}

// The demand of a term that first forces `thunk`.
static Demand look_inside(const Strictness *pass, const Term *thunk, bool is_tail, size_t *steps) {
    if (thunk->kind == TERM_VARIABLE) {
        return (Demand){.variable = thunk->variable, .is_tail = is_tail};
    }
    if (!term_is_memoized(thunk)) {
        return (Demand){0};
    }
    Demand inner = demand_of(pass, thunk->operand, steps);
    return (Demand){.variable = inner.variable, .is_tail = is_tail && inner.is_tail};
}

static Demand demand_of_call(const Strictness *pass, const Term *call, size_t *steps) {
    const Term *arguments[MOST_STEPS];
    size_t count = 0;
    for (; call->kind == TERM_APPLY; call = call->apply.function) {
        if (*steps == 0 || !term_is_inert(call->apply.argument)) {
            return (Demand){0};
        }
        --*steps;
        arguments[count++] = call->apply.argument;
    }
    if (call->kind != TERM_VARIABLE) {
        return before_more(demand_of(pass, call, steps));
    }
    const Usage *function = usage_of(&pass->usages, call->variable);
    if (!function->lambda || function->arity > count) {
        return (Demand){0};
    }
    const Term *body = function->lambda;
    while (body->kind == TERM_LAMBDA) {
        body = body->lambda.body;
    }
    Demand inner = demand_of(pass, body, steps);
    bool is_tail = inner.is_tail && function->arity == count;
    for (const Term *lambda = function->lambda; lambda != body; lambda = lambda->lambda.body) {
        const Term *argument = arguments[--count];
        if (lambda->lambda.parameter == inner.variable) {
            Demand demand = look_inside(pass, argument, is_tail, steps);
            demand.argument = is_tail ? NULL : argument;
            return demand;
        }
    }
    return (Demand){.variable = inner.variable, .is_tail = is_tail};
}

static Demand demand_of(const Strictness *pass, const Term *term, size_t *steps) {
    if (*steps == 0) {
        return (Demand){0};
    }
    --*steps;
    if (term->kind == TERM_APPLY) {
        return demand_of_call(pass, term, steps);
    }
    if (term->kind == TERM_FORCE) {
        return look_inside(pass, term->operand, true, steps);
    }
    if (term->kind == TERM_LETREC) {
        return demand_of(pass, term->letrec.body, steps);
    }
    if (term->kind == TERM_LET && term_is_inert(term->let.value)) {
        Demand demand = demand_of(pass, term->let.body, steps);
        return demand.variable == term->let.variable
                   ? look_inside(pass, term->let.value, demand.is_tail, steps)
                   : demand;
    }
    bool has_first_part = term->kind == TERM_LET || term->kind == TERM_UNPACK ||
                          term->kind == TERM_IF || term->kind == TERM_IS ||
                          term->kind == TERM_PRIMITIVE;
    return has_first_part && term_child_count(term) > 0
               ? before_more(demand_of(pass, term_child(term, 0), steps))
               : (Demand){0};
}

static bool has_work(const Term *term) {
    return term_is_memoized(term) && !term_is_inert(term->operand);
}

static const Term *visit(Strictness *pass, const Term *term);

// The `let` that evaluates a thunk's body, and lacks its own.
typedef struct {
    const Term *thunk;
    const Variable *variable;
} EagerBinding;

static const Term *evaluated_thunk(Strictness *pass, EagerBinding eager) {
    Span span = eager.thunk->span;
    return term_thunk(pass->arena, span, term_variable(pass->arena, span, eager.variable), true);
}

static const Term *evaluate_first(Strictness *pass, EagerBinding eager, const Term *rest) {
    map_put(pass->arena, &pass->hints->needed, eager.thunk, eager.thunk);
    pass->has_changed = true;
    return term_let(pass->arena, eager.thunk->span, eager.variable,
                    visit(pass, eager.thunk->operand), rest);
}

static const Term *visit_spine(Strictness *pass, const Term *call, EagerBinding eager) {
    guard_check_stack();
    if (call->kind != TERM_APPLY) {
        return visit(pass, call);
    }
    const Term *argument = call->apply.argument;
    bool is_eager = eager.thunk && argument == eager.thunk;
    argument = is_eager ? evaluated_thunk(pass, eager) : visit(pass, argument);
    return term_apply(pass->arena, call->span, visit_spine(pass, call->apply.function, eager),
                      argument);
}

static const Term *visit(Strictness *pass, const Term *term) {
    guard_check_stack();
    size_t steps = MOST_STEPS;
    if (term->kind == TERM_APPLY) {
        const Term *needed = demand_of_call(pass, term, &steps).argument;
        if (!needed || !has_work(needed)) {
            return visit_spine(pass, term, (EagerBinding){0});
        }
        EagerBinding eager = {needed, variable_new(pass->arena, TEMPORARY_NAME)};
        return evaluate_first(pass, eager, visit_spine(pass, term, eager));
    }
    if (term->kind == TERM_LET && has_work(term->let.value)) {
        Demand demand = demand_of(pass, term->let.body, &steps);
        if (demand.variable == term->let.variable && !demand.is_tail) {
            EagerBinding eager = {term->let.value,
                                  variable_new(pass->arena, term->let.variable->name)};
            return evaluate_first(pass, eager,
                                  term_let(pass->arena, term->span, term->let.variable,
                                           evaluated_thunk(pass, eager),
                                           visit(pass, term->let.body)));
        }
    }
    size_t count = term_child_count(term);
    const Term **parts = NEW_ARRAY(pass->scratch, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        parts[i] = visit(pass, term_child(term, i));
    }
    return count ? term_rebuild(pass->arena, term, NULL, parts) : term;
}

Stage evaluate_needed_thunks(Arena *arena, const Term *term) {
    Strictness pass = {.arena = arena, .scratch = arena_new(), .hints = NEW(arena, Hints)};
    pass.usages = usage_analyze(pass.scratch, term);
    const Term *output = visit(&pass, term);
    arena_free(pass.scratch);
    return (Stage){.term = pass.has_changed ? output : NULL, .hints = pass.hints};
}
