// Unfolds the known calls as far as the facts decide them, and then sees what evaluation needs. A
// call of a loop should come from a hypothesis. If none gives it, the conjecture at hand is
// widened, or a new one is tried, or one more turn of the loop is taken.
#include "validate/proof/induction/tactics.h"

#include "support/guard.h"
#include "validate/proof/induction/attempt.h"
#include "validate/proof/induction/shape.h"
#include "validate/proof/rules.h"

enum {
    MOST_PENDING = 4,
    PERCENT_BEFORE_TURNS = 70,
    PERCENT_FOR_PEELING = 70,
    STEPS_PER_TURN = 20,
    NESTED_LEMMAS = 3,
    LEMMAS = 5,
    UNFOLDINGS = 24,
    PEELS = 2
};

void tactics_mark(Prover *prover, const void *thing) {
    journal_put(&prover->facts->journal, &prover->marks, thing, thing);
}

bool tactics_marked(const Prover *prover, const void *thing) {
    return map_get(&prover->marks, thing);
}

bool known_is_open(const Prover *prover, const Sequent *sequent, const Known *known) {
    const Known *own = sequent->known;
    while (own != sequent->tactics.inherited && own != known) {
        own = own->earlier;
    }
    return own != sequent->tactics.inherited && call_is_loop(known->outcome.call) &&
           !tactics_marked(prover, known);
}

// The mark on the call itself says that it was unfolded.
static const void *spent_mark(const Known *known) {
    return &known->earlier;
}

bool known_is_spent(const Prover *prover, const Known *known) {
    return tactics_marked(prover, spent_mark(known));
}

static bool unfold(Prover *prover, Sequent sequent, const Known *known) {
    tactics_mark(prover, known);
    return sequent.tactics.unfoldings-- && sequent_unfold(prover, &sequent, known);
}

// One turn of mutual recursion goes through the other functions of the group, once each.
static bool is_on_the_way_round(const Known *known, const Known *whole) {
    const Bytecode *code = call_code(known->outcome.call);
    for (const Known *outer = known->caller; outer; outer = outer->caller) {
        const Bytecode *other = call_code(outer->outcome.call);
        if (!code || !other || other == code || other->siblings != code->siblings) {
            return false;
        }
        if (outer == whole) {
            return true;
        }
    }
    return false;
}

static bool is_ready(Prover *prover, const Sequent *sequent, const Known *known, Progress least,
                     bool ask_solver) {
    const Symbolic *call = facts_resolve_call(prover->facts, known->outcome.call);
    if (tactics_marked(prover, known) || !call_code(call)) {
        return false;
    }
    const Attempt *attempt = sequent->tactics.attempt;
    for (size_t i = 0; attempt && i < attempt->group.given.count; i++) {
        if (sequent->proving->premises[i] == known) {
            return (i == 0 && attempt->given_drives) ||
                   (call_is_loop(call) && loop_progress(prover, call, true) != PROGRESS_NONE);
        }
    }
    return !call_is_loop(call) ||
           (attempt && attempt->given_drives &&
            is_on_the_way_round(known, sequent->proving->premises[0])) ||
           loop_progress(prover, call, ask_solver) >= least;
}

// The oldest known call that makes at least that progress, or NULL.
static const Known *ready_call(Prover *prover, const Sequent *sequent, Progress least,
                               bool ask_solver) {
    VECTOR(const Known *) own = {0};
    for (const Known *known = sequent->known; known != sequent->tactics.inherited;
         known = known->earlier) {
        PUSH(prover->values.arena, &own, known);
    }
    while (own.count && !is_ready(prover, sequent, LAST(&own), least, ask_solver)) {
        own.count--;
    }
    return own.count ? LAST(&own) : NULL;
}

typedef struct {
    Prover *prover;
    Sequent *sequent;
    const Hypothesis *hypothesis;
    bool forward; // no call is needed, so the hypothesis is used for what it says of results
    Applied applied;
    Instance refused; // of the induction hypothesis, if `was_refused`
    bool was_refused;
} Application;

