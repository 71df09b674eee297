#include "opt/usage.h"

#include "support/guard.h"

typedef struct {
    Arena *arena;
    Usages usages;
    size_t level, nesting, own_size;
} Analysis;

// The arguments that a term is applied to.
typedef struct Spine {
    const Term *argument;
    const struct Spine *next;
    size_t count;
} Spine;

static bool visit(Analysis *analysis, const Term *term, const Spine *spine);

const Usage *usage_of(const Usages *usages, const Variable *variable) {
    return map_get(&usages->variables, variable);
}

bool usage_is_recursive_thunk(const Usages *usages, const Term *lambda) {
    return term_is_memoized(lambda->lambda.body) &&
           usage_of(usages, lambda->lambda.parameter)->uses == 0;
}

bool term_is_self_call(const Term *term) {
    if (term->kind != TERM_APPLY || term->apply.function->kind != TERM_FORCE) {
        return false;
    }
    const Term *function = term->apply.function->operand, *argument = term->apply.argument;
    return function->kind == TERM_VARIABLE && argument->kind == TERM_VARIABLE &&
           function->variable == argument->variable;
}

bool term_stops(const Term *term) {
    return term->kind == TERM_WRONG || term->kind == TERM_UNDEFINED;
}

static Usage *entry(Analysis *analysis, const Variable *variable) {
    Usage *usage = map_get(&analysis->usages.variables, variable);
    if (!usage) {
        usage = NEW(analysis->arena, Usage);
        map_put(analysis->arena, &analysis->usages.variables, variable, usage);
    }
    return usage;
}

static void declare(Analysis *analysis, const Variable *variable, const Term *value) {
    Usage *usage = entry(analysis, variable);
    usage->is_bound = true;
    usage->level = analysis->level++;
    usage->nesting = analysis->nesting;
    for (; value && value->kind == TERM_LAMBDA; value = value->lambda.body) {
        usage->lambda = usage->lambda ? usage->lambda : value;
        usage->arity++;
    }
}

static void note_self_call(Analysis *analysis, const Term *lambda, const Spine *spine) {
    for (size_t i = 0; i < MOST_ARGUMENTS && lambda->kind == TERM_LAMBDA; i++) {
        const Variable *parameter = lambda->lambda.parameter;
        bool same = spine && spine->argument->kind == TERM_VARIABLE &&
                    spine->argument->variable == parameter;
        Usage *usage = entry(analysis, parameter);
        usage->varies |= !same;
        usage->new_tuples += spine && spine->argument->kind == TERM_TUPLE;
        lambda = lambda->lambda.body;
        spine = spine ? spine->next : NULL;
    }
}

static bool visit_variable(Analysis *analysis, const Variable *variable, const Spine *spine) {
    Usage *usage = entry(analysis, variable);
    usage->uses++;
    usage->is_captured |= analysis->nesting > usage->nesting;
    usage->is_consumed |= spine != NULL;
    if (usage->is_open) {
        usage->recursive_uses++;
        note_self_call(analysis, usage->lambda, spine);
    }
    size_t count = spine ? spine->count : 0;
    return count < usage->arity ||
           (usage->lambda && count == usage->arity &&
            entry(analysis, usage->lambda->lambda.parameter)->returns_function);
}

static void visit_lambda(Analysis *analysis, const Term *term) {
    const Term *body = term->lambda.body;
    Usage *parameter = entry(analysis, term->lambda.parameter);
    size_t outer_size = analysis->own_size;
    analysis->own_size = 0;
    analysis->nesting++;
    declare(analysis, term->lambda.parameter, NULL);
    parameter->returns_function = visit(analysis, body, NULL);
    if (body->kind == TERM_LAMBDA) {
        parameter->returns_function = entry(analysis, body->lambda.parameter)->returns_function;
    }
    parameter->own_size = analysis->own_size;
    analysis->own_size = outer_size;
    analysis->nesting--;
    analysis->level--;
}

static void note_inspection(Analysis *analysis, const Term *term) {
    const Term *subject = term_child(term, 0);
    if (term->kind == TERM_IF) {
        bool guards = subject->kind == TERM_IS && term_stops(term->branch.otherwise);
        subject = guards ? subject->is.value : term;
    }
    if (subject->kind != TERM_VARIABLE) {
        return;
    }
    Usage *usage = entry(analysis, subject->variable);
    usage->inspections += term->kind != TERM_FORCE;
    usage->is_consumed |= term->kind != TERM_IF;
    if (term->kind == TERM_UNPACK) {
        usage->unpacks++;
        usage->unpack = term;
    }
}

static bool visit_binding(Analysis *analysis, const Term *term) {
    Variables binders = term_binders(term);
    if (term->kind != TERM_LETREC) {
        visit(analysis, term_child(term, 0), NULL);
    }
    for (size_t i = 0; i < binders.count; i++) {
        declare(analysis, binders.items[i], term->kind == TERM_UNPACK ? NULL : term_child(term, i));
    }
    for (size_t i = 0; term->kind == TERM_LETREC && i < binders.count; i++) {
        Usage *function = entry(analysis, binders.items[i]);
        function->is_open = true;
        visit(analysis, term->letrec.lambdas[i], NULL);
        function->is_open = false;
    }
    bool gives_function = visit(analysis, term_child(term, term_child_count(term) - 1), NULL);
    analysis->level -= binders.count;
    return gives_function;
}

static bool visit_parts(Analysis *analysis, const Term *term) {
    bool gives_function = false;
    bool repeats = term->kind == TERM_DELAY && !term->is_memoized;
    size_t outer_size = analysis->own_size;
    analysis->nesting += repeats;
    for (size_t i = 0; i < term_child_count(term); i++) {
        gives_function |= visit(analysis, term_child(term, i), NULL) && term->kind == TERM_IF;
    }
    analysis->nesting -= repeats;
    analysis->own_size = term_is_memoized(term) ? outer_size : analysis->own_size;
    return gives_function;
}

// Returns whether the term plainly gives a function on some path.
static bool visit(Analysis *analysis, const Term *term, const Spine *spine) {
    guard_check_stack();
    analysis->own_size++;
    if (term->kind == TERM_IF || term->kind == TERM_UNPACK || term->kind == TERM_FORCE) {
        note_inspection(analysis, term);
    }
    switch (term->kind) {
    case TERM_VARIABLE:
        return visit_variable(analysis, term->variable, spine);
    case TERM_LAMBDA:
        visit_lambda(analysis, term);
        return true;
    case TERM_APPLY:
        if (term_is_self_call(term)) {
            entry(analysis, term->apply.argument->variable)->self_calls++;
        }
        visit(analysis, term->apply.argument, NULL);
        return visit(analysis, term->apply.function,
                     &(Spine){term->apply.argument, spine, spine ? spine->count + 1 : 1});
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
        return visit_binding(analysis, term);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return visit_parts(analysis, term);
    }
    UNREACHABLE();
}

Usages usage_analyze(Arena *arena, const Term *term) {
    Analysis analysis = {.arena = arena};
    visit(&analysis, term, NULL);
    return analysis.usages;
}
