#include "validate/proof/induction/trial.h"

#include "validate/proof/induction/shape.h"
#include "validate/proof/rules.h"

enum { CALLS_PER_RUN = 600, DRAWS = 30, MOST_LOOPS = 8, LONGEST_TRACE = 12 };
enum { SMALL_INTEGERS = 7, MOST_REACH = 40, SHORT_RUN = 30, LONG_RUN = 100 };
enum { DIFFERENCE_RUNS = 24, DIFFERENCE_ARGUMENTS = 6 };

static const Symbolic *random_integer(Trials *trials, IntegerRange range) {
    Random *random = &trials->random;
    int32_t value = (int32_t)random_below(
        random, SMALL_INTEGERS + (random_percent(random, 50) ? trials->reach : 0));
    if (range == RANGE_BOOLEAN) {
        value %= 2;
    } else if (range == RANGE_ALL && random_percent(random, 12)) {
        value = -1 - value / 2;
    }
    return integer_value(&trials->prover->values, value);
}

// An integer that a type gave to an unknown has no value until a run needs one.
static bool pin_integers(Trials *trials, const Symbolic *value) {
    SymbolicStore *values = &trials->prover->values;
    Symbolics unknowns = {0};
    add_unknowns(values, &unknowns, value);
    bool pinned = false;
    for (size_t i = 0; i < unknowns.count; i++) {
        const Symbolic *unknown = unknowns.items[i];
        for (int draw = 0; unknown->kind == VALUE_INTEGER && draw < DRAWS; draw++) {
            if (facts_unify(trials->prover->facts, unknown, random_integer(trials, RANGE_ALL))) {
                pinned = true;
                break;
            }
        }
    }
    return pinned;
}

const Symbolic *trials_value(Trials *trials, const Symbolic *value) {
    Facts *facts = trials->prover->facts;
    value = value_expand(facts, substitute(facts->values, &trials->valuation, value));
    return value && pin_integers(trials, value) ? value_expand(facts, value) : value;
}

static bool pick_answer(Trials *trials, Question question) {
    if (question.condition || question.shape == SHAPE_INTEGER) {
        return random_percent(&trials->random, 60);
    }
    bool grow = trials->growth > 0;
    trials->growth -= grow;
    bool has_items = question.shape == SHAPE_TUPLE && question.length;
    return random_percent(&trials->random, grow == has_items ? 75 : 25);
}

static void answer(Trials *trials, const Runner *runner) {
    Facts *facts = trials->prover->facts;
    Question question = runner->question;
    if (question.condition) {
        const Symbolic *condition = value_number(facts->values, VALUE_INTEGER, question.condition);
        if (pin_integers(trials, value_expand(facts, condition)) &&
            facts_decide(facts, question) != TRUTH_UNKNOWN) {
            return;
        }
    }
    bool holds = runner->status == RUNNER_REQUIRES || pick_answer(trials, question);
    if (holds && !question.condition && question.shape == SHAPE_INTEGER) {
        const Symbolic *subject = facts_resolve(facts, question.subject);
        bool zero = random_percent(&trials->random, 20);
        facts_unify(facts, subject,
                    zero ? integer_value(facts->values, 0)
                         : random_integer(trials, domain_range(subject->domain)));
    } else {
        facts_assume(facts, question, holds);
    }
}

static Outcome call_unknown(Trials *trials, const Symbolic *call) {
    Prover *prover = trials->prover;
    pin_integers(trials, value_expand(prover->facts, call));
    for (size_t i = 0; i < trials->answers.count; i++) {
        if (values_equal(prover->facts, trials->answers.items[i].call, call, false)) {
            return trials->answers.items[i];
        }
    }
    PUSH(prover->values.arena, &trials->answers, (Outcome){call, fresh_result(prover, call)});
    return LAST(&trials->answers);
}

static void note_loop(Trials *trials, const Symbolic *call) {
    Arena *arena = trials->prover->values.arena;
    if (trials->trace.count < LONGEST_TRACE) {
        PUSH(arena, &trials->trace, call);
    }
    bool seen = trials->loops.count >= MOST_LOOPS;
    for (size_t i = 0; i < trials->loops.count; i++) {
        seen |= calls_same_function(trials->loops.items[i], call);
    }
    if (!seen) {
        PUSH(arena, &trials->loops, call);
    }
}