static const void *instance_key(Prover *prover, const Hypothesis *hypothesis,
                                const Instance *instance) {
    Symbolics parts = {0}, variables = hypothesis->conjecture.given.variables;
    for (size_t i = 0; i < variables.count; i++) {
        PUSH(prover->values.arena, &parts, variables.items[i]);
        PUSH(prover->values.arena, &parts, valuation_get(&instance->valuation, variables.items[i]));
    }
    Outcomes claimed = hypothesis->conjecture.claim.outcomes;
    for (size_t i = 0; i < claimed.count; i++) {
        PUSH(prover->values.arena, &parts, claimed.items[i].call);
    }
    return value_tuple(&prover->values, parts.count, parts.items);
}

// The induction hypothesis is no use for the very call that is being unfolded. Unless the instance
// gives a needed call, it is not worth trying for any other that is not inside that one.
static bool is_own_instance(const Application *application, const Instance *instance) {
    const Hypothesis *hypothesis = application->hypothesis;
    if (hypothesis->proved || !instance->premises.count ||
        !application->sequent->tactics.attempt->given_drives) {
        return false;
    }
    const Known *first = instance->premises.items[0], *whole = hypothesis->premises[0];
    return application->forward ? !known_is_inside(first, whole) : first == whole;
}

static bool apply_instance(void *data, const Instance *instance) {
    Application *application = data;
    Prover *prover = application->prover;
    Sequent *sequent = application->sequent;
    const Hypothesis *hypothesis = application->hypothesis;
    if (is_own_instance(application, instance)) {
        return false;
    }
    if (instance->missing) {
        const Pending *earlier = sequent->tactics.pending;
        Pending pending = {instance->missing, earlier, earlier ? earlier->count + 1 : 1};
        // The call that the induction is on must be an inner one, so evaluating it is no use.
        bool must_be_inner =
            !hypothesis->proved &&
            (sequent->tactics.explores ||
             (!instance->premises.count && sequent->tactics.attempt->given_drives));
        bool may_wait = !must_be_inner && pending.count <= MOST_PENDING && !application->forward &&
                        !tactics_marked(prover, instance->missing);
        if (may_wait) {
            tactics_mark(prover, instance->missing);
            sequent->tactics.pending =
                arena_copy(prover->values.arena, &pending, 1, sizeof pending);
            application->applied = APPLY_DONE;
        }
        return may_wait;
    }
    const void *key = instance_key(prover, hypothesis, instance);
    if (tactics_marked(prover, key)) {
        return false;
    }
    application->applied = sequent_apply(prover, sequent, hypothesis, &instance->valuation);
    if (application->applied == APPLY_REFUSED) {
        if (hypothesis == sequent->proving && !application->was_refused &&
            (!application->forward || !sequent->tactics.attempt->group.claimed.count)) {
            application->refused = *instance;
            application->was_refused = true;
        }
        return false;
    }
    tactics_mark(prover, key);
    for (size_t i = 0; i < instance->premises.count; i++) {
        tactics_mark(prover, spent_mark(instance->premises.items[i]));
    }
    return true;
}

static Applied apply_for_plan(Application *application, const Plan *plan) {
    Sequent *sequent = application->sequent;
    application->forward = !plan->needs.count;
    for (const Hypothesis *hypothesis = sequent->hypotheses; hypothesis;
         hypothesis = hypothesis->earlier) {
        application->hypothesis = hypothesis;
        const Attempt *attempt = sequent->tactics.attempt;
        bool may_assume =
            attempt && hypothesis == sequent->proving && attempt->stage != STAGE_CALLS;
        if ((hypothesis->proved || may_assume) &&
            visit_instances(application->prover, sequent, hypothesis, plan, apply_instance,
                            application)) {
            return application->applied;
        }
    }
    return APPLY_REFUSED;
}

// A hypothesis may give a call that the plan entered, so shallower plans are tried too.
static Applied apply_some(Application *application, const Plan *deepest) {
    Applied applied = apply_for_plan(application, deepest);
    bool worth_it = application->sequent->hypotheses && deepest->needs.count;
    for (unsigned depth = 0; worth_it && applied == APPLY_REFUSED && depth < deepest->depth;
         depth++) {
        Plan plan = plan_make(application->prover, application->sequent, depth);
        applied = plan.needs.count ? apply_for_plan(application, &plan) : APPLY_REFUSED;
    }
    return applied;
}

