#include "validate/proof/induction/sequent.h"

#include "support/guard.h"
#include "validate/proof/induction/tactics.h"
#include "validate/proof/rules.h"

enum { CALLS_TO_UNFOLD = 200, CALLS_TO_EVALUATE = 2000, PARTS_TO_VISIT = 100 };

// An integer measure must stay above some bound, and any will do.
enum { LEAST_MEASURE = -1000000 };

const Instruction *loop_test(const Bytecode *code) {
    const Instruction *force = NULL;
    for (const Instruction *at = code->instructions; at->action != DO_RETURN; at++) {
        if (at->action == DO_BRANCH) {
            return at;
        }
        force = !force && at->action == DO_FORCE ? at : force;
    }
    return force;
}

bool call_is_loop(const Symbolic *call) {
    const Bytecode *code = call_code(call);
    return code && code->recursive && loop_test(code);
}

const Known *sequent_find(Prover *prover, const Sequent *sequent, const Symbolic *call,
                          bool ask_solver) {
    const Known *known = sequent->known;
    while (known && !values_equal(prover->facts, known->outcome.call, call, ask_solver)) {
        known = known->earlier;
    }
    return known;
}

bool known_is_inside(const Known *part, const Known *whole) {
    do {
        part = part->caller;
    } while (part && part != whole);
    return part;
}

static void add_known(Prover *prover, Sequent *sequent, Outcome outcome, const Known *caller) {
    Known known = {outcome, caller, sequent->known};
    sequent->known = arena_copy(prover->values.arena, &known, 1, sizeof known);
}

static bool assume_same_end(Facts *facts, Outcome a, Outcome b) {
    return a.result && b.result ? facts_unify(facts, a.result, b.result) : a.result == b.result;
}

Applied sequent_share(Prover *prover, const Sequent *sequent) {
    Facts *facts = prover->facts;
    for (const Known *known = sequent->known; known; known = known->earlier) {
        for (const Known *other = known->earlier; other; other = other->earlier) {
            Outcome a = known->outcome, b = other->outcome;
            if (values_equal(facts, a.call, b.call, false) && call_repeats(prover, a.call) &&
                !values_equal(facts, a.result, b.result, false)) {
                if (!assume_same_end(facts, a, b)) {
                    return APPLY_ABSURD;
                }
                if (values_equal(facts, a.result, b.result, false)) {
                    return APPLY_DONE;
                }
            }
        }
    }
    return APPLY_REFUSED;
}

// False if the outcome contradicts the one that the call is known to have.
static bool assume_outcome(Prover *prover, Sequent *sequent, Outcome outcome, const Known *caller) {
    const Known *same = call_repeats(prover, outcome.call)
                            ? sequent_find(prover, sequent, outcome.call, false)
                            : NULL;
    add_known(prover, sequent, outcome, caller);
    return !same || assume_same_end(prover->facts, outcome, same->outcome);
}

// False if that is absurd.
static bool assume(Prover *prover, Sequent *sequent, const Assertion *assertion,
                   const Valuation *valuation) {
    SymbolicStore *values = &prover->values;
    bool possible = true;
    for (size_t i = 0; i < assertion->equations.count; i++) {
        Equation equation = substitute_equation(values, valuation, assertion->equations.items[i]);
        possible = possible && facts_unify(prover->facts, equation.left, equation.right);
    }
    for (size_t i = 0; i < assertion->outcomes.count; i++) {
        Outcome outcome = substitute_outcome(values, valuation, assertion->outcomes.items[i]);
        possible = possible && assume_outcome(prover, sequent, outcome, NULL);
    }
    return possible;
}

bool sequent_begin(Prover *prover, const Goal *goal, Tactics tactics) {
    Sequent sequent = {.goal = goal, .tactics = tactics};
    for (size_t i = 0; i < prover->facts->outcomes.count; i++) {
        add_known(prover, &sequent, *prover->facts->outcomes.items[i], NULL);
    }
    return runner_finished(&goal->left) && !prover->has_undefined && tactics_prove(prover, sequent);
}

