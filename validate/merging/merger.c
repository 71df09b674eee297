#include "validate/merging/merger.h"

#include "support/guard.h"

enum { STEPS_BETWEEN_CHECKS = 1 << 14 };
static const size_t MOST_BYTES = (size_t)1 << 30;

void merger_give_up(Merger *merger, const char *reason) {
    merger->reason = reason;
    longjmp(merger->escape, 1);
}

void merger_charge(Merger *merger, uint64_t steps) {
    uint64_t before = merger->steps;
    merger->steps += steps;
    if (before / STEPS_BETWEEN_CHECKS == merger->steps / STEPS_BETWEEN_CHECKS) {
        return;
    }
    const ProofOptions *options = &merger->options;
    if (merger->steps + merger->algebra.work > options->steps ||
        arena_bytes(merger->arena) > MOST_BYTES ||
        (options->should_stop && options->should_stop(options->data))) {
        merger_give_up(merger, "the search for a proof ran out of steps");
    }
}

Bdd condition_new(Merger *merger, const FormalsSet *dependence) {
    Proposition *proposition = NEW(merger->arena, Proposition);
    proposition->dependence = dependence;
    return bdd_declare(&merger->bdds, &proposition->variable);
}

Proposition *condition_proposition(Bdd condition) {
    return (Proposition *)condition->variable;
}

Bdd condition_exclusive(Merger *merger, const void *subject, const void *member,
                        const FormalsSet *dependence, const Polynomial *comparison) {
    const void *key[] = {subject, member}, *rest_key[] = {subject, NULL};
    Bdd condition = map_get_bytes(&merger->exclusions, key, sizeof key);
    if (!condition) {
        Bdd rest = map_get_bytes(&merger->exclusions, rest_key, sizeof rest_key);
        Bdd own = condition_new(merger, dependence);
        condition_proposition(own)->comparison = comparison;
        rest = rest ? rest : merger->yes;
        condition = condition_and(merger, rest, own);
        rest = condition_and(merger, rest, condition_not(merger, own));
        map_put_bytes(merger->arena, &merger->exclusions, key, sizeof key, condition);
        map_put_bytes(merger->arena, &merger->exclusions, rest_key, sizeof rest_key, rest);
    }
    return condition;
}

Bdd condition_not(Merger *merger, Bdd a) {
    return bdd_if(&merger->bdds, a, merger->no, merger->yes);
}

Bdd condition_and(Merger *merger, Bdd a, Bdd b) {
    return bdd_if(&merger->bdds, a, b, merger->no);
}

Bdd condition_or(Merger *merger, Bdd a, Bdd b) {
    return bdd_if(&merger->bdds, a, merger->yes, b);
}

Bdd condition_implies(Merger *merger, Bdd a, Bdd b) {
    return bdd_if(&merger->bdds, a, b, merger->yes);
}

// A hypothesis that is left over was not earned, and may always be taken to be false.
static BddElimination quantify(const BddVariable *variable, const void *formals) {
    const Proposition *proposition = (const Proposition *)variable;
    if (!formals_among(formals, proposition->dependence)) {
        return BDD_KEEP;
    }
    return proposition->kind == PROPOSITION_HYPOTHESIS ? BDD_CLEAR : BDD_FOR_ALL;
}

Bdd condition_for_all(Merger *merger, const Formals *formals, Bdd condition) {
    Bdd all = bdd_eliminate(&merger->bdds, condition, quantify, formals);
    return all != merger->yes && arithmetic_proves(merger, condition) ? merger->yes : all;
}

const FormalsSet *condition_dependence(Merger *merger, Bdd condition) {
    static const FormalsSet EMPTY; // as a note, since NULL is no note
    if (condition->variable && !condition->note) {
        guard_check_stack();
        const FormalsSet *set = formals_union(merger, condition_dependence(merger, condition->low),
                                              condition_dependence(merger, condition->high));
        set = formals_union(merger, set, condition_proposition(condition)->dependence);
        condition->note = set ? set : &EMPTY;
    }
    return condition->note == &EMPTY ? NULL : condition->note;
}

Formals *formals_new(Merger *merger) {
    Formals *formals = NEW(merger->arena, Formals);
    formals->number = ++merger->formals_count;
    return formals;
}

void formals_open(Merger *merger, Formals *formals) {
    assert(!formals->is_open);
    formals->is_open = true;
    formals->outer = merger->formals;
    merger->formals = formals;
}

void formals_close(Merger *merger) {
    merger->formals->is_open = false;
    merger->formals = merger->formals->outer;
}

static const FormalsSet *intern_set(Merger *merger, FormalsSet set) {
    merger_charge(merger, 1);
    const FormalsSet *known = map_get_bytes(&merger->sets, &set, sizeof set);
    if (!known) {
        known = arena_copy(merger->arena, &set, 1, sizeof set);
        map_put_bytes(merger->arena, &merger->sets, &set, sizeof set, known);
    }
    return known;
}

const FormalsSet *formals_alone(Merger *merger, const Formals *formals) {
    return intern_set(merger, (FormalsSet){formals, NULL});
}

const FormalsSet *formals_union(Merger *merger, const FormalsSet *a, const FormalsSet *b) {
    if (!a || !b || a == b) {
        return a ? a : b;
    }
    if (a->newest->number < b->newest->number) {
        return formals_union(merger, b, a);
    }
    const FormalsSet *rest = formals_union(merger, a->rest, a->newest == b->newest ? b->rest : b);
    return rest == a->rest ? a : intern_set(merger, (FormalsSet){a->newest, rest});
}

const FormalsSet *formals_without(Merger *merger, const FormalsSet *set, const Formals *formals) {
    if (!set || set->newest == formals) {
        return set ? set->rest : NULL;
    }
    return intern_set(merger,
                      (FormalsSet){set->newest, formals_without(merger, set->rest, formals)});
}

bool formals_among(const Formals *formals, const FormalsSet *set) {
    while (set && set->newest != formals) {
        set = set->rest;
    }
    return set != NULL;
}

bool formals_all_open(const FormalsSet *set) {
    while (set && set->newest->is_open) {
        set = set->rest;
    }
    return set == NULL;
}
