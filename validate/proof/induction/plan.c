#include "validate/proof/induction/plan.h"

#include "validate/proof/induction/attempt.h"
#include "validate/proof/induction/shape.h"
#include "validate/proof/induction/widen.h"

enum { CALLS_TO_PLAN = 1000, MOST_NEEDS = 6 };

typedef struct {
    Prover *prover;
    const Sequent *sequent;
    Plan *plan;
    unsigned depth;
    size_t first_placeholder; // the unknowns from this one on stand for results that are not known

    Runner runner;
    const Bytecode *first_code;
    size_t origin;
    bool drives; // the first test of its first call is split on, whatever is known
} Planner;

// The innermost call of a loop that a runner is in.
typedef struct {
    const Frame *frame;
    unsigned depth; // how many there are, without the first call
    bool past_test, by_shape;
} Innermost;

static Innermost innermost_loop(const Runner *runner) {
    Innermost loop = {0};
    const Instruction *position = runner->next;
    for (const Frame *frame = runner->frame; frame; position = frame->site, frame = frame->caller) {
        if (call_is_loop(frame->call)) {
            if (!loop.frame) {
                const Bytecode *code = call_code(frame->call);
                const Instruction *test = loop_test(code);
                bool by_shape = test > code->instructions && test[-1].action == DO_IS;
                loop = (Innermost){frame, 0, position > test, by_shape};
            }
            loop.depth += frame->caller != NULL;
        }
    }
    return loop;
}

static bool mentions_placeholder(const Planner *planner, Question question) {
    SymbolicStore *values = &planner->prover->values;
    Symbolics unknowns = {0};
    add_unknowns(values, &unknowns,
                 question.condition ? value_number(values, VALUE_INTEGER, question.condition)
                                    : question.subject);
    bool found = false;
    for (size_t i = 0; i < unknowns.count; i++) {
        found |= value_unknown_id(unknowns.items[i]) >= planner->first_placeholder;
    }
    return found;
}

static void end_call(Planner *planner, const Frame *frame, Outcome outcome) {
    runner_end_call(&planner->runner, &planner->prover->values, frame, &outcome);
}

static void add_need(Planner *planner, const Frame *frame) {
    SymbolicStore *values = &planner->prover->values;
    const Runner *runner = &planner->runner;
    Need need = {{frame->call, value_fresh(values, domain_any())}, planner->origin, {0}, false};
    if (runner->status == RUNNER_BRANCHES || runner->status == RUNNER_REQUIRES) {
        need.question = runner->question;
        need.asks = !mentions_placeholder(planner, runner->question);
    }
    if (!planner->plan->needs.count) {
        planner->first_placeholder = need.outcome.result->id;
    }
    PUSH(values->arena, &planner->plan->needs, need);
    end_call(planner, frame, need.outcome);
}

// By a known outcome, or by the placeholder that the same call has already.
static bool end_known_call(Planner *planner, const Frame *frame) {
    Prover *prover = planner->prover;
    Plan *plan = planner->plan;
    const Symbolic *call = runner_call(&planner->runner, frame);
    const Known *known =
        !frame || call_is_loop(call) ? sequent_find(prover, planner->sequent, call, !frame) : NULL;
    const Outcome *outcome = known ? &known->outcome : NULL;
    if (known) {
        map_put(prover->values.arena, &plan->used, known, known);
    } else if (!planner->sequent->proving && !planner->sequent->tactics.pending) {
        outcome = map_get(&prover->facts->right_outcomes, call);
    }
    for (size_t i = 0; !outcome && i < plan->needs.count; i++) {
        const Outcome *need = &plan->needs.items[i].outcome;
        outcome = values_equal(prover->facts, need->call, call, false) ? need : NULL;
    }
    if (outcome) {
        end_call(planner, frame, *outcome);
    }
    return outcome;
}

// Each of these says whether the run can go on.

