// Finds the earlier calls of loops that a call is equal to. Their holes may be in another order.
#include "validate/merging/loops/loop.h"
#include "validate/merging/path.h"
#include "validate/merging/relation.h"

enum { MOST_ORDERS = 24 }; // that are tried for the holes of calls, and for those of results

// Where two loops are the same function, with the holes of results in that order.
typedef struct {
    Bdd holds;
    const size_t *results;
} LoopEquality;

// The search for one, given the order of the holes of calls.
typedef struct {
    Merger *merger;
    const Loop *loop, *other;
    const size_t *calls;
    size_t *results, tries;
    bool is_self_contained;
    LoopEquality best;
    Guarded base; // what the loop returns without calling anything, once that is known
} EqualitySearch;

static bool can_place(const Schema *own, const Schema *others, const size_t *order, size_t hole,
                      size_t place) {
    for (size_t i = 0; i < hole; i++) {
        if (order[i] == place) {
            return false;
        }
    }
    return own->domains[hole] == others->domains[place];
}

static BddElimination fail_calls(const BddVariable *variable, const void *formals) {
    const Proposition *proposition = (const Proposition *)variable;
    bool is_call = proposition->kind != PROPOSITION_TEST;
    return is_call && formals_among(formals, proposition->dependence) ? BDD_CLEAR : BDD_KEEP;
}

// If the two bodies agree for all parameters and whatever the recursive calls give, then by
// induction on the calls that one loop needs to return, the other returns the same.
static void compare_bodies(EqualitySearch *search) {
    Merger *merger = search->merger;
    const Loop *other = search->other;
    bool is_self_contained;
    size_t applications = other->formals->applications.count;
    Guarded body = loop_evaluate(merger, search->loop, other->formals,
                                 (HoleOrder){search->calls, search->results}, &is_self_contained);
    other->formals->applications.count = applications;
    search->is_self_contained &= is_self_contained;
    search->tries = body.guard ? search->tries + 1 : MOST_ORDERS;
    if (!body.guard) {
        return;
    }
    Bdd equal = condition_for_all(merger, other->formals,
                                  outcomes_agree(merger, body, other->body, domain_any(), false));
    if (equal != search->best.holds &&
        condition_implies(merger, search->best.holds, equal) == merger->yes) {
        search->best = (LoopEquality){equal, arena_copy(merger->arena, search->results,
                                                        other->results.count, sizeof(size_t))};
    }
    if (other->results.count > 1) {
        Bdd both = condition_and(merger, body.guard, other->body.guard);
        search->base = (Guarded){bdd_eliminate(&merger->bdds, both, fail_calls, other->formals),
                                 holes_gather(merger, body.value, search->results)};
    }
}

// The order of results does not matter to the base cases, so one comparison rules out most orders.
static bool base_cases_allow(const EqualitySearch *search, size_t hole, size_t place) {
    Merger *merger = search->merger;
    if (!search->base.value || search->base.guard == merger->no) {
        return true;
    }
    Bdd same = expressions_identical(merger, search->base.value->parts[hole],
                                     search->other->body.value->parts[place]);
    return condition_implies(merger, search->base.guard, same) == merger->yes;
}

static bool is_promising(const EqualitySearch *search, size_t placed) {
    bool is_open = search->tries < MOST_ORDERS && search->best.holds != search->merger->yes;
    for (size_t i = 0; is_open && i < placed; i++) {
        is_open = base_cases_allow(search, i, search->results[i]);
    }
    return is_open;
}

static void order_results(EqualitySearch *search, size_t hole) {
    const Schema *own = &search->loop->results;
    if (hole == own->count) {
        compare_bodies(search);
    }
    for (size_t i = 0; hole < own->count && i < own->count; i++) {
        merger_charge(search->merger, 1);
        search->results[hole] = (hole + i) % own->count;
        if (can_place(own, &search->other->results, search->results, hole, search->results[hole]) &&
            is_promising(search, hole + 1)) {
            order_results(search, hole + 1);
        }
    }
}

