#include "validate/evidence/context.h"

#include "support/guard.h"
#include "validate/evidence/realize.h"

enum {
    STEPS_PER_TRIAL = 500,
    SHORT_RUN = 50000,
    LARGEST_TO_SIMPLIFY = 2000,
    LARGEST_RESULT = 1 << 22,
};

static Termination run_for(Checker *checker, const Term *term, uint64_t fuel,
                           Evaluation *evaluation) {
    const Problem *problem = checker->problem;
    EvalOptions options = {.fuel = fuel,
                           .interrupt = problem->options.interrupt,
                           .language = problem->options.language};
    *evaluation = evaluate(problem->arena, term, options);
    checker->steps += STEPS_PER_TRIAL + evaluation->steps + 4 * (uint64_t)term->size;
    return evaluation->status == EVAL_VALUE   ? TERMINATION_VALUE
           : evaluation->status == EVAL_WRONG ? TERMINATION_WRONG
                                              : TERMINATION_UNSETTLED;
}

static bool is_endless(Checker *checker, const Term *term, uint64_t fuel) {
    Membership any = member_any(term, checker_options(checker, fuel));
    checker_pay(checker, term, any);
    return any.answer == MEMBER_NO;
}

// Most endless runs are found out at once, so that is tried before a long run.
static Termination termination_of(Checker *checker, const Term *term, Evaluation *evaluation) {
    uint64_t little = SHORT_RUN + 4 * (uint64_t)term->size;
    little = little < checker->fuel ? little : checker->fuel;
    Termination termination = run_for(checker, term, little, evaluation);
    if (termination != TERMINATION_UNSETTLED || evaluation->status == EVAL_UNDEFINED) {
        return termination;
    }
    if (is_endless(checker, term, little)) {
        return TERMINATION_ENDLESS;
    }
    return little < checker->fuel ? run_for(checker, term, checker->fuel, evaluation) : termination;
}

static Trial run_both(Checker *checker, const Term *context) {
    const Problem *problem = checker->problem;
    Trial trial = {.context = context};
    for (size_t side = 0; side < 2; side++) {
        const Term *term = term_apply(problem->arena, NO_SPAN, context, problem->programs[side]);
        trial.terminations[side] = termination_of(checker, term, &trial.evaluations[side]);
    }
    return trial;
}

static const Term *item_of(Arena *arena, const Term *tuple, size_t count, size_t index) {
    const Variable **variables = NEW_ARRAY(arena, const Variable *, count);
    for (size_t i = 0; i < count; i++) {
        variables[i] = variable_new(arena, i == index ? "x" : "_");
    }
    return term_unpack(arena, NO_SPAN, count, variables, tuple,
                       term_variable(arena, NO_SPAN, variables[index]));
}

static bool is_too_large(const Element *result) {
    return result && result->size > LARGEST_RESULT;
}

// A term for the first part of the two results that differs. A result is NULL if there is none.
static const Term *narrow(Arena *arena, const Term *term, const Element *a, const Element *b) {
    while (a && b && a->kind == ELEMENT_TUPLE && b->kind == ELEMENT_TUPLE && a->count > 0 &&
           a->count == b->count) {
        size_t index = 0;
        while (index + 1 < a->count && a->items[index]->hash == b->items[index]->hash) {
            index++;
        }
        term = item_of(arena, term, a->count, index);
        a = a->items[index];
        b = b->items[index];
    }
    const Element *large = is_too_large(a) ? a : is_too_large(b) ? b : NULL;
    return large ? term_is(arena, NO_SPAN, term, (Shape){SHAPE_TUPLE, .length = large->count})
                 : term;
}

Trial context_try(Checker *checker, const Term *context) {
    Trial trial = run_both(checker, context);
    const Element *left = trial.evaluations[SIDE_LEFT].value;
    const Element *right = trial.evaluations[SIDE_RIGHT].value;
    if (!is_too_large(left) && !is_too_large(right)) {
        return trial;
    }
    Arena *arena = checker->problem->arena;
    const Term *body = narrow(arena, context->lambda.body, left, right);
    return run_both(checker, term_with_child(arena, context, 0, body));
}

bool trial_separates(const Trial *trial, const ValidateOptions *options) {
    Termination left = trial->terminations[SIDE_LEFT], right = trial->terminations[SIDE_RIGHT];
    Termination least_visible = options->wrong ? TERMINATION_WRONG : TERMINATION_VALUE;
    if (left == TERMINATION_UNSETTLED || right == TERMINATION_UNSETTLED ||
        (left < least_visible && (right < least_visible || options->where_left_returns))) {
        return false;
    }
    return left != right ||
           (left == TERMINATION_VALUE && !element_equal(trial->evaluations[SIDE_LEFT].value,
                                                        trial->evaluations[SIDE_RIGHT].value));
}

// Two values say more than a failure, and that more than a run without an end.
static unsigned clarity(const Trial *trial) {
    return trial->terminations[SIDE_LEFT] + trial->terminations[SIDE_RIGHT];
}