static bool pass_entry(Planner *planner) {
    const Frame *frame = planner->runner.frame;
    if (!end_known_call(planner, frame) && call_is_loop(frame->call)) {
        unsigned depth = innermost_loop(&planner->runner).depth;
        planner->plan->depth = depth > planner->plan->depth ? depth : planner->plan->depth;
        if (depth > planner->depth) {
            add_need(planner, frame);
        }
    }
    return true;
}

static bool pass_unknown_call(Planner *planner) {
    if (end_known_call(planner, NULL)) {
        return true;
    }
    Innermost loop = innermost_loop(&planner->runner);
    if (planner->plan->needs.count && (!loop.frame || loop.past_test)) {
        end_call(planner, NULL,
                 (Outcome){.result = value_fresh(&planner->prover->values, domain_any())});
        return true;
    }
    if (loop.frame && !loop.past_test) {
        add_need(planner, loop.frame);
        return true;
    }
    planner->plan->blocked = planner->runner.value;
    return false;
}

static bool are_siblings(const Bytecode *a, const Bytecode *b) {
    return a != b && a->siblings == b->siblings;
}

static bool pass_question(Planner *planner) {
    Facts *facts = planner->prover->facts;
    Question question = planner->runner.question;
    bool imagined = mentions_placeholder(planner, question);
    bool required = planner->runner.status == RUNNER_REQUIRES;
    if (required && planner->plan->needs.count) {
        facts_assume(facts, question, true);
        return true;
    }
    Innermost loop = innermost_loop(&planner->runner);
    bool is_first = loop.frame && !loop.frame->caller;
    bool is_sibling = loop.frame && loop.depth == 1 && planner->drives &&
                      are_siblings(call_code(loop.frame->call), planner->first_code);
    bool commits =
        is_sibling || (loop.past_test ? is_first || loop.by_shape : is_first && planner->drives);
    if (loop.frame && !commits) {
        add_need(planner, loop.frame);
        return true;
    }
    planner->plan->asks = !imagined;
    planner->plan->question = question;
    return false;
}

static bool pass_stop(Planner *planner) {
    switch (planner->runner.status) {
    case RUNNER_PAUSED:
        return pass_entry(planner);
    case RUNNER_CALLS:
        return pass_unknown_call(planner);
    case RUNNER_BRANCHES:
    case RUNNER_REQUIRES:
        return pass_question(planner);
    case RUNNER_RUNS:
    case RUNNER_RETURNED:
    case RUNNER_WRONG:
    case RUNNER_ENDLESS:
    case RUNNER_UNDEFINED:
        break;
    }
    return false;
}

// Gives the result, or NULL if there is none.
static const Symbolic *plan_call(Planner *planner, const Symbolic *call) {
    Prover *prover = planner->prover;
    Plan *plan = planner->plan;
    call = facts_resolve_call(prover->facts, call);
    const Known *known = sequent_find(prover, planner->sequent, call, !call_code(call));
    if (known) {
        map_put(prover->values.arena, &plan->used, known, known);
        return known->outcome.result;
    }
    if (!call_code(call)) {
        plan->blocked = plan->needs.count ? NULL : call;
        plan->finished = false;
        return NULL;
    }
    Runner *runner = &planner->runner;
    *runner = runner_start(&prover->values, call);
    planner->first_code = call_code(call);
    if (!planner->drives && call_is_loop(call)) {
        plan->depth += !plan->depth;
        if (!planner->depth) {
            add_need(planner, runner->frame);
        }
    }
    int calls = 0;
    do {
        runner_step(runner, prover->facts);
    } while (++calls < CALLS_TO_PLAN && plan->needs.count <= MOST_NEEDS &&
             !values_exhausted(&prover->values) && pass_stop(planner));
    plan->finished &= runner_finished(runner);
    return runner->status == RUNNER_RETURNED ? runner->value : NULL;
}

