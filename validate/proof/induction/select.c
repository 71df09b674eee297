// Picks the calls for a new conjecture: first all that are at hand, and then fewer.
#include "validate/proof/induction/attempt.h"

#include "validate/proof/induction/shape.h"
#include "validate/proof/induction/tactics.h"
#include "validate/proof/induction/widen.h"

enum { MOST_GIVEN = 4, MOST_CLAIMED = 4, PERCENT_FOR_A_LEMMA = 40 };

typedef struct {
    Prover *prover;
    const Sequent *sequent;
    const Plan *plan;
    Outcomes unused, used, needed;
    bool is_settled; // a lemma has served a try that only explores
} Selection;

static bool feeds(SymbolicStore *values, Outcome producer, Outcome consumer) {
    Symbolics results = {0};
    add_unknowns(values, &results, producer.result);
    return value_mentions(values, consumer.call, results) &&
           !value_mentions(values, producer.call, results);
}

// Each call comes before those that take its result.
static void order_by_flow(SymbolicStore *values, Outcomes outcomes) {
    for (size_t pass = 0; pass < outcomes.count; pass++) {
        for (size_t i = 0; i < outcomes.count; i++) {
            for (size_t j = i + 1; j < outcomes.count; j++) {
                if (feeds(values, outcomes.items[j], outcomes.items[i])) {
                    Outcome consumer = outcomes.items[i];
                    outcomes.items[i] = outcomes.items[j];
                    outcomes.items[j] = consumer;
                }
            }
        }
    }
}

static Outcomes reversed(Arena *arena, Outcomes outcomes) {
    Outcomes result = {0};
    for (size_t i = outcomes.count; i-- > 0;) {
        PUSH(arena, &result, outcomes.items[i]);
    }
    return result;
}

static Selection select_calls(Prover *prover, const Sequent *sequent, const Plan *plan) {
    Arena *arena = prover->values.arena;
    Selection selection = {.prover = prover, .sequent = sequent, .plan = plan};
    for (const Known *known = sequent->known; known; known = known->earlier) {
        bool used = map_get(&plan->used, known) || known_is_spent(prover, known);
        Outcomes *list = used ? &selection.used : &selection.unused;
        if (known_is_open(prover, sequent, known) && list->count < MOST_GIVEN) {
            PUSH(arena, list, outcome_expand(prover->facts, known->outcome));
        }
    }
    selection.unused = reversed(arena, selection.unused);
    order_by_flow(&prover->values, selection.unused);
    for (size_t i = 0; i < plan->needs.count && i < MOST_CLAIMED; i++) {
        PUSH(arena, &selection.needed, plan->needs.items[i].outcome);
    }
    return selection;
}

static Outcomes some_of(Outcomes outcomes, size_t first, size_t count) {
    return count ? (Outcomes){outcomes.items + first, count, 0} : (Outcomes){0};
}

static const Symbolic *group_key(SymbolicStore *values, Outcomes given, Outcomes claimed, Aim aim) {
    Symbolics parts = {0};
    for (size_t i = 0; i < given.count; i++) {
        PUSH(values->arena, &parts, given.items[i].call);
    }
    PUSH(values->arena, &parts, integer_value(values, aim));
    for (size_t i = 0; i < claimed.count; i++) {
        PUSH(values->arena, &parts, claimed.items[i].call);
    }
    return value_tuple(values, parts.count, parts.items);
}

// If a given call goes wrong, then so should the last claimed one, or else it cannot.
static bool try_group(Selection *selection, Outcomes given, Outcomes claimed, Aim aim) {
    Prover *prover = selection->prover;
    SymbolicStore *values = &prover->values;
    const Symbolic *key = group_key(values, given, claimed, aim);
    const Attempt *outer = selection->sequent->tactics.attempt;
    if (given.count + claimed.count == 0 || tactics_marked(prover, key) || selection->is_settled ||
        (outer && outer->stopped) || values_exhausted(values)) {
        return false;
    }
    tactics_mark(prover, key);
    CallGroup group = group_new(prover, given, claimed);
    if (given.count && !LAST(&given).result) {
        if (aim != AIM_RELATION) {
            return false;
        }
        if (claimed.count) {
            LAST(&group.claimed).result = NULL;
        }
        aim = claimed.count ? aim : AIM_ABSURDITY;
    }

    Sequent sequent = *selection->sequent;
    FactsMark mark = facts_mark(prover->facts);
    uint64_t limit = values_limit_share(values, PERCENT_FOR_A_LEMMA);
    bool proved = attempt_lemma(prover, &sequent, group, aim);
    values->step_limit = limit;
    sequent.tactics.lemmas--;
    selection->is_settled = proved && sequent.tactics.explores;
    proved = proved && tactics_prove_with_latest(prover, sequent,
                                                 claimed.count ? selection->plan : &(Plan){0});
    facts_undo(prover->facts, mark);
    return proved;
}

static bool try_each_given(Selection *selection, Outcomes given, Outcomes claimed, Aim aim) {
    bool proved = false;
    for (size_t i = 0; !proved && i < given.count; i++) {
        proved = try_group(selection, some_of(given, i, 1), claimed, aim);
    }
    return proved;
}