const Symbolic *trials_call(Trials *trials, const Symbolic *call) {
    Prover *prover = trials->prover;
    call = facts_resolve_call(prover->facts, substitute(&prover->values, &trials->valuation, call));
    if (!call_code(call)) {
        return call->items[0]->kind == VALUE_UNKNOWN ? call_unknown(trials, call).result : NULL;
    }
    Runner runner = runner_start(&prover->values, call);
    runner.status = RUNNER_PAUSED;
    int calls = 0;
    for (; calls < CALLS_PER_RUN && !runner_finished(&runner); calls++) {
        if (runner.status == RUNNER_CALLS) {
            Outcome outcome = call_unknown(trials, runner.value);
            runner_end_call(&runner, &prover->values, NULL, &outcome);
        } else if (runner.status != RUNNER_PAUSED) {
            answer(trials, &runner);
        } else if (values_exhausted(&prover->values)) {
            break;
        } else if (call_is_loop(runner.frame->call)) {
            note_loop(trials, runner.frame->call);
        }
        runner_step(&runner, prover->facts);
    }
    trials->longest = calls > trials->longest ? calls : trials->longest;
    return runner.status == RUNNER_RETURNED ? runner.value : NULL;
}

static Outcomes all_calls(Arena *arena, const Conjecture *conjecture) {
    Outcomes calls = assertion_copy(arena, &conjecture->given).outcomes;
    for (size_t i = 0; i < conjecture->claim.outcomes.count; i++) {
        PUSH(arena, &calls, conjecture->claim.outcomes.items[i]);
    }
    return calls;
}

static void add_condition(Trials *trials, const Symbolic *condition) {
    SymbolicStore *values = &trials->prover->values;
    if (value_only_mentions(values, condition, trials->inputs)) {
        PUSH(values->arena, &trials->conditions, condition);
    }
}

Trials trials_new(Prover *prover, const Sequent *sequent, const Conjecture *conjecture) {
    SymbolicStore *values = &prover->values;
    Trials trials = {.prover = prover, .sequent = sequent};
    Outcomes calls = all_calls(values->arena, conjecture);
    Symbolics unknowns = {0}, results = {0};
    for (size_t i = 0; i < calls.count; i++) {
        add_unknowns(values, &unknowns, calls.items[i].call);
        add_unknowns(values, &results, calls.items[i].result);
    }
    for (size_t i = 0; i < conjecture->given.equations.count; i++) {
        add_unknowns(values, &unknowns, conjecture->given.equations.items[i].left);
    }
    for (const Known *known = sequent->known; known; known = known->earlier) {
        Outcome source = outcome_expand(prover->facts, known->outcome);
        if (call_is_loop(source.call) && source.result && value_is_variable(source.result) &&
            symbolics_have(unknowns, source.result) && !symbolics_have(results, source.result) &&
            !value_mentions(values, source.call, (Symbolics){&source.result, 1, 0})) {
            PUSH(values->arena, &trials.sources, source);
        }
    }
    for (size_t i = 0; i < unknowns.count; i++) {
        if (!symbolics_have(results, unknowns.items[i])) {
            PUSH(values->arena, &trials.inputs, unknowns.items[i]);
        }
    }
    for (size_t i = 0; i < conjecture->given.equations.count; i++) {
        add_condition(&trials, conjecture->given.equations.items[i].left);
    }
    for (size_t i = 0; i < prover->facts->conditions.count; i++) {
        add_condition(&trials,
                      value_number(values, VALUE_INTEGER, prover->facts->conditions.items[i]));
    }
    return trials;
}

static const Symbolic *random_input(Trials *trials, const Symbolic *input, bool is_hole) {
    SymbolicStore *values = &trials->prover->values;
    if (input->kind == VALUE_INTEGER) {
        return random_integer(trials, RANGE_ALL);
    }
    if (input->kind == VALUE_ATOM) {
        size_t number = random_below(&trials->random, values->atoms.count + 1);
        return value_number(values, VALUE_ATOM, integer_value(values, (int32_t)number)->number);
    }
    return is_hole ? value_fresh(values, input->domain) : input;
}

// The first condition that fails, or NULL.
static const Symbolic *failed_condition(Trials *trials) {
    for (size_t i = 0; i < trials->conditions.count; i++) {
        const Symbolic *truth =
            substitute(&trials->prover->values, &trials->valuation, trials->conditions.items[i]);
        if (truth->ground && !integer_sign(truth->number->constant)) {
            return trials->conditions.items[i];
        }
    }
    return NULL;
}

// Draws all the inputs, and then again those of each condition that fails.
static bool pick_inputs(Trials *trials, Symbolics holes) {
    SymbolicStore *values = &trials->prover->values;
    Symbolics open = trials->inputs;
    trials->valuation = (Valuation){0};
    for (int draw = 0; draw < DRAWS; draw++) {
        for (size_t i = 0; i < open.count; i++) {
            valuation_put(
                values, &trials->valuation, open.items[i],
                random_input(trials, open.items[i], symbolics_have(holes, open.items[i])));
        }
        const Symbolic *failed = failed_condition(trials);
        if (!failed) {
            return true;
        }
        trials->reach += draw > 0 && trials->reach < MOST_REACH;
        open = (Symbolics){0};
        add_unknowns(values, &open, failed);
    }
    return false;
}