static bool conclude(Prover *prover, const Sequent *sequent, Plan *plan) {
    if (sequent->proving) {
        const Assertion *claim = &sequent->proving->conjecture.claim;
        for (size_t i = 0; i < claim->equations.count; i++) {
            Equation equation = claim->equations.items[i];
            bind_variables(prover->facts, claim->variables, equation.right,
                           substitute(&prover->values, &plan->witnesses, equation.left),
                           &plan->witnesses);
        }
    }
    return sequent_conclude(prover, sequent, &plan->witnesses);
}

// The right of a goal may pass an unknown function more than the left did.
static bool match_blocked_call(Prover *prover, const Sequent *sequent, const Plan *plan) {
    const Facts *facts = prover->facts;
    bool may = plan->blocked && !sequent->proving && !sequent->tactics.pending;
    for (size_t i = 0; may && i < facts->outcomes.count; i++) {
        if (rule_match_call(prover, plan->blocked, facts->outcomes.items[i])) {
            return true;
        }
    }
    return false;
}

static bool deduce(Prover *prover, Question question) {
    return facts_deduce(prover->facts, question) &&
           facts_decide(prover->facts, question) != TRUTH_UNKNOWN;
}

static bool deduce_for_plan(Prover *prover, const Plan *plan) {
    for (size_t i = 0; i < plan->needs.count; i++) {
        if (plan->needs.items[i].asks && deduce(prover, plan->needs.items[i].question)) {
            return true;
        }
    }
    return plan->asks && deduce(prover, plan->question);
}

// Takes one turn of a loop outside any induction, since the rest may be more regular.
static bool peel(Prover *prover, Sequent sequent, const Plan *plan) {
    if (!sequent.tactics.peels--) {
        return false;
    }
    if (plan->needs.count && plan->needs.items->asks) {
        sequent.tactics.waits = !sequent.proving;
        return sequent_split(prover, &sequent, plan->needs.items->question);
    }
    const Known *oldest = NULL;
    for (const Known *known = sequent.known; known; known = known->earlier) {
        oldest = known_is_open(prover, &sequent, known) ? known : oldest;
    }
    return oldest && unfold(prover, sequent, oldest);
}

// No hypothesis helps, and the facts decide nothing more.
static bool prove_when_stuck(Prover *prover, const Application *failure, Plan *plan) {
    const Sequent *sequent = failure->sequent;
    bool revisable = sequent->tactics.attempt && sequent->proving && !sequent->tactics.pending;
    if (rule_absurd(prover)) {
        return true;
    }
    FactsMark mark = facts_mark(prover->facts);
    InnerLoops inner = revisable ? prove_with_inner_lemma(prover, sequent, plan) : INNER_NONE;
    if (inner != INNER_NONE || (revisable && sequent->tactics.attempt->stopped)) {
        return inner == INNER_PROVED;
    }
    if (revisable &&
        ((failure->was_refused && attempt_repair(prover, sequent, &failure->refused)) ||
         attempt_widen(prover, sequent, plan))) {
        return false;
    }
    bool complete = revisable && plan->finished && !plan->needs.count;
    if (complete && conclude(prover, sequent, plan)) {
        return true;
    }
    // What the induction hypothesis says of an inner call may be what a lemma needs.
    Sequent informed = *sequent;
    Application forward = {
        .prover = prover, .sequent = &informed, .hypothesis = sequent->proving, .forward = true};
    if (revisable && !complete && !sequent->tactics.explores &&
        visit_instances(prover, sequent, sequent->proving, &(Plan){0}, apply_instance, &forward)) {
        return forward.applied == APPLY_ABSURD || tactics_prove(prover, informed);
    }
    if (prove_with_lemma(prover, sequent, plan, AIM_RELATION)) {
        return true;
    }
    facts_undo(prover->facts, mark);
    uint64_t limit = values_limit_share(&prover->values, PERCENT_FOR_PEELING);
    bool peeled = peel(prover, *sequent, plan);
    prover->values.step_limit = limit;
    facts_undo(prover->facts, mark);
    if (peeled || prove_with_lemma(prover, sequent, plan, AIM_SHAPES)) {
        return true;
    }
    facts_undo(prover->facts, mark);
    if (complete) {
        attempt_weaken(prover, sequent, &plan->witnesses);
    }
    return false;
}