// A call whose result a needed call takes too is common to both sides, so a lemma can leave it out.
static Outcomes without_shared(const Selection *selection) {
    SymbolicStore *values = &selection->prover->values;
    Outcomes rest = {0};
    for (size_t i = 0; i < selection->unused.count; i++) {
        bool shared = false;
        for (size_t j = 0; j < selection->needed.count; j++) {
            shared |= feeds(values, selection->unused.items[i], selection->needed.items[j]);
        }
        if (!shared) {
            PUSH(values->arena, &rest, selection->unused.items[i]);
        }
    }
    return rest;
}

static bool try_relations(Selection *selection) {
    Outcomes unused = selection->unused, needed = selection->needed;
    Outcomes unshared = without_shared(selection);
    if ((unshared.count && try_group(selection, unshared, needed, AIM_RELATION)) ||
        (unused.count && try_group(selection, unused, needed, AIM_RELATION))) {
        return true;
    }
    for (size_t claimed = needed.count; claimed > 0; claimed--) {
        for (size_t given = 1; given <= unused.count; given++) {
            for (size_t i = 0; i + given <= unused.count; i++) {
                if (try_group(selection, some_of(unused, i, given), some_of(needed, 0, claimed),
                              AIM_RELATION)) {
                    return true;
                }
            }
        }
    }
    Outcomes first = some_of(needed, 0, 1), none = {0};
    return try_each_given(selection, unused, first, AIM_CLAIMED_INVARIANT) ||
           try_each_given(selection, unused, first, AIM_GIVEN_INVARIANT) ||
           try_each_given(selection, selection->used, first, AIM_RELATION) ||
           (!unused.count && try_group(selection, none, first, AIM_SHAPES));
}

static bool try_shapes(Selection *selection) {
    Outcomes first = some_of(selection->needed, 0, 1), none = {0};
    size_t count = selection->unused.count;
    return try_group(selection, none, first, AIM_SHAPES) ||
           try_each_given(selection, selection->unused, first, AIM_SHAPES) ||
           try_each_given(selection, selection->used, first, AIM_SHAPES) ||
           (count > 1 &&
            try_group(selection, some_of(selection->unused, count - 2, 2), first, AIM_SHAPES));
}

// The results of known calls are all that is left to learn about.
static bool try_for_results(Selection *selection, Aim aim) {
    Outcomes none = {0};
    if (aim == AIM_SHAPES) {
        return try_each_given(selection, selection->used, none, aim) ||
               try_each_given(selection, selection->unused, none, aim);
    }
    return try_group(selection, selection->unused, none, aim) ||
           try_each_given(selection, selection->unused, none, aim);
}

bool prove_with_lemma(Prover *prover, const Sequent *sequent, const Plan *plan, Aim aim) {
    if (!sequent->tactics.depth || !sequent->tactics.lemmas || sequent->tactics.explores) {
        return false;
    }
    Selection selection = select_calls(prover, sequent, plan);
    Outcomes unused = selection.unused, none = {0};
    if (unused.count && !LAST(&unused).result &&
        try_group(&selection, some_of(unused, unused.count - 1, 1), none, AIM_RELATION)) {
        return true;
    }
    if (!plan->needs.count) {
        return try_for_results(&selection, aim);
    }
    return aim == AIM_SHAPES ? try_shapes(&selection) : try_relations(&selection);
}

static bool runs_one_of(const Symbolic *call, Outcomes outcomes) {
    bool found = false;
    for (size_t i = 0; i < outcomes.count; i++) {
        found |= calls_same_function(outcomes.items[i].call, call);
    }
    return found;
}

static bool feeds_one_of(SymbolicStore *values, Outcome producer, Outcomes consumers) {
    bool found = false;
    for (size_t i = 0; i < consumers.count; i++) {
        found |= feeds(values, producer, consumers.items[i]);
    }
    return found;
}

InnerLoops prove_with_inner_lemma(Prover *prover, const Sequent *sequent, const Plan *plan) {
    const CallGroup *group = &sequent->tactics.attempt->group;
    if (!sequent->tactics.depth || !sequent->tactics.lemmas) {
        return INNER_NONE;
    }
    Selection selection = select_calls(prover, sequent, plan);
    Outcomes inner = {0}, turns = {0}, needed = selection.needed;
    for (size_t i = 0; i < selection.unused.count; i++) {
        Outcome outcome = selection.unused.items[i];
        Outcomes *list = runs_one_of(outcome.call, group->given) ? &turns : &inner;
        PUSH(prover->values.arena, list, outcome);
    }
    bool is_needed = needed.count > 1 && !runs_one_of(needed.items->call, group->claimed) &&
                     feeds_one_of(&prover->values, *needed.items, needed);
    bool is_given = inner.count && feeds_one_of(&prover->values, *inner.items, turns);
    if (!is_needed && !is_given) {
        return INNER_NONE;
    }
    needed.count = is_needed;
    inner.count = is_given;
    bool proved = try_group(&selection, inner, needed, AIM_RELATION) ||
                  (!(is_needed && is_given) && try_group(&selection, inner, needed, AIM_SHAPES));
    return proved ? INNER_PROVED : selection.is_settled ? INNER_EXPLORED : INNER_NONE;
}