static void start_run(Trials *trials) {
    Prover *prover = trials->prover;
    if (trials->longest > LONG_RUN) {
        trials->reach /= 2;
    } else if (trials->longest < SHORT_RUN && trials->reach < MOST_REACH) {
        trials->reach++;
    }
    trials->longest = 0;
    trials->answers.count = trials->trace.count = 0;
    trials->growth = (unsigned)random_below(&trials->random, 7);
    for (const Known *known = trials->sequent ? trials->sequent->known : NULL; known;
         known = known->earlier) {
        if (!call_code(known->outcome.call) && known->outcome.result) {
            Outcome outcome = outcome_expand(prover->facts, known->outcome);
            PUSH(prover->values.arena, &trials->answers,
                 substitute_outcome(&prover->values, &trials->valuation, outcome));
        }
    }
}

static bool has_values(Trials *trials, const Symbolic *value) {
    Symbolics unknowns = {0};
    add_unknowns(&trials->prover->values, &unknowns, value);
    bool has = true;
    for (size_t i = 0; has && i < unknowns.count; i++) {
        has = valuation_get(&trials->valuation, unknowns.items[i]);
    }
    return has;
}

// A result may have to be taken apart for a later call, before anything has looked at it.
static bool bind_result(Trials *trials, const Symbolic *pattern, const Symbolic *result) {
    Facts *facts = trials->prover->facts;
    Symbolics variables = {0};
    add_unknowns(facts->values, &variables, pattern);
    return facts_unify(facts, result, value_fresh_copy(facts->values, variables, pattern)) &&
           bind_variables(facts, variables, pattern, trials_value(trials, result),
                          &trials->valuation);
}

// A parameter that a loop returned is not free, so it gets what that loop returns in this run.
static bool run_sources(Trials *trials) {
    for (size_t i = trials->sources.count; i-- > 0;) {
        Outcome source = trials->sources.items[i];
        const Symbolic *result = trials_value(trials, trials_call(trials, source.call));
        if (!result || (value_is_number(source.result) && result->kind != source.result->kind)) {
            return false;
        }
        valuation_put(&trials->prover->values, &trials->valuation, source.result, result);
    }
    trials->trace.count = 0;
    return true;
}

bool trials_run(Trials *trials, const Conjecture *conjecture) {
    if (!pick_inputs(trials, conjecture->given.variables)) {
        return false;
    }
    start_run(trials);
    if (!run_sources(trials)) {
        return false;
    }
    // A call waits for the results among its arguments.
    Outcomes calls = all_calls(trials->prover->values.arena, conjecture);
    for (size_t done = 0; done < calls.count; done++) {
        size_t next = done;
        while (next < calls.count && !has_values(trials, calls.items[next].call)) {
            next++;
        }
        const Symbolic *result =
            next < calls.count ? trials_call(trials, calls.items[next].call) : NULL;
        if (!result || !bind_result(trials, calls.items[next].result, result)) {
            return false;
        }
        calls.items[next] = calls.items[done];
    }
    return true;
}

static bool is_data(const Symbolic *value) {
    bool data = value->kind != VALUE_CLOSURE && value->size < CALLS_PER_RUN;
    for (size_t i = 0; data && i < value->count; i++) {
        data = is_data(value->items[i]);
    }
    return data;
}

static bool run_shows_difference(Trials *trials, const Symbolic *left, const Symbolic *right,
                                 const Domain *domain) {
    SymbolicStore *values = &trials->prover->values;
    start_run(trials);
    const Symbolic *argument = value_unit(values);
    for (int i = 0; i < DIFFERENCE_ARGUMENTS; i++) {
        left = trials_call(trials, value_pair(values, left, argument));
        right = left ? trials_call(trials, value_pair(values, right, argument)) : NULL;
        if (!right) {
            return false;
        }
        left = trials_value(trials, left);
        right = trials_value(trials, right);
        if (left->kind != VALUE_CLOSURE || right->kind != VALUE_CLOSURE) {
            return is_data(left) && is_data(right) && left != right;
        }
        if (left->code->thunk || right->code->thunk) {
            return false;
        }
        argument = value_fresh(values, domain_input(domain));
        domain = domain_output(domain);
    }
    return false;
}

bool trials_show_difference(Prover *prover, const Symbolic *left, const Symbolic *right,
                            const Domain *domain) {
    Trials trials = {.prover = prover};
    bool differs = false;
    for (int i = 0; !differs && i < DIFFERENCE_RUNS; i++) {
        FactsMark mark = facts_mark(prover->facts);
        differs = run_shows_difference(&trials, left, right, domain);
        facts_undo(prover->facts, mark);
    }
    return differs;
}