// If so, the first claimed call need not take a turn, as `append b c` in `append a (append b c)`.
static bool later_claim_moves(const Planner *planner) {
    Prover *prover = planner->prover;
    const Hypothesis *proving = planner->sequent->proving;
    Outcomes claims = proving->conjecture.claim.outcomes;
    bool moves = false;
    for (size_t i = 1; !moves && i < planner->sequent->tactics.attempt->group.claimed.count; i++) {
        const Symbolic *call =
            substitute(&prover->values, &proving->instance, claims.items[i].call);
        moves = loop_progress(prover, call, false) != PROGRESS_NONE;
    }
    return moves;
}

static void plan_claim(Planner *planner) {
    Prover *prover = planner->prover;
    const Hypothesis *proving = planner->sequent->proving;
    const Assertion *claim = &proving->conjecture.claim;
    Plan *plan = planner->plan;
    plan->witnesses =
        valuation_copy(&prover->values, proving->conjecture.given.variables, &proving->instance);
    for (size_t i = 0; i < claim->outcomes.count && plan->finished; i++) {
        Outcome wanted = claim->outcomes.items[i];
        planner->origin = i;
        planner->drives =
            i == 0 && planner->sequent->tactics.attempt->claim_drives &&
            !later_claim_moves(planner) &&
            !group_feeds(&prover->values, &planner->sequent->tactics.attempt->group, wanted.call);
        size_t needs = plan->needs.count;
        const Symbolic *result =
            plan_call(planner, substitute(&prover->values, &plan->witnesses, wanted.call));
        if (result && wanted.result && needs < plan->needs.count) {
            facts_unify(prover->facts, result,
                        value_fresh_copy(&prover->values, claim->variables, wanted.result));
        }
        bind_variables(prover->facts, claim->variables, wanted.result, result, &plan->witnesses);
    }
}

Plan plan_make(Prover *prover, const Sequent *sequent, unsigned depth) {
    Plan plan = {.finished = true};
    Planner planner = {prover, sequent, &plan, depth, .first_placeholder = SIZE_MAX};
    FactsMark mark = facts_mark(prover->facts);
    if (sequent->tactics.pending) {
        plan_call(&planner, sequent->tactics.pending->call);
    } else if (sequent->proving) {
        plan_claim(&planner);
    } else {
        plan_call(&planner, sequent->goal->right_call);
    }
    for (size_t i = 0; i < plan.needs.count; i++) {
        Outcome *outcome = &plan.needs.items[i].outcome;
        *outcome = outcome_expand(prover->facts, *outcome);
    }
    // Nothing that a plan assumes may stay. If it assumed nothing, its witnesses may hold the
    // parts of unknowns whose shapes it deduced.
    if (plan.needs.count || prover->facts->version != mark.version) {
        facts_undo(prover->facts, mark);
    }
    return plan;
}

Progress loop_progress(Prover *prover, const Symbolic *call, bool ask_solver) {
    Facts *facts = prover->facts;
    FactsMark mark = facts_mark(facts);
    Runner runner = runner_start(&prover->values, call);
    for (int i = 0; i < CALLS_TO_PLAN && !runner_finished(&runner); i++) {
        runner_step(&runner, facts);
        const Frame *frame = runner.status == RUNNER_PAUSED ? runner.frame : NULL;
        if (frame ? call_is_loop(frame->call) : runner.status == RUNNER_CALLS) {
            Outcome any = {.result = value_fresh(&prover->values, domain_any())};
            runner_end_call(&runner, &prover->values, frame, &any);
        } else if (runner.status == RUNNER_REQUIRES) {
            facts_assume(facts, runner.question, true);
        } else if (runner.status == RUNNER_BRANCHES &&
                   !(ask_solver && facts_deduce(facts, runner.question))) {
            break;
        }
    }
    facts_undo(facts, mark);
    Innermost loop = innermost_loop(&runner);
    if (loop.past_test && loop.by_shape) {
        return PROGRESS_BY_SHAPE;
    }
    return runner_finished(&runner) ? PROGRESS_COMPLETE
           : loop.past_test         ? PROGRESS_SOME
                                    : PROGRESS_NONE;
}