static size_t count_uses(const Term *term, const Variable *variable) {
    guard_check_stack();
    size_t count = term->kind == TERM_VARIABLE && term->variable == variable;
    for (size_t i = 0; i < term_child_count(term); i++) {
        count += count_uses(term_child(term, i), variable);
    }
    return count;
}

static bool binds_nothing_used(const Term *term, const Term *body) {
    Variables binders = term_binders(term);
    for (size_t i = 0; i < binders.count; i++) {
        if (count_uses(body, binders.items[i]) > 0) {
            return false;
        }
    }
    return true;
}

// A context binds each variable once, so nothing can be captured.
static const Term *substitute(Arena *arena, const Term *term, const Variable *variable,
                              const Term *value) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE && term->variable == variable) {
        return value;
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        const Term *child = substitute(arena, term_child(term, i), variable, value);
        term = child == term_child(term, i) ? term : term_with_child(arena, term, i, child);
    }
    return term;
}

// The body with the value in the variable's place, or NULL unless that place runs first.
static const Term *inline_first(Arena *arena, const Term *body, const Variable *variable,
                                const Term *value) {
    guard_check_stack();
    if (body->kind == TERM_VARIABLE) {
        return body->variable == variable ? value : NULL;
    }
    bool starts_with_child = body->kind == TERM_APPLY || body->kind == TERM_FORCE ||
                             body->kind == TERM_LET || body->kind == TERM_UNPACK;
    const Term *child =
        starts_with_child ? inline_first(arena, term_child(body, 0), variable, value) : NULL;
    return child ? term_with_child(arena, body, 0, child) : NULL;
}

const Term *context_inline(Arena *arena, const Term *context) {
    guard_check_stack();
    for (size_t i = 0; i < term_child_count(context); i++) {
        const Term *child = context_inline(arena, term_child(context, i));
        context =
            child == term_child(context, i) ? context : term_with_child(arena, context, i, child);
    }
    const Term *inlined =
        context->kind == TERM_LET && count_uses(context->let.body, context->let.variable) == 1
            ? inline_first(arena, context->let.body, context->let.variable, context->let.value)
            : NULL;
    return inlined ? inlined : context;
}

enum { MOST_SIMPLER_FORMS = 3 };

// Terms of the same type that could stand in this one's place. Returns how many.
static size_t simpler_forms(const Problem *problem, const Term *term, const Term **forms) {
    Arena *arena = problem->arena;
    bool any_integer_fits = !problem->options.type || !problem->options.type->describes_data;
    size_t count = 0;
    if (term->kind == TERM_IF) {
        const Term *condition = term->branch.condition;
        if (any_integer_fits && term_is_operator(condition) &&
            term->branch.then->kind == TERM_INTEGER) {
            forms[count++] = condition->primitive.operands[0];
        }
        forms[count++] = term->branch.then;
        forms[count++] = term->branch.otherwise;
    } else if (term->kind == TERM_LET && count_uses(term->let.body, term->let.variable) <= 1) {
        forms[count++] = substitute(arena, term->let.body, term->let.variable, term->let.value);
    } else if (term->kind == TERM_UNPACK && !realize_is_argument_list(term->unpack.value) &&
               binds_nothing_used(term, term->unpack.body)) {
        forms[count++] = term->unpack.body;
    } else if (term->kind == TERM_LETREC) {
        forms[count++] = term_wrong(arena, NO_SPAN, NULL);
    }
    return count;
}

// Makes the change that the countdown ends on, or gives NULL if it outlasts the term.
static const Term *edit(const Problem *problem, const Term *term, size_t *countdown) {
    guard_check_stack();
    const Term *forms[MOST_SIMPLER_FORMS];
    size_t count = simpler_forms(problem, term, forms);
    if (*countdown < count) {
        return forms[*countdown];
    }
    *countdown -= count;
    for (size_t i = 0; i < term_child_count(term); i++) {
        const Term *child = edit(problem, term_child(term, i), countdown);
        if (child) {
            return term_with_child(problem->arena, term, i, child);
        }
    }
    return NULL;
}

Trial context_simplify(Checker *checker, Trial trial, uint64_t steps) {
    const Problem *problem = checker->problem;
    uint64_t end = checker->steps + (trial.context->size <= LARGEST_TO_SIMPLIFY ? steps : 0);
    bool changed = false;
    for (size_t turn = 0; checker->steps < end && !problem_halt_reason(problem);) {
        const Term *simpler = edit(problem, trial.context, &(size_t){turn});
        if (!simpler && !changed) {
            break;
        }
        Trial next = simpler ? context_try(checker, simpler) : trial;
        if (simpler && trial_separates(&next, &problem->options) &&
            clarity(&next) >= clarity(&trial)) {
            trial = next;
            changed = true;
        } else {
            changed &= simpler != NULL;
            turn = simpler ? turn + 1 : 0;
        }
    }
    return trial;
}
