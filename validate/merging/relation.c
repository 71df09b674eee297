#include "validate/merging/relation.h"

#include "support/guard.h"
#include "validate/merging/bytes.h"
#include "validate/merging/evaluate.h"
#include "validate/merging/path.h"

typedef enum { STRENGTH_IDENTICAL, STRENGTH_EQUAL, STRENGTH_INCLUDED } Strength;

static Bdd relate(Merger *merger, const Expression *a, const Expression *b, const Domain *domain,
                  Strength strength);

static Bdd relate_outcomes(Merger *merger, Guarded left, Guarded right, const Domain *domain,
                           Strength strength) {
    Bdd values = merger->no;
    Bdd both = path_simplify(merger, condition_and(merger, left.guard, right.guard));
    if (both != merger->no) {
        PathMark mark = path_enter(merger, both);
        values =
            condition_and(merger, both, relate(merger, left.value, right.value, domain, strength));
        path_leave(merger, mark, NULL);
    }
    Bdd neither = strength == STRENGTH_INCLUDED ? merger->yes : condition_not(merger, right.guard);
    return bdd_if(&merger->bdds, left.guard, values, neither);
}

static Guarded outcome_of_call(Merger *merger, const Expression *closure,
                               const Expression *argument) {
    PathMark mark = path_mark(merger);
    return path_leave(merger, mark, merger_call(merger, closure, argument));
}

static Bdd relate_bodies(Merger *merger, const Expression *a, const Expression *b,
                         const Domain *domain, Strength strength) {
    bool is_thunk = a->code->kind == TERM_DELAY;
    if (is_thunk != (b->code->kind == TERM_DELAY)) {
        return merger->no;
    }
    const Domain *input = domain_input(domain);
    Formals *formals = formals_with_parameters(merger, !is_thunk, &input);
    const Expression *argument = is_thunk ? NULL : formals->parameters->parts[0];
    // The program does not make these calls, so they are not recursive calls of any loop.
    CallStack stack = merger->stack;
    merger->stack = (CallStack){.depth = stack.depth + COMPARISON_DEPTH};
    formals_open(merger, formals);
    Guarded left = outcome_of_call(merger, a, argument);
    Guarded right = outcome_of_call(merger, b, argument);
    Bdd agree = relate_outcomes(merger, left, right,
                                is_thunk ? domain_member(domain) : domain_output(domain), strength);
    formals_close(merger);
    merger->stack = stack;
    return condition_for_all(merger, formals, agree);
}

static Bdd relate_parts(Merger *merger, const Expression *a, const Expression *b,
                        const Domain *domain, Strength strength) {
    Bdd all = merger->yes;
    for (size_t i = 0; i < a->count && all != merger->no; i++) {
        const Domain *item =
            strength == STRENGTH_IDENTICAL ? domain : domain_item(domain, a->count, i);
        all = condition_and(merger, all, relate(merger, a->parts[i], b->parts[i], item, strength));
    }
    return all;
}

static bool is_atom(const Expression *value) {
    return value->kind == EXPRESSION_ATOM ||
           (value->kind == EXPRESSION_OPAQUE && value->alternative->kind == ELEMENT_ATOM);
}

static bool is_opaque_tuple(const Expression *value) {
    return value->kind == EXPRESSION_OPAQUE && value->alternative->kind == ELEMENT_TUPLE;
}

static Bdd relate_cases(Merger *merger, GuardedCases a, GuardedCases b, const Domain *domain,
                        Strength strength) {
    Bdd some = merger->no;
    for (size_t i = 0; i < a.count; i++) {
        for (size_t j = 0; j < b.count; j++) {
            Bdd both = merger->yes;
            if (strength != STRENGTH_IDENTICAL) {
                both = path_simplify(merger,
                                     condition_and(merger, a.items[i].guard, b.items[j].guard));
            }
            Bdd related = both == merger->no ? both
                                             : relate(merger, a.items[i].value, b.items[j].value,
                                                      domain, strength);
            related = condition_and(merger, related, a.items[i].guard);
            some = condition_or(merger, some, condition_and(merger, related, b.items[j].guard));
        }
    }
    return some;
}

