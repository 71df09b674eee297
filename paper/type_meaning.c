// `forall` speaks of every set D, but only finitely many elements are ever tested against D. So D
// starts out unknown, and when the answer depends on whether it holds some element, both cases are
// tried.
#include "paper/type_meaning.h"

#include "support/guard.h"

typedef struct Assumption {
    const Element *element;
    bool inside;
    const struct Assumption *earlier;
} Assumption;

// What is known of the set that a `forall` has bound.
typedef struct Unknown {
    const Assumption *assumptions;
    const struct Unknown *outer;
} Unknown;

// With MEMBER_UNKNOWN: it depends on whether `set` holds `element`, or the fuel is spent.
typedef struct {
    MemberAnswer answer;
    const Unknown *set;
    const Element *element;
} Inclusion;

typedef struct {
    Arena *arena;
    TypeEnvironment given;
    uint64_t fuel;
} Decision;

static Inclusion meaning(Decision *decision, const Element *d, const Type *type,
                         const Unknown *eta);

static Inclusion known(bool holds) {
    return (Inclusion){.answer = holds ? MEMBER_YES : MEMBER_NO};
}

static Inclusion both(Inclusion a, Inclusion b) {
    return a.answer == MEMBER_YES || b.answer == MEMBER_NO ? b : a;
}

static Inclusion implies(Inclusion premise, Inclusion conclusion) {
    if (premise.answer == MEMBER_NO) {
        return known(true);
    }
    return premise.answer == MEMBER_UNKNOWN && conclusion.answer == MEMBER_NO ? premise
                                                                              : conclusion;
}

static bool below_one_of(const Element *d, ElementSet set) {
    for (size_t i = 0; i < set.count; i++) {
        if (element_below(d, set.items[i])) {
            return true;
        }
    }
    return false;
}

// T[i]η = cleanup(ηᵢ): what is below a member of the set, except `wrong`.
static Inclusion cleanup(Decision *decision, const Element *d, size_t index, const Unknown *eta) {
    if (d->kind == ELEMENT_WRONG) {
        return known(false);
    }
    for (; eta && index > 0; index--) {
        eta = eta->outer;
    }
    if (!eta) {
        return known(index < decision->given.count && below_one_of(d, decision->given.sets[index]));
    }
    for (const Assumption *it = eta->assumptions; it; it = it->earlier) {
        if (it->inside ? element_below(d, it->element) : element_below(it->element, d)) {
            return known(it->inside);
        }
    }
    return (Inclusion){MEMBER_UNKNOWN, eta, d};
}

static Inclusion every_set(Decision *decision, const Element *d, const Type *body, Unknown *set) {
    Inclusion truth = meaning(decision, d, body, set);
    if (truth.answer != MEMBER_UNKNOWN || truth.set != set) {
        return truth;
    }
    Assumption assumption = {truth.element, false, set->assumptions};
    set->assumptions = &assumption;
    truth = every_set(decision, d, body, set);
    assumption.inside = true;
    truth = truth.answer == MEMBER_YES ? every_set(decision, d, body, set) : truth;
    set->assumptions = assumption.earlier;
    return truth;
}

static bool has_form(const Element *d, const Type *type) {
    switch (type->kind) {
    case TYPE_INTEGER:
        return d->kind == ELEMENT_INTEGER;
    case TYPE_FUNCTION:
        return d->kind == ELEMENT_TABLE;
    case TYPE_FORALL:
        return d->kind == ELEMENT_THUNK;
    case TYPE_TUPLE:
        return d->kind == ELEMENT_TUPLE && d->count == type->tuple.count;
    case TYPE_VARIABLE:
    case TYPE_DATA:
        break;
    }
    UNREACHABLE();
}

// The entries and members that lead down to a part of an element, innermost first.
typedef struct Path {
    const Element *input; // NULL inside a thunk
    const struct Path *outer;
} Path;

// A table is in a function type exactly when each of its entries is, and likewise for thunks.
// Taking them one at a time, down through the outputs, keeps the cases of one entry from
// multiplying those of the next. `d` has the place in `body` that `type` has.
static Inclusion every_strand(Decision *decision, const Element *d, const Type *type,
                              const Path *path, const Type *body, const Unknown *eta) {
    guard_check_stack();
    bool table = type->kind == TYPE_FUNCTION;
    if ((!table && type->kind != TYPE_FORALL) || !has_form(d, type)) {
        for (; path; path = path->outer) {
            d = path->input ? element_entry(decision->arena, path->input, d)
                            : element_thunk(decision->arena, 1, &d);
        }
        return every_set(decision, d, body, &(Unknown){NULL, eta});
    }
    const Type *inner = table ? type->function.output : type->forall.body;
    Inclusion truth = known(true);
    for (size_t i = 0; i < d->count && truth.answer != MEMBER_NO && decision->fuel > 0; i++) {
        Path longer = {table ? d->entries[i].input : NULL, path};
        const Element *part = table ? d->entries[i].output : d->items[i];
        truth = both(truth, every_strand(decision, part, inner, &longer, body, eta));
    }
    return truth;
}

// The condition that Figure 11 puts on one entry, member or item. The figure lets an output be
// anything below T[B], which is T[B] itself since that is downward closed.
static Inclusion part_meaning(Decision *decision, const Element *d, size_t i, const Type *type,
                              const Unknown *eta) {
    switch (type->kind) {
    case TYPE_FUNCTION:
        return implies(meaning(decision, d->entries[i].input, type->function.input, eta),
                       meaning(decision, d->entries[i].output, type->function.output, eta));
    case TYPE_FORALL:
        return every_strand(decision, d->items[i], type->forall.body, NULL, type->forall.body, eta);
    case TYPE_TUPLE:
        return meaning(decision, d->items[i], type->tuple.items[i], eta);
    case TYPE_INTEGER:
    case TYPE_VARIABLE:
    case TYPE_DATA:
        break;
    }
    UNREACHABLE();
}

// Figure 11.
static Inclusion meaning(Decision *decision, const Element *d, const Type *type,
                         const Unknown *eta) {
    guard_check_stack();
    if (decision->fuel == 0) {
        return (Inclusion){.answer = MEMBER_UNKNOWN};
    }
    decision->fuel--;
    if (type->kind == TYPE_VARIABLE) {
        return cleanup(decision, d, type->index, eta);
    }
    Inclusion truth = known(has_form(d, type));
    for (size_t i = 0; i < d->count && truth.answer != MEMBER_NO && decision->fuel > 0; i++) {
        truth = both(truth, part_meaning(decision, d, i, type, eta));
    }
    return truth;
}

MemberAnswer type_member(const Element *element, const Type *type, TypeEnvironment environment,
                         uint64_t fuel) {
    Decision decision = {arena_new(), environment, fuel ? fuel : MEMBER_FUEL};
    Inclusion truth = meaning(&decision, element, type, NULL);
    arena_free(decision.arena);
    return decision.fuel == 0 ? MEMBER_UNKNOWN : truth.answer;
}