// Whether to look at the next case. Once one has failed, the others can only inform the search.
static bool goes_on(const Sequent *sequent, bool proved) {
    return proved || sequent->tactics.explores;
}

bool sequent_split(Prover *prover, const Sequent *sequent, Question question) {
    if (facts_decide(prover->facts, question) != TRUTH_UNKNOWN) {
        return false;
    }
    bool proved = true;
    for (int holds = 1; goes_on(sequent, proved) && holds >= 0; holds--) {
        FactsMark mark = facts_mark(prover->facts);
        facts_assume(prover->facts, question, holds);
        proved &= tactics_prove(prover, *sequent);
        facts_undo(prover->facts, mark);
    }
    return proved;
}

// One path through a known call.
typedef struct {
    Sequent sequent;
    const Known *whole;
    Runner runner;
    unsigned calls;
} Unfolding;

static bool unfold_on(Prover *prover, Unfolding path);

static bool unfold_cases(Prover *prover, const Unfolding *path) {
    Facts *facts = prover->facts;
    Question question = path->runner.question;
    // A call that returned cannot have gone wrong on the way.
    bool required = path->runner.status == RUNNER_REQUIRES && path->whole->outcome.result;
    if (!required && facts_deduce(facts, question)) {
        return facts_decide(facts, question) != TRUTH_UNKNOWN && unfold_on(prover, *path);
    }
    bool proved = true;
    for (int holds = 1; goes_on(&path->sequent, proved) && holds >= required; holds--) {
        FactsMark mark = facts_mark(facts);
        facts_assume(facts, question, holds);
        proved &= unfold_on(prover, *path);
        facts_undo(facts, mark);
    }
    return proved;
}

// The inner call ends somehow, since the whole does. If it goes wrong, so does the whole.
static bool unfold_past_call(Prover *prover, const Unfolding *path, const Frame *frame) {
    const Symbolic *call = runner_call(&path->runner, frame);
    bool proved = true;
    for (int returns = path->whole->outcome.result != NULL;
         goes_on(&path->sequent, proved) && returns <= 1; returns++) {
        FactsMark mark = facts_mark(prover->facts);
        Unfolding next = *path;
        Outcome outcome = {call, returns ? fresh_result(prover, call) : NULL};
        runner_end_call(&next.runner, &prover->values, frame, &outcome);
        proved &=
            !assume_outcome(prover, &next.sequent, outcome, path->whole) || unfold_on(prover, next);
        facts_undo(prover->facts, mark);
    }
    return proved;
}

static bool unfold_on(Prover *prover, Unfolding path) {
    guard_check_stack();
    Runner *runner = &path.runner;
    const Symbolic *result = path.whole->outcome.result;
    do {
        runner_step(runner, prover->facts);
        if (values_exhausted(&prover->values) || ++path.calls > CALLS_TO_UNFOLD) {
            return false;
        }
    } while (runner->status == RUNNER_PAUSED && !call_is_loop(runner->frame->call));
    switch (runner->status) {
    case RUNNER_BRANCHES:
    case RUNNER_REQUIRES:
        return unfold_cases(prover, &path);
    case RUNNER_PAUSED:
        return unfold_past_call(prover, &path, runner->frame);
    case RUNNER_CALLS:
        return unfold_past_call(prover, &path, NULL);
    case RUNNER_RETURNED:
        return !result || !facts_unify(prover->facts, result, runner->value) ||
               tactics_prove(prover, path.sequent);
    case RUNNER_WRONG:
        return result || tactics_prove(prover, path.sequent);
    case RUNNER_RUNS:
    case RUNNER_ENDLESS:
    case RUNNER_UNDEFINED:
        break;
    }
    return false;
}

bool sequent_unfold(Prover *prover, const Sequent *sequent, const Known *known) {
    const Symbolic *call = facts_resolve_call(prover->facts, known->outcome.call);
    return call_code(call) &&
           unfold_on(prover, (Unfolding){*sequent, known, runner_start(&prover->values, call), 0});
}

