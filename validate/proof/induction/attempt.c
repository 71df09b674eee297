#include "validate/proof/induction/attempt.h"

#include "validate/proof/induction/guess.h"
#include "validate/proof/induction/shape.h"
#include "validate/proof/induction/tactics.h"
#include "validate/proof/induction/widen.h"

enum { TRIES = 24, UNFOLDINGS = 24, LEMMAS = 4, STEPS_PER_TRY = 200, PARTS_TO_COMPARE = 60 };

static void add_parts(SymbolicStore *values, Symbolics *parts, const Symbolic *value) {
    if (value && !value->ground && parts->count < PARTS_TO_COMPARE &&
        !symbolics_have(*parts, value)) {
        PUSH(values->arena, parts, value);
        for (size_t i = 0; i < value->count; i++) {
            add_parts(values, parts, value->items[i]);
        }
    }
}

static size_t shared_parts(SymbolicStore *values, Symbolics parts, const Symbolic *value) {
    Symbolics own = {0};
    add_parts(values, &own, value);
    size_t shared = 0;
    for (size_t i = 0; i < own.count; i++) {
        shared += symbolics_have(parts, own.items[i]);
    }
    return shared;
}

// The call of the same loop inside a given one that is most like the `parts`, or NULL.
static const Known *next_turn(Prover *prover, const Sequent *sequent, size_t premise,
                              Symbolics parts) {
    const Known *whole = sequent->proving->premises[premise], *best = NULL;
    size_t most = 0;
    for (const Known *known = sequent->known; known != whole; known = known->earlier) {
        if (known_is_inside(known, whole) &&
            calls_same_function(known->outcome.call, whole->outcome.call) &&
            !known->outcome.result == !whole->outcome.result) {
            const Symbolic *call = value_expand(prover->facts, known->outcome.call);
            size_t score = 2 * shared_parts(&prover->values, parts, call) +
                           known_is_open(prover, sequent, known) +
                           (known_is_spent(prover, known) ? 0 : 2 * PARTS_TO_COMPARE);
            best = score >= most ? known : best;
            most = score >= most ? score : most;
        }
    }
    return best;
}

bool attempt_awaits_hypothesis(Prover *prover, const Sequent *sequent) {
    const Attempt *attempt = sequent->tactics.attempt;
    const Known *next = attempt && !attempt->group.claimed.count
                            ? next_turn(prover, sequent, 0, (Symbolics){0})
                            : NULL;
    return next && known_is_open(prover, sequent, next) && !known_is_spent(prover, next);
}

// A claimed call that takes no turn stands for itself. Only one that is fed by others may do so.
static bool find_next_claims(SymbolicStore *values, const Sequent *sequent, const Plan *plan,
                             Outcomes *next) {
    const Attempt *attempt = sequent->tactics.attempt;
    Outcomes claimed = attempt->group.claimed;
    for (size_t i = 0; i < claimed.count; i++) {
        const Need *need = plan->needs.items, *end = ITEMS_FROM(&plan->needs, plan->needs.count);
        while (need != end && !(need->origin == i &&
                                calls_same_function(need->outcome.call, claimed.items[i].call))) {
            need++;
        }
        bool turns = attempt->claim_drives && need != end;
        if (attempt->claim_drives && !turns &&
            !group_feeds(values, &attempt->group, claimed.items[i].call)) {
            return false;
        }
        PUSH(values->arena, next,
             turns ? need->outcome
                   : substitute_outcome(values, &sequent->proving->instance, claimed.items[i]));
    }
    return true;
}

