#include "validate/evidence/context.h"

#include "support/guard.h"
#include "validate/evidence/realize.h"

enum { STEPS_PER_TRIAL = 500, SHORT_RUN = 50000, LARGEST_TO_SIMPLIFY = 2000 };

static Fate run_for(Checker *checker, const Term *term, uint64_t fuel, Evaluation *evaluation) {
    const Problem *problem = checker->problem;
    EvalOptions options = {.fuel = fuel,
                           .interrupt = problem->options.interrupt,
                           .language = problem->options.language};
    *evaluation = evaluate(problem->arena, term, options);
    checker->steps += STEPS_PER_TRIAL + evaluation->steps + 4 * (uint64_t)term->size;
    return evaluation->status == EVAL_VALUE   ? FATE_VALUE
           : evaluation->status == EVAL_WRONG ? FATE_WRONG
                                              : FATE_UNSETTLED;
}

static bool is_endless(Checker *checker, const Term *term, uint64_t fuel) {
    Membership any = member_any(term, checker_options(checker, fuel));
    checker_pay(checker, term, any);
    return any.answer == MEMBER_NO;
}

// Most endless runs are found out at once, so that is tried before a long run.
static Fate fate_of(Checker *checker, const Term *term, Evaluation *evaluation) {
    uint64_t little = SHORT_RUN + 4 * (uint64_t)term->size;
    little = little < checker->fuel ? little : checker->fuel;
    Fate fate = run_for(checker, term, little, evaluation);
    if (fate != FATE_UNSETTLED || evaluation->status == EVAL_UNDEFINED) {
        return fate;
    }
    if (is_endless(checker, term, little)) {
        return FATE_ENDLESS;
    }
    return little < checker->fuel ? run_for(checker, term, checker->fuel, evaluation) : fate;
}

Trial context_try(Checker *checker, const Term *context) {
    const Problem *problem = checker->problem;
    Trial trial = {.context = context};
    for (size_t side = 0; side < 2; side++) {
        const Term *term = term_apply(problem->arena, NO_SPAN, context, problem->programs[side]);
        trial.fates[side] = fate_of(checker, term, &trial.evaluations[side]);
    }
    return trial;
}

bool trial_separates(const Trial *trial, const ValidateOptions *options) {
    Fate left = trial->fates[SIDE_LEFT], right = trial->fates[SIDE_RIGHT];
    Fate least_visible = options->wrong ? FATE_WRONG : FATE_VALUE;
    if (left == FATE_UNSETTLED || right == FATE_UNSETTLED ||
        (left < least_visible && (right < least_visible || options->where_left_returns))) {
        return false;
    }
    return left != right ||
           (left == FATE_VALUE && !element_equal(trial->evaluations[SIDE_LEFT].value,
                                                 trial->evaluations[SIDE_RIGHT].value));
}

// Two values say more than a failure, and that more than a run without an end.
static unsigned clarity(const Trial *trial) {
    return trial->fates[SIDE_LEFT] + trial->fates[SIDE_RIGHT];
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

enum { MOST_SIMPLER_FORMS = 3 };

// Terms of the same type that could stand in this one's place. Returns how many.
static size_t simpler_forms(Arena *arena, const Term *term, const Term **forms) {
    size_t count = 0;
    if (term->kind == TERM_IF) {
        const Term *condition = term->branch.condition;
        if (term_is_operator(condition) && term->branch.then->kind == TERM_INTEGER) {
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
static const Term *edit(Arena *arena, const Term *term, size_t *countdown) {
    guard_check_stack();
    const Term *forms[MOST_SIMPLER_FORMS];
    size_t count = simpler_forms(arena, term, forms);
    if (*countdown < count) {
        return forms[*countdown];
    }
    *countdown -= count;
    for (size_t i = 0; i < term_child_count(term); i++) {
        const Term *child = edit(arena, term_child(term, i), countdown);
        if (child) {
            return term_with_child(arena, term, i, child);
        }
    }
    return NULL;
}

Trial context_simplify(Checker *checker, Trial trial, uint64_t steps) {
    const Problem *problem = checker->problem;
    uint64_t end = checker->steps + (trial.context->size <= LARGEST_TO_SIMPLIFY ? steps : 0);
    bool changed = false;
    for (size_t turn = 0; checker->steps < end && !problem_halt_reason(problem);) {
        const Term *simpler = edit(problem->arena, trial.context, &(size_t){turn});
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