// The first is an unknown or an opaque tuple, and the second is no choice.
static GuardedCases cases_to_compare(Merger *merger, const Expression *a, const Expression *b) {
    if (b->kind == EXPRESSION_TUPLE) {
        return expression_select(merger, a, (Shape){SHAPE_TUPLE, .length = b->count});
    }
    bool splits = a->kind == EXPRESSION_UNKNOWN && b->kind != EXPRESSION_UNKNOWN &&
                  b->kind != EXPRESSION_CLOSURE;
    return splits ? expression_split(merger, a) : (GuardedCases){0};
}

static Bdd relate(Merger *merger, const Expression *a, const Expression *b, const Domain *domain,
                  Strength strength) {
    if (a == b) {
        return merger->yes;
    }
    guard_check_stack();
    merger_charge(merger, 1);
    if (a->kind == EXPRESSION_CHOICE || b->kind == EXPRESSION_CHOICE) {
        GuardedCases first = expression_cases(merger, a);
        return relate_cases(merger, first, expression_cases(merger, b), domain, strength);
    }
    bool opens_a =
        a->kind == EXPRESSION_UNKNOWN || (is_opaque_tuple(a) && b->kind != EXPRESSION_UNKNOWN);
    if (opens_a || b->kind == EXPRESSION_UNKNOWN || is_opaque_tuple(b)) {
        Guarded other = {merger->yes, opens_a ? b : a};
        GuardedCases opened = cases_to_compare(merger, opens_a ? a : b, other.value);
        GuardedCases alone = {&other, 1, 1};
        return relate_cases(merger, opens_a ? opened : alone, opens_a ? alone : opened, domain,
                            strength);
    }
    if (a->kind == EXPRESSION_TUPLE && b->kind == EXPRESSION_TUPLE && a->count == b->count) {
        return relate_parts(merger, a, b, domain, strength);
    }
    if (a->kind == EXPRESSION_CLOSURE && b->kind == EXPRESSION_CLOSURE) {
        Bdd same = expressions_alike(a, b) ? relate_parts(merger, a, b, domain, STRENGTH_IDENTICAL)
                                           : merger->no;
        return strength == STRENGTH_IDENTICAL || path_simplify(merger, same) == merger->yes
                   ? same
                   : relate_bodies(merger, a, b, domain, strength);
    }
    if (strength == STRENGTH_IDENTICAL) {
        return merger->no;
    }
    if (a->kind == EXPRESSION_NUMBER && b->kind == EXPRESSION_NUMBER) {
        return numbers_compare(merger, OPERATOR_EQUAL, a, b);
    }
    return is_atom(a) && is_atom(b) ? atoms_equal(merger, a, b) : merger->no;
}

Bdd expressions_identical(Merger *merger, const Expression *a, const Expression *b) {
    return relate(merger, a, b, domain_any(), STRENGTH_IDENTICAL);
}

Bdd expressions_equal(Merger *merger, const Expression *a, const Expression *b,
                      const Domain *domain) {
    return relate(merger, a, b, domain, STRENGTH_EQUAL);
}

Bdd outcomes_agree(Merger *merger, Guarded left, Guarded right, const Domain *domain,
                   bool where_left_returns) {
    return relate_outcomes(merger, left, right, domain,
                           where_left_returns ? STRENGTH_INCLUDED : STRENGTH_EQUAL);
}

// The pairs that are being decided are assumed, which is right because elements are finite.
typedef struct Inclusion {
    const Domain *inner, *outer;
    const struct Inclusion *previous;
} Inclusion;

static bool is_within(Merger *merger, Inclusion goal);

static bool alternative_is_within(Merger *merger, const Alternative *inner,
                                  const Alternative *outer, const Inclusion *assumed) {
    if (inner == outer || inner->kind != outer->kind || alternative_is_utf8(outer)) {
        return inner == outer;
    }
    switch (inner->kind) {
    case ELEMENT_INTEGER:
        return true;
    case ELEMENT_ATOM:
        if (inner->atom) {
            return alternative_has_constant(outer, (Constant){.atom = inner->atom});
        }
        return !outer->atom &&
               (outer->atom_kind == CONSTANT_ATOM || outer->atom_kind == inner->atom_kind);
    case ELEMENT_TUPLE: {
        bool fits = !inner->any_tuple && inner->length == outer->length;
        for (size_t i = 0; fits && !outer->any_tuple && i < inner->length; i++) {
            fits = is_within(merger, (Inclusion){alternative_item(inner, i),
                                                 alternative_item(outer, i), assumed});
        }
        return fits || outer->any_tuple;
    }
    case ELEMENT_TABLE:
    case ELEMENT_THUNK:
        return !outer->input && !outer->output;
    case ELEMENT_WRONG:
        break;
    }
    UNREACHABLE();
}