bool attempt_widen(Prover *prover, const Sequent *sequent, const Plan *plan) {
    SymbolicStore *values = &prover->values;
    Attempt *attempt = sequent->tactics.attempt;
    Outcomes claims = {0}, next = {0};
    if (!find_next_claims(values, sequent, plan, &claims)) {
        return false;
    }
    Symbolics parts = {0};
    for (size_t i = 0; i < claims.count; i++) {
        add_parts(values, &parts, claims.items[i].call);
    }
    for (size_t i = 0; i < attempt->group.given.count; i++) {
        const Known *known = sequent->proving->premises[i];
        if (attempt->given_drives && tactics_marked(prover, known)) {
            known = next_turn(prover, sequent, i, parts);
        }
        if (!known || known_is_spent(prover, known)) {
            return false;
        }
        PUSH(values->arena, &next, outcome_expand(prover->facts, known->outcome));
        add_parts(values, &parts, LAST(&next).call);
        add_parts(values, &parts, LAST(&next).result);
    }
    for (size_t i = 0; i < claims.count; i++) {
        PUSH(values->arena, &next, claims.items[i]);
    }
    CallGroup wider;
    attempt->widened =
        group_widen(prover, &attempt->group, &sequent->proving->instance, next, &wider);
    if (attempt->widened || !attempt->wider.holes.count) {
        attempt->wider = wider;
    }
    attempt->stopped = attempt->widened;
    return attempt->stopped;
}

// Returns whether it dropped any.
static bool drop_false_equations(Prover *prover, Assertion *assertion, const Valuation *valuation) {
    Assertion kept = *assertion;
    kept.equations.count = kept.equations.capacity = 0;
    for (size_t i = 0; i < assertion->equations.count; i++) {
        Equation equation =
            substitute_equation(&prover->values, valuation, assertion->equations.items[i]);
        if (values_equal(prover->facts, equation.left, equation.right, true)) {
            PUSH(prover->values.arena, &kept.equations, assertion->equations.items[i]);
        }
    }
    bool dropped = kept.equations.count < assertion->equations.count;
    *assertion = kept;
    return dropped;
}

// Holes that shrink, and distances between integers.
static Symbolics possible_measures(SymbolicStore *values, const CallGroup *group) {
    Symbolics measures = symbolics_join(values->arena, group->holes, (Symbolics){0});
    Symbolics others = symbolics_join(values->arena, group->bounds, group->holes);
    PUSH(values->arena, &others, integer_value(values, 0));
    for (size_t i = 0; i < group->holes.count; i++) {
        for (size_t j = 0; j < others.count; j++) {
            const Symbolic *hole = group->holes.items[i], *other = others.items[j];
            if (hole->kind == VALUE_INTEGER && other->kind == VALUE_INTEGER && hole != other) {
                PUSH(values->arena, &measures,
                     integer_operation(values, OPERATOR_SUBTRACT, other, hole));
                PUSH(values->arena, &measures,
                     integer_operation(values,
                                       j < group->bounds.count ? OPERATOR_SUBTRACT : OPERATOR_ADD,
                                       hole, other));
            }
        }
    }
    return measures;
}

static bool change_measure(Prover *prover, const Sequent *sequent, const Valuation *instance) {
    Attempt *attempt = sequent->tactics.attempt;
    if (instance_is_smaller(prover, sequent, sequent->proving, attempt->conjecture.measure,
                            instance)) {
        return false;
    }
    Symbolics measures = possible_measures(&prover->values, &attempt->group);
    for (size_t i = attempt->measures_tried; i < measures.count; i++) {
        Measure measure = {measures.items[i], 0};
        if (instance_is_smaller(prover, sequent, sequent->proving, measure, instance)) {
            attempt->conjecture.measure = measure;
            attempt->measures_tried = i + 1;
            return true;
        }
    }
    return false;
}

bool attempt_repair(Prover *prover, const Sequent *sequent, const Instance *refused) {
    Attempt *attempt = sequent->tactics.attempt;
    attempt->loosened =
        drop_false_equations(prover, &attempt->conjecture.given, &refused->valuation);
    attempt->stopped = attempt->loosened || change_measure(prover, sequent, &refused->valuation);
    return attempt->stopped;
}

bool attempt_weaken(Prover *prover, const Sequent *sequent, const Valuation *witnesses) {
    Attempt *attempt = sequent->tactics.attempt;
    attempt->stopped =
        attempt->stopped || drop_false_equations(prover, &attempt->conjecture.claim, witnesses);
    return attempt->stopped;
}

