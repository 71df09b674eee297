#include "validate/evidence/evidence.h"

#include "core/print.h"
#include "core/scheme_print.h"
#include "semantics/element_text.h"
#include "semantics/member.h"
#include "validate/evidence/context.h"
#include "validate/evidence/realize.h"

enum { SIMPLIFYING_STEPS = 1500000, LONGEST_RESULT = 200 };

static const char *conduct_text(const Problem *problem, Fate fate, const Evaluation *evaluation) {
    Arena *arena = problem->arena;
    if (fate == FATE_VALUE) {
        Text value = {.arena = arena};
        element_print_result(&value, evaluation->value, problem->options.language);
        return format_string(arena, "returns %s",
                             diagnostic_shorten(arena, value.bytes, value.length, LONGEST_RESULT));
    }
    if (fate == FATE_WRONG) {
        return format_string(arena, "goes wrong (%s)", evaluation->error.message);
    }
    return fate == FATE_ENDLESS ? "never returns" : "runs out of fuel";
}

static void record_trial(Problem *problem, const Trial *trial) {
    for (size_t side = 0; side < 2; side++) {
        const Evaluation *evaluation = &trial->evaluations[side];
        problem->result->conduct[side] =
            (Conduct){conduct_text(problem, trial->fates[side], evaluation),
                      trial->fates[side] == FATE_WRONG ? evaluation->error.span : NO_SPAN,
                      trial->fates[side] == FATE_VALUE};
    }
}

static const char *context_text(const Problem *problem, const Term *context) {
    return problem->options.language == LANGUAGE_SCHEME
               ? scheme_context_string(problem->arena, context)
               : term_string(problem->arena, context);
}

static bool try_element(Checker *checker, const Element *element, Trial *trial) {
    const Problem *problem = checker->problem;
    const Term *context = realize_context(problem->arena, element, problem->options.wrong);
    *trial = context ? context_try(checker, context) : (Trial){0};
    return trial_separates(trial, &problem->options);
}

// The context comes from the candidate if it can. That has the entries that either side looked for,
// so it tends to make both return.
static void record_difference(Checker *checker, const Element *candidate, Side side) {
    Problem *problem = checker->problem;
    Comparison *result = problem->result;
    Trial trial;
    bool separates = try_element(checker, candidate, &trial);
    if (!separates && result->witness) {
        return;
    }
    const Element *witness = witness_minimize(checker, candidate, side, SIMPLIFYING_STEPS);
    result->verdict = VERDICT_DIFFERENT;
    result->witness = witness;
    result->side = side;
    result->input = NULL;
    result->conduct[SIDE_LEFT] = result->conduct[SIDE_RIGHT] = (Conduct){0};
    result->reason = "no context was found, and there may be none: the model tells apart some "
                     "programs that no program can";
    if (separates || (witness != candidate && try_element(checker, witness, &trial))) {
        trial = context_simplify(checker, trial, SIMPLIFYING_STEPS);
        record_trial(problem, &trial);
        result->context = context_text(problem, trial.context);
        result->context_term = trial.context;
        result->reason = NULL;
    }
}

bool evidence_offer(Problem *problem, const Element *candidate, uint64_t fuel, uint64_t *steps) {
    Checker checker = {.problem = problem, .fuel = fuel};
    Side side;
    bool confirmed = witness_check(&checker, candidate, &side);
    if (confirmed) {
        record_difference(&checker, candidate, side);
    }
    *steps += checker.steps;
    return confirmed;
}

bool evidence_suspect(Problem *problem, const Element *element, Side finisher, uint64_t fuel) {
    Checker checker = {.problem = problem, .fuel = fuel};
    Trial trial;
    if (try_element(&checker, element, &trial)) {
        uint64_t most = fuel > MEMBER_FUEL ? fuel : MEMBER_FUEL;
        if (evidence_offer(problem, element, most, &checker.steps)) {
            return false;
        }
    }
    if (trial.fates[finisher] < FATE_WRONG || trial.fates[other_side(finisher)] >= FATE_WRONG) {
        return false;
    }
    record_trial(problem, &trial);
    problem->result->side = finisher;
    problem->result->input = context_text(problem, trial.context);
    problem->result->context_term = trial.context;
    return true;
}