// Runs the call for as long as the facts and the known calls decide what it does. The right of a
// goal may also use what Match gave it, which is an outcome or less.
static Runner evaluate(Prover *prover, const Sequent *sequent, const Symbolic *call,
                       bool at_least) {
    Runner runner = runner_start(&prover->values, call);
    for (int i = 0; i < CALLS_TO_EVALUATE && !values_exhausted(&prover->values); i++) {
        runner_step(&runner, prover->facts);
        if (runner.status != RUNNER_PAUSED && runner.status != RUNNER_CALLS) {
            break;
        }
        const Frame *frame = runner.status == RUNNER_PAUSED ? runner.frame : NULL;
        const Symbolic *inner = runner_call(&runner, frame);
        const Known *known =
            !frame || call_is_loop(inner) ? sequent_find(prover, sequent, inner, !frame) : NULL;
        const Outcome *outcome = known      ? &known->outcome
                                 : at_least ? map_get(&prover->facts->right_outcomes, inner)
                                            : NULL;
        if (outcome) {
            runner_end_call(&runner, &prover->values, frame, outcome);
        } else if (!frame) {
            break;
        }
    }
    return runner;
}

bool sequent_evaluate(Prover *prover, Sequent *sequent, const Symbolic *call) {
    call = facts_resolve_call(prover->facts, call);
    if (!call_code(call)) {
        return false;
    }
    Runner runner = evaluate(prover, sequent, call, false);
    if (runner.status != RUNNER_RETURNED && runner.status != RUNNER_WRONG) {
        return false;
    }
    Outcome outcome = {call, runner.status == RUNNER_RETURNED ? runner.value : NULL};
    add_known(prover, sequent, outcome, NULL);
    return true;
}

// Among the known calls; and inside `whole`, unless that is NULL.
static bool is_known(Prover *prover, const Sequent *sequent, Outcome outcome, const Known *whole) {
    for (int ask_solver = 0; ask_solver <= 1; ask_solver++) {
        for (const Known *known = sequent->known; known; known = known->earlier) {
            if ((!whole || known_is_inside(known, whole)) &&
                values_equal(prover->facts, known->outcome.call, outcome.call, ask_solver) &&
                values_equal(prover->facts, known->outcome.result, outcome.result, true)) {
                return true;
            }
        }
    }
    return false;
}

static bool holds(Prover *prover, Sequent sequent, const Assertion *assertion,
                  const Valuation *valuation) {
    SymbolicStore *values = &prover->values;
    bool all = true;
    for (size_t i = 0; all && i < assertion->outcomes.count; i++) {
        Outcome outcome = substitute_outcome(values, valuation, assertion->outcomes.items[i]);
        all = is_known(prover, &sequent, outcome, NULL) ||
              (sequent_evaluate(prover, &sequent, outcome.call) &&
               is_known(prover, &sequent, outcome, NULL));
    }
    for (size_t i = 0; all && i < assertion->equations.count; i++) {
        Equation equation = substitute_equation(values, valuation, assertion->equations.items[i]);
        all = values_equal(prover->facts, equation.left, equation.right, true);
    }
    return all;
}

// Copies the values of these variables, and of no others. Fails unless each is in its range.
static bool take_values(Prover *prover, Valuation *to, Symbolics variables, const Valuation *from) {
    for (size_t i = 0; i < variables.count; i++) {
        const Symbolic *variable = variables.items[i], *value = valuation_get(from, variable);
        if (value && value_is_number(variable)) {
            value = facts_resolve_like(prover->facts, value, variable);
        }
        if (!value ||
            (value_is_number(variable) ? value->kind != variable->kind
                                       : !facts_within(prover->facts, value, variable->domain))) {
            return false;
        }
        valuation_put(&prover->values, to, variable, value);
    }
    return true;
}

static void give_fresh_values(Prover *prover, Valuation *valuation, Symbolics variables) {
    for (size_t i = 0; i < variables.count; i++) {
        const Symbolic *variable = variables.items[i];
        const Domain *domain = value_is_number(variable) ? domain_any() : variable->domain;
        valuation_put(&prover->values, valuation, variable,
                      fresh_like(&prover->values, variable, domain));
    }
}