static LoopEquality loops_equal(Merger *merger, const Loop *loop, const Loop *other,
                                const size_t *calls) {
    size_t count = loop->calls.count, *key = NEW_ARRAY(merger->arena, size_t, count + 2);
    bool is_in_place = true;
    for (size_t i = 0; i < count; i++) {
        key[i] = calls[i];
        is_in_place &= calls[i] == i;
    }
    if (loop == other) {
        return (LoopEquality){is_in_place ? merger->yes : merger->no, NULL};
    }
    // The other's parameters must be new to this loop.
    const Formals *formals = other->formals;
    if (formals->is_open || formals_among(formals, loop->calls.dependence) ||
        formals_among(formals, loop->results.dependence)) {
        return (LoopEquality){merger->no, NULL};
    }
    key[count] = loop->formals->number;
    key[count + 1] = formals->number;
    size_t size = (count + 2) * sizeof *key;
    const LoopEquality *known = map_get_bytes(&merger->loop_equalities, key, size);
    if (known) {
        return *known;
    }
    EqualitySearch search = {merger,
                             loop,
                             other,
                             calls,
                             NEW_ARRAY(merger->arena, size_t, loop->results.count + 1),
                             .is_self_contained = true,
                             .best = {merger->no, NULL}};
    PathMark mark = path_restart(merger);
    order_results(&search, 0);
    path_leave(merger, mark, NULL);
    if (search.is_self_contained && !merger->stack.unwinding) {
        map_put_bytes(merger->arena, &merger->loop_equalities, key, size,
                      arena_copy(merger->arena, &search.best, 1, sizeof search.best));
    }
    return search.best;
}

// The search for the orders in which a call's holes hold what an earlier call's did.
typedef struct {
    Merger *merger;
    const Loop *loop;
    const Expression *holes;
    PartialOutcome outcome;
    const Application *earlier;
    size_t *order, tries;
} Matcher;

static bool is_finished(const Matcher *matcher) {
    return matcher->outcome.rest == matcher->merger->no || matcher->merger->stack.unwinding;
}

// `same` is where that is so of the holes before this one.
static void order_calls(Matcher *matcher, size_t hole, Bdd same) {
    Merger *merger = matcher->merger;
    const Application *earlier = matcher->earlier;
    const Schema *own = &matcher->loop->calls;
    if (hole == own->count) {
        LoopEquality equality = loops_equal(merger, matcher->loop, earlier->loop, matcher->order);
        const Expression *results = holes_gather(merger, earlier->outcome.value, equality.results);
        application_reuse(merger, &matcher->outcome, condition_and(merger, same, equality.holds),
                          (Guarded){earlier->outcome.guard, results});
        matcher->tries++;
        return;
    }
    for (size_t i = 0; i < own->count && matcher->tries < MOST_ORDERS && !is_finished(matcher);
         i++) {
        merger_charge(merger, 1);
        size_t place = (hole + i) % own->count;
        if (!can_place(own, &earlier->loop->calls, matcher->order, hole, place)) {
            continue;
        }
        Bdd holds = condition_and(merger, same,
                                  expressions_identical(merger, matcher->holes->parts[hole],
                                                        earlier->arguments->parts[place]));
        if (path_simplify(merger, condition_and(merger, holds, matcher->outcome.rest)) !=
            merger->no) {
            matcher->order[hole] = place;
            order_calls(matcher, hole + 1, holds);
        }
    }
}

Guarded loop_apply(Merger *merger, const Loop *loop, const Expression *holes) {
    Matcher matcher = {merger, loop, holes, .outcome = {merger->yes, merger->no, {0}}};
    matcher.order = NEW_ARRAY(merger->arena, size_t, loop->calls.count + 1);
    Applications earlier = applications_in_scope(merger, NULL);
    for (size_t i = 0; i < earlier.count && !is_finished(&matcher); i++) {
        const Loop *other = earlier.items[i]->loop;
        if (other->calls.count == loop->calls.count &&
            other->results.count == loop->results.count) {
            matcher.earlier = earlier.items[i];
            matcher.tries = 0;
            order_calls(&matcher, 0, merger->yes);
        }
    }
    Guarded outcome = application_finish(
        merger, matcher.outcome,
        (Application){.loop = loop, .arguments = holes, .dependence = loop->dependence},
        (ResultDomains){loop->results.count, loop->results.domains, true});
    outcome.guard = condition_or(merger, termination_prove(merger, loop, holes), outcome.guard);
    return outcome;
}
