#include "validate/proof/induction/plan.h"

#include "validate/proof/induction/shape.h"

typedef struct {
    Prover *prover;
    const Sequent *sequent;
    const Hypothesis *hypothesis;
    const Plan *plan;
    Symbolics variables; // given and claimed
    InstanceVisitor *visit;
    void *data;
    VECTOR(Outcome) patterns, matches;
    VECTOR(const Known *) premises;
} Matcher;

static bool is_bound(const Matcher *matcher, const Valuation *valuation, const Symbolic *pattern) {
    Symbolics unknowns = {0};
    add_unknowns(&matcher->prover->values, &unknowns, pattern);
    bool bound = true;
    for (size_t i = 0; bound && i < unknowns.count; i++) {
        bound = valuation_get(valuation, unknowns.items[i]) ||
                !symbolics_have(matcher->variables, unknowns.items[i]);
    }
    return bound;
}

static bool agrees(const Matcher *matcher, const Valuation *valuation, const Symbolic *pattern,
                   const Symbolic *value) {
    Prover *prover = matcher->prover;
    return values_equal(prover->facts, substitute(&prover->values, valuation, pattern), value,
                        true);
}

// A variable may stand only inside a sum at first, so calls are compared when all are matched.
static bool visit_if_whole(Matcher *matcher, const Valuation *valuation, const Symbolic *missing) {
    bool whole = true;
    for (size_t i = 0; whole && i < matcher->patterns.count; i++) {
        const Symbolic *pattern = matcher->patterns.items[i].call;
        whole = is_bound(matcher, valuation, pattern) &&
                agrees(matcher, valuation, pattern, matcher->matches.items[i].call);
    }
    Symbolics given = matcher->hypothesis->conjecture.given.variables;
    for (size_t i = 0; !missing && i < given.count; i++) {
        whole = whole && valuation_get(valuation, given.items[i]);
    }
    Instance instance = {
        *valuation, missing, {matcher->premises.items, matcher->premises.count, 0}};
    return whole && matcher->visit(matcher->data, &instance);
}

typedef bool Continuation(Matcher *matcher, size_t index, const Valuation *valuation);

static bool match_then(Matcher *matcher, Outcome pattern, Outcome outcome,
                       const Valuation *valuation, Continuation *next, size_t index) {
    Prover *prover = matcher->prover;
    if (call_code(pattern.call) && !calls_same_function(pattern.call, outcome.call)) {
        return false;
    }
    Valuation more = valuation_copy(&prover->values, matcher->variables, valuation);
    if (!bind_variables(prover->facts, matcher->variables, pattern.call, outcome.call, &more)) {
        return false;
    }
    bind_variables(prover->facts, matcher->variables, pattern.result, outcome.result, &more);
    PUSH(prover->values.arena, &matcher->patterns, pattern);
    PUSH(prover->values.arena, &matcher->matches, outcome);
    bool stopped = next(matcher, index, &more);
    matcher->patterns.count--;
    matcher->matches.count--;
    return stopped;
}

static bool match_premises(Matcher *matcher, size_t index, const Valuation *valuation) {
    Prover *prover = matcher->prover;
    Outcomes premises = matcher->hypothesis->conjecture.given.outcomes;
    if (index == premises.count) {
        return visit_if_whole(matcher, valuation, NULL);
    }
    Outcome pattern = premises.items[index];
    bool bound = is_bound(matcher, valuation, pattern.call), found = false;
    for (const Known *known = matcher->sequent->known; known && !values_exhausted(&prover->values);
         known = known->earlier) {
        if (!pattern.result != !known->outcome.result ||
            (bound && !agrees(matcher, valuation, pattern.call, known->outcome.call))) {
            continue;
        }
        found = true;
        PUSH(prover->values.arena, &matcher->premises, known);
        bool stopped =
            match_then(matcher, pattern, known->outcome, valuation, match_premises, index + 1);
        matcher->premises.count--;
        if (stopped) {
            return true;
        }
    }
    return bound && !found &&
           visit_if_whole(matcher, valuation, substitute(&prover->values, valuation, pattern.call));
}

static bool is_matched(const Matcher *matcher, const Need *need) {
    bool matched = false;
    for (size_t i = 0; i < matcher->matches.count; i++) {
        matched |= matcher->matches.items[i].call == need->outcome.call;
    }
    return matched;
}

// Whether the claimed call takes the result of an earlier one that matched no need.
static bool awaits_claim(const Matcher *matcher, size_t index, const Valuation *valuation) {
    const Assertion *claim = &matcher->hypothesis->conjecture.claim;
    Symbolics unknowns = {0};
    add_unknowns(&matcher->prover->values, &unknowns, claim->outcomes.items[index].call);
    bool awaits = false;
    for (size_t i = 0; i < unknowns.count; i++) {
        awaits |= symbolics_have(claim->variables, unknowns.items[i]) &&
                  !valuation_get(valuation, unknowns.items[i]);
    }
    return awaits;
}

static bool match_claims(Matcher *matcher, size_t index, const Valuation *valuation) {
    Outcomes claims = matcher->hypothesis->conjecture.claim.outcomes;
    const Plan *plan = matcher->plan;
    if (index == claims.count) {
        return (!plan->needs.count || is_matched(matcher, plan->needs.items)) &&
               match_premises(matcher, 0, valuation);
    }
    bool may_match = !awaits_claim(matcher, index, valuation);
    for (size_t i = 0;
         may_match && i < plan->needs.count && !values_exhausted(&matcher->prover->values); i++) {
        const Need *need = &plan->needs.items[i];
        if (!is_matched(matcher, need) && match_then(matcher, claims.items[index], need->outcome,
                                                     valuation, match_claims, index + 1)) {
            return true;
        }
    }
    return match_claims(matcher, index + 1, valuation);
}

bool visit_instances(Prover *prover, const Sequent *sequent, const Hypothesis *hypothesis,
                     const Plan *plan, InstanceVisitor *visit, void *data) {
    const Conjecture *conjecture = &hypothesis->conjecture;
    Matcher matcher = {.prover = prover,
                       .sequent = sequent,
                       .hypothesis = hypothesis,
                       .plan = plan,
                       .variables =
                           symbolics_join(prover->values.arena, conjecture->given.variables,
                                          conjecture->claim.variables),
                       .visit = visit,
                       .data = data};
    return match_claims(&matcher, 0, &(Valuation){0});
}