// The group's calls under the conditions at hand, with nothing said of their results.
static void state_calls(Prover *prover, Attempt *attempt) {
    SymbolicStore *values = &prover->values;
    const CallGroup *group = &attempt->group;
    Assertion given = attempt->conjecture.given, claim = {.outcomes = group->claimed};
    given.outcomes = group->given;
    given.variables =
        symbolics_join(values->arena, group->holes, outcomes_variables(values, group->given));
    claim.variables = outcomes_variables(values, group->claimed);
    attempt->conjecture.given = assertion_copy(values->arena, &given);
    attempt->conjecture.claim = assertion_copy(values->arena, &claim);
}

static void state_group(Prover *prover, Attempt *attempt, CallGroup group, AttemptStage stage) {
    attempt->group = group;
    attempt->stage = stage;
    attempt->conjecture = (Conjecture){.measure.premise = attempt->given_drives ? 0 : SIZE_MAX};
    attempt->measures_tried = 0;
    guess_bounds(prover, &group, &attempt->first, stage == STAGE_CALLS, &attempt->conjecture.given);
    state_calls(prover, attempt);
}

// Returns whether the conjecture is worth a proof.
static bool state_results(Prover *prover, const Sequent *sequent, Attempt *attempt, Aim aim) {
    SymbolicStore *values = &prover->values;
    Conjecture *conjecture = &attempt->conjecture;
    if (aim == AIM_ABSURDITY) {
        PUSH(values->arena, &conjecture->claim.equations,
             (Equation){integer_value(values, 0), integer_value(values, 1)});
        return true;
    }
    if ((aim == AIM_GIVEN_INVARIANT || aim == AIM_CLAIMED_INVARIANT) &&
        !guess_invariant_calls(prover, sequent, attempt, conjecture)) {
        return false;
    }
    bool related = guess_relations(prover, sequent, attempt, conjecture);
    bool says_something = attempt->group.claimed.count || conjecture->claim.equations.count;
    return related || (says_something && (aim == AIM_SHAPES || !attempt->group.holes.count));
}

// Gets the conjecture ready for the next try. Returns whether one is worth making.
static bool revise(Prover *prover, const Sequent *sequent, Attempt *attempt, Aim aim) {
    if (attempt->widened) {
        state_group(prover, attempt, attempt->wider, STAGE_CALLS);
    } else if (attempt->stage == STAGE_CALLS) {
        CallGroup group = attempt->wider.holes.count ? attempt->wider : attempt->group;
        state_group(prover, attempt, group, STAGE_CONDITIONS);
    } else if (attempt->loosened) {
        state_calls(prover, attempt);
        attempt->stage = STAGE_CONDITIONS;
    } else if (!attempt->stopped) {
        bool first_guess = attempt->stage == STAGE_CONDITIONS;
        attempt->stage = STAGE_RESULTS;
        return first_guess && state_results(prover, sequent, attempt, aim);
    }
    return true;
}

bool attempt_lemma(Prover *prover, Sequent *sequent, CallGroup first, Aim aim) {
    Attempt *attempt = NEW(prover->values.arena, Attempt);
    *attempt = (Attempt){.first = first,
                         .given_drives = first.given.count && aim != AIM_CLAIMED_INVARIANT,
                         .claim_drives = aim != AIM_GIVEN_INVARIANT};
    state_group(prover, attempt, first, STAGE_CALLS);
    for (int i = 0; i < TRIES && !values_exhausted(&prover->values); i++) {
        values_spend(&prover->values, STEPS_PER_TRY);
        attempt->stopped = attempt->widened = attempt->loosened = false;
        attempt->wider = (CallGroup){0};
        bool in_earnest = attempt->stage == STAGE_RESULTS;
        Tactics tactics = {.attempt = attempt,
                           .inherited = sequent->known,
                           .depth = sequent->tactics.depth - 1,
                           .lemmas = LEMMAS,
                           .unfoldings = UNFOLDINGS,
                           .peels = in_earnest,
                           .explores = !in_earnest};
        Sequent next = *sequent;
        if (sequent_prove(prover, &next, attempt->conjecture, tactics) && in_earnest) {
            *sequent = next;
            return true;
        }
        if (!revise(prover, sequent, attempt, aim)) {
            return false;
        }
    }
    return false;
}
