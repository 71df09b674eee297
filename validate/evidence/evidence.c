#include "validate/evidence/evidence.h"

#include "semantics/element_text.h"
#include "semantics/member.h"
#include "validate/evidence/context.h"
#include "validate/evidence/realize.h"

enum {
    SIMPLIFYING_STEPS = 1500000,
    LONGEST_RESULT = 120,
    SHORT_CONTEXT = 8,
    NODES_PER_FAILURE = 8,
    ENDLESS_FUEL = 20000,
    SECOND_LOOK_FUEL = 300000,
};

static Behaviour behaviour_of(const Problem *problem, Termination termination,
                              const Evaluation *evaluation) {
    bool is_validator = problem->options.language->is_validator;
    if (termination == TERMINATION_WRONG) {
        return (Behaviour){.text = is_validator ? "rejects" : "goes wrong",
                           .detail = evaluation->error.message,
                           .span = evaluation->error.span};
    }
    if (termination != TERMINATION_VALUE) {
        return (Behaviour){.text = termination == TERMINATION_ENDLESS ? "never returns"
                                                                      : "runs out of fuel"};
    }
    Text value = {.arena = problem->arena};
    element_print_result(&value, evaluation->value, problem->options.language);
    const char *shown = diagnostic_shorten(value.arena, value.bytes, value.length, LONGEST_RESULT);
    return (Behaviour){.text = format_string(value.arena, "%s %s",
                                             is_validator ? "accepts with" : "returns", shown),
                       .span = evaluation->place,
                       .returns = true};
}

static void record_trial(Problem *problem, const Trial *trial) {
    for (size_t side = 0; side < 2; side++) {
        problem->result->behaviour[side] =
            behaviour_of(problem, trial->terminations[side], &trial->evaluations[side]);
    }
}

static const char *context_text(const Problem *problem, const Term *context) {
    return problem->options.language->print_context(problem->arena, context);
}

static bool try_context(Checker *checker, const Term *context, Trial *trial) {
    *trial = context ? context_try(checker, context) : (Trial){0};
    return trial_separates(trial, &checker->problem->options);
}

static bool try_element(Checker *checker, const Element *element, Trial *trial) {
    const Problem *problem = checker->problem;
    return try_context(checker, realize_context(problem->arena, element, &problem->options), trial);
}

static bool try_candidate(Checker *checker, Candidate candidate, Trial *trial) {
    return candidate.context
               ? try_context(checker, context_inline(checker->problem->arena, candidate.context),
                             trial)
               : try_element(checker, candidate.element, trial);
}

// Membership remembers calls and the interpreter does not, so it may need far more fuel.
static bool try_harder(Checker *checker, Candidate candidate, Trial *trial) {
    bool unsettled = trial->context && (trial->terminations[0] == TERMINATION_UNSETTLED ||
                                        trial->terminations[1] == TERMINATION_UNSETTLED);
    if (!unsettled || checker->fuel >= MEMBER_FUEL) {
        return false;
    }
    checker->fuel = MEMBER_FUEL;
    return try_candidate(checker, candidate, trial);
}

static void record_witness(Checker *checker, const Element *candidate, Side side) {
    Comparison *result = checker->problem->result;
    result->witness = witness_minimize(checker, candidate, side, SIMPLIFYING_STEPS);
    result->verdict = VERDICT_DIFFERENT;
    result->side = side;
    result->input = NULL;
    result->context_term = NULL;
    result->behaviour[SIDE_LEFT] = result->behaviour[SIDE_RIGHT] = (Behaviour){0};
    result->reason = "no context was found, and there may be none: the model tells apart some "
                     "programs that no program can";
}

static size_t blemishes_of(const Trial *trial) {
    size_t size = trial->context->size;
    return (size > SHORT_CONTEXT ? size - SHORT_CONTEXT : 0) +
           NODES_PER_FAILURE * (2 * TERMINATION_VALUE - trial->terminations[SIDE_LEFT] -
                                trial->terminations[SIDE_RIGHT]);
}

// Keeps the difference if it is the first, or has a better context. That comes from the candidate
// if it can, which has the entries that either side looked for, and so tends to make both return.
static void record_difference(Checker *checker, Candidate candidate, Side side) {
    Problem *problem = checker->problem;
    Comparison *result = problem->result;
    bool is_first = !result->witness;
    Trial trial;
    bool separates = try_candidate(checker, candidate, &trial);
    if (is_first) {
        record_witness(checker, candidate.element, side);
        separates = separates || try_harder(checker, candidate, &trial) ||
                    ((candidate.context || result->witness != candidate.element) &&
                     try_element(checker, result->witness, &trial));
    }
    trial = separates ? context_simplify(checker, trial, SIMPLIFYING_STEPS) : trial;
    if (!separates || (result->context && blemishes_of(&trial) >= problem->blemishes)) {
        return;
    }
    if (!is_first) {
        record_witness(checker, candidate.element, side);
    }
    record_trial(problem, &trial);
    problem->blemishes = blemishes_of(&trial);
    result->context_term = trial.context;
    result->context = context_text(problem, trial.context);
    result->reason = NULL;
}

bool evidence_offer(Problem *problem, Candidate candidate, uint64_t *steps) {
    Checker checker = {.problem = problem, .fuel = candidate.fuel};
    Side side;
    bool confirmed = witness_check(&checker, candidate.element, &side);
    if (confirmed) {
        record_difference(&checker, candidate, side);
    }
    *steps += checker.steps;
    return confirmed;
}

bool evidence_would_confirm(Problem *problem, Candidate candidate, uint64_t *steps) {
    Checker checker = {.problem = problem, .fuel = candidate.fuel};
    bool confirmed = witness_check(&checker, candidate.element, &(Side){SIDE_LEFT});
    *steps += checker.steps;
    return confirmed;
}

bool evidence_suspect(Problem *problem, Candidate candidate, Side finisher) {
    Checker checker = {.problem = problem, .fuel = candidate.fuel};
    Trial trial;
    candidate.fuel = SECOND_LOOK_FUEL;
    if (evidence_offer(problem, candidate, &checker.steps)) {
        return false;
    }
    if (try_candidate(&checker, candidate, &trial)) {
        candidate.fuel = checker.fuel > MEMBER_FUEL ? checker.fuel : MEMBER_FUEL;
        evidence_offer(problem, candidate, &checker.steps);
    }
    if (problem->result->witness || trial.terminations[finisher] < TERMINATION_WRONG ||
        trial.terminations[other_side(finisher)] >= TERMINATION_WRONG) {
        return false;
    }
    record_trial(problem, &trial);
    problem->result->side = finisher;
    problem->result->input = context_text(problem, trial.context);
    problem->result->context_term = trial.context;
    return true;
}

bool evidence_is_endless(Problem *problem, const Element *element) {
    Trial trial;
    try_element(&(Checker){.problem = problem, .fuel = ENDLESS_FUEL}, element, &trial);
    return trial.terminations[SIDE_LEFT] == TERMINATION_ENDLESS &&
           trial.terminations[SIDE_RIGHT] == TERMINATION_ENDLESS;
}