bool sequent_prove(Prover *prover, Sequent *sequent, Conjecture conjecture, Tactics tactics) {
    Arena *arena = prover->values.arena;
    size_t count = conjecture.given.outcomes.count;
    Hypothesis *hypothesis = NEW(arena, Hypothesis);
    *hypothesis = (Hypothesis){.conjecture = conjecture,
                               .premises = NEW_ARRAY(arena, const Known *, count),
                               .earlier = sequent->hypotheses};
    give_fresh_values(prover, &hypothesis->instance, conjecture.given.variables);

    FactsMark mark = facts_mark(prover->facts);
    Sequent inner = {sequent->known, hypothesis, hypothesis, NULL, tactics};
    bool possible = assume(prover, &inner, &conjecture.given, &hypothesis->instance);
    const Known *premise = inner.known;
    for (size_t i = count; possible && i-- > 0; premise = premise->earlier) {
        hypothesis->premises[i] = premise;
    }
    bool proved = !possible || tactics_prove(prover, inner);
    facts_undo(prover->facts, mark);
    if (proved) {
        hypothesis->proved = true;
        sequent->hypotheses = hypothesis;
    }
    return proved;
}

// Values are finite, so there is no endless chain of these.
static bool is_proper_part(Facts *facts, const Symbolic *part, const Symbolic *whole, int *visits) {
    whole = facts_resolve(facts, whole);
    bool found = false;
    for (size_t i = 0; !found && whole->kind == VALUE_TUPLE && i < whole->count; i++) {
        found = --*visits > 0 && (values_equal(facts, part, whole->items[i], false) ||
                                  is_proper_part(facts, part, whole->items[i], visits));
    }
    return found;
}

bool instance_is_smaller(Prover *prover, const Sequent *sequent, const Hypothesis *hypothesis,
                         Measure measure, const Valuation *instance) {
    SymbolicStore *values = &prover->values;
    if (!measure.value) {
        Outcomes premises = hypothesis->conjecture.given.outcomes;
        return measure.premise < premises.count &&
               is_known(prover, sequent,
                        substitute_outcome(values, instance, premises.items[measure.premise]),
                        hypothesis->premises[measure.premise]);
    }
    const Symbolic *before = substitute(values, &hypothesis->instance, measure.value);
    const Symbolic *after = substitute(values, instance, measure.value);
    if (measure.value->kind != VALUE_INTEGER) {
        return is_proper_part(prover->facts, after, before, &(int){PARTS_TO_VISIT});
    }
    Algebra *algebra = &values->algebra;
    return facts_entail(prover->facts,
                        polynomial_apply(algebra, OPERATOR_LESS, after->number, before->number)) &&
           facts_entail(prover->facts, polynomial_apply(algebra, OPERATOR_GREATER, before->number,
                                                        polynomial_small(algebra, LEAST_MEASURE)));
}

Applied sequent_apply(Prover *prover, Sequent *sequent, const Hypothesis *hypothesis,
                      const Valuation *instance) {
    const Conjecture *conjecture = &hypothesis->conjecture;
    Valuation valuation = {0};
    if (!take_values(prover, &valuation, conjecture->given.variables, instance) ||
        !(hypothesis->proved ||
          instance_is_smaller(prover, sequent, hypothesis, conjecture->measure, &valuation)) ||
        !holds(prover, *sequent, &conjecture->given, &valuation)) {
        return APPLY_REFUSED;
    }
    give_fresh_values(prover, &valuation, conjecture->claim.variables);
    return assume(prover, sequent, &conjecture->claim, &valuation) ? APPLY_DONE : APPLY_ABSURD;
}

bool sequent_conclude(Prover *prover, const Sequent *sequent, const Valuation *witnesses) {
    if (!sequent->proving) {
        Goal goal = *sequent->goal;
        goal.right = evaluate(prover, sequent, goal.right_call, true);
        return rule_finish(prover, &goal);
    }
    const Conjecture *conjecture = &sequent->proving->conjecture;
    Valuation valuation = {0};
    return take_values(prover, &valuation, conjecture->given.variables,
                       &sequent->proving->instance) &&
           take_values(prover, &valuation, conjecture->claim.variables, witnesses) &&
           holds(prover, *sequent, &conjecture->claim, &valuation);
}