// If the facts decide the first turn of a loop, taking it may leave the two sides out of step.
static bool prove_before_turns(Prover *prover, Sequent sequent, const Plan *shallow) {
    if (!ready_call(prover, &sequent, PROGRESS_SOME, true) &&
        (!shallow->needs.count ||
         loop_progress(prover, shallow->needs.items->outcome.call, true) == PROGRESS_NONE)) {
        return false;
    }
    Sequent plain = sequent;
    plain.tactics.depth = plain.tactics.peels = 0;
    FactsMark mark = facts_mark(prover->facts);
    bool proved = tactics_prove(prover, plain);
    facts_undo(prover->facts, mark);
    uint64_t limit = values_limit_share(&prover->values, PERCENT_BEFORE_TURNS);
    proved =
        proved || (shallow->finished && prove_with_lemma(prover, &sequent, shallow, AIM_RELATION));
    prover->values.step_limit = limit;
    facts_undo(prover->facts, mark);
    return proved;
}

bool tactics_prove(Prover *prover, Sequent sequent) {
    guard_check_stack();
    Tactics *tactics = &sequent.tactics;
    if (tactics->waits) {
        Plan shallow = plan_make(prover, &sequent, 0);
        if (shallow.asks) {
            return deduce(prover, shallow.question)
                       ? tactics_prove(prover, sequent)
                       : sequent_split(prover, &sequent, shallow.question);
        }
        tactics->waits = false;
        if (prove_before_turns(prover, sequent, &shallow)) {
            return true;
        }
    }
    for (;;) {
        values_spend(&prover->values, STEPS_PER_TURN);
        if (values_exhausted(&prover->values) || (tactics->attempt && tactics->attempt->stopped)) {
            return false;
        }
        const Known *ready = ready_call(prover, &sequent, PROGRESS_BY_SHAPE, false);
        if (ready) {
            return unfold(prover, sequent, ready);
        }
        Plan plan = plan_make(prover, &sequent, PLAN_ANY_DEPTH);
        bool complete = plan.finished && !plan.needs.count;
        if (complete && tactics->pending) {
            if (!sequent_find(prover, &sequent, tactics->pending->call, true)) {
                if (!sequent_evaluate(prover, &sequent, tactics->pending->call)) {
                    return false;
                }
                tactics_mark(prover, sequent.known);
            }
            tactics->pending = tactics->pending->next;
            continue;
        }
        if (complete && !attempt_awaits_hypothesis(prover, &sequent)) {
            bool concluded = conclude(prover, &sequent, &plan);
            if (concluded || tactics->explores) {
                return concluded;
            }
        }
        Application application = {.prover = prover, .sequent = &sequent};
        Applied applied =
            plan.asks && !plan.needs.count ? APPLY_REFUSED : apply_some(&application, &plan);
        Applied shared = applied == APPLY_REFUSED ? sequent_share(prover, &sequent) : applied;
        if (shared == APPLY_ABSURD) {
            return true;
        }
        if (shared == APPLY_DONE || deduce_for_plan(prover, &plan) ||
            match_blocked_call(prover, &sequent, &plan)) {
            continue;
        }
        if (plan.asks) {
            return sequent_split(prover, &sequent, plan.question);
        }
        ready =
            ready_call(prover, &sequent, plan.blocked ? PROGRESS_SOME : PROGRESS_COMPLETE, true);
        if (ready) {
            return unfold(prover, sequent, ready);
        }
        return prove_when_stuck(prover, &application, &plan);
    }
}

bool tactics_prove_with_latest(Prover *prover, Sequent sequent, const Plan *plan) {
    Application application = {.prover = prover,
                               .sequent = &sequent,
                               .hypothesis = sequent.hypotheses,
                               .forward = !plan->needs.count};
    return visit_instances(prover, &sequent, sequent.hypotheses, plan, apply_instance,
                           &application) &&
           (application.applied == APPLY_ABSURD || tactics_prove(prover, sequent));
}

bool tactics_prove_goal(Prover *prover, const Goal *goal) {
    Tactics tactics = {.depth = NESTED_LEMMAS,
                       .lemmas = LEMMAS,
                       .unfoldings = UNFOLDINGS,
                       .peels = PEELS,
                       .waits = true};
    return sequent_begin(prover, goal, tactics);
}