static bool alternative_is_member(Merger *merger, const Alternative *inner, const Domain *outer,
                                  const Inclusion *assumed) {
    for (size_t i = 0; i < outer->count; i++) {
        if (alternative_is_within(merger, inner, &outer->alternatives[i], assumed)) {
            return true;
        }
    }
    return false;
}

static bool is_within(Merger *merger, Inclusion goal) {
    guard_check_stack();
    bool holds = goal.inner == goal.outer || goal.outer == domain_any();
    for (const Inclusion *old = goal.previous; old && !holds; old = old->previous) {
        merger_charge(merger, 1);
        holds = old->inner == goal.inner && old->outer == goal.outer;
    }
    for (size_t i = 0; !holds && i < goal.inner->count; i++) {
        if (!alternative_is_member(merger, &goal.inner->alternatives[i], goal.outer, &goal)) {
            return false;
        }
    }
    return true;
}

bool domain_is_within(Merger *merger, const Domain *inner, const Domain *outer) {
    const Domain *key[] = {inner, outer};
    Bdd known = inner == outer ? merger->yes : map_get_bytes(&merger->inclusions, key, sizeof key);
    if (!known) {
        known = is_within(merger, (Inclusion){inner, outer, NULL}) ? merger->yes : merger->no;
        map_put_bytes(merger->arena, &merger->inclusions, key, sizeof key, known);
    }
    return known == merger->yes;
}

static Bdd tuple_is_member(Merger *merger, const Expression *tuple, const Alternative *tuples) {
    Bdd all = alternative_has_length(tuples, tuple->count) ? merger->yes : merger->no;
    for (size_t i = 0; i < tuple->count && all != merger->no; i++) {
        all = condition_and(
            merger, all,
            expression_is_member(merger, tuple->parts[i], alternative_item(tuples, i)));
    }
    return all;
}

static Bdd cases_are_members(Merger *merger, GuardedCases cases, const Domain *domain) {
    Bdd some = merger->no;
    for (size_t i = 0; i < cases.count; i++) {
        Bdd member = expression_is_member(merger, cases.items[i].value, domain);
        some = condition_or(merger, some, condition_and(merger, cases.items[i].guard, member));
    }
    return some;
}

Bdd expression_is_member(Merger *merger, const Expression *value, const Domain *domain) {
    guard_check_stack();
    merger_charge(merger, 1);
    if (domain == domain_any() && !value->skeleton) {
        return merger->yes;
    }
    if (alternative_is_utf8(domain->alternatives)) {
        return expression_is_utf8(merger, value, domain->alternatives->atom_kind);
    }
    bool holds = false;
    switch (value->kind) {
    case EXPRESSION_NUMBER:
        holds = domain_admits(domain, ELEMENT_INTEGER);
        break;
    case EXPRESSION_ATOM:
        holds = domain_has_constant(domain, (Constant){.atom = value->atom});
        break;
    case EXPRESSION_TUPLE: {
        Bdd some = merger->no;
        for (size_t i = 0; i < domain->count && some != merger->yes; i++) {
            some = condition_or(merger, some,
                                tuple_is_member(merger, value, &domain->alternatives[i]));
        }
        return some;
    }
    case EXPRESSION_CHOICE:
        return cases_are_members(merger, expression_cases(merger, value), domain);
    case EXPRESSION_UNKNOWN:
        holds = domain_is_within(merger, value->domain, domain);
        break;
    case EXPRESSION_OPAQUE:
        holds = alternative_is_member(merger, value->alternative, domain, NULL);
        break;
    case EXPRESSION_CLOSURE:
        break;
    }
    return holds ? merger->yes : merger->no;
}
