#include "validate/merging/merger.h"

#include "support/guard.h"

enum { MOST_NODES = 2000, STEPS_PER_HARD_QUERY = 5000 };

typedef struct IntegerFact {
    const Polynomial *holds;
    const struct IntegerFact *next;
} IntegerFact;

// The search for integers on which a condition fails.
typedef struct {
    Merger *merger;
    Arena *arena;
    const Formula *zero, *one;
    Map failures, factors; // what was visited
    VECTOR(Constraint) constraints;
} ArithmeticQuery;

void arithmetic_note(Merger *merger, const Polynomial *unknown, const Polynomial *fact) {
    IntegerFact noted = {fact, map_get(&merger->facts, unknown)};
    map_put(merger->arena, &merger->facts, unknown,
            arena_copy(merger->arena, &noted, 1, sizeof noted));
}

static const Formula *translate(ArithmeticQuery *query, const Polynomial *polynomial);

static const Polynomial *add_facts(void *data, const Factor *factor) {
    ArithmeticQuery *query = data;
    if (!map_get(&query->factors, factor)) {
        map_put(query->arena, &query->factors, factor, factor);
        if (factor->left) {
            translate(query, factor->left);
            translate(query, factor->right);
        }
        const IntegerFact *fact = map_get(&query->merger->facts, factor->alone);
        for (; fact; fact = fact->next) {
            Constraint constraint = {translate(query, fact->holds), true};
            PUSH(query->arena, &query->constraints, constraint);
        }
    }
    return factor->alone;
}

static const Formula *translate(ArithmeticQuery *query, const Polynomial *polynomial) {
    polynomial_replace(&query->merger->algebra, polynomial, add_facts, query);
    return polynomial_formula(&query->merger->algebra, polynomial);
}

// These two take and give formulas that are 0 or 1.
static const Formula *both(ArithmeticQuery *query, const Formula *a, const Formula *b) {
    if (b == query->zero || b == query->one) {
        return b == query->one ? a : b;
    }
    return formula_binary(query->arena, OPERATOR_GREATER,
                          formula_binary(query->arena, OPERATOR_ADD, a, b), query->one);
}

static const Formula *either(ArithmeticQuery *query, const Formula *a, const Formula *b) {
    if (a == b || a == query->one || b == query->zero) {
        return a;
    }
    if (b == query->one || a == query->zero) {
        return b;
    }
    return formula_binary(query->arena, OPERATOR_GREATER,
                          formula_binary(query->arena, OPERATOR_ADD, a, b), query->zero);
}

// 1 wherever some values of the other propositions make the condition fail. So is a part that is
// too large to look at.
static const Formula *failure_of(ArithmeticQuery *query, Bdd condition) {
    const Formula *failure = map_get(&query->failures, condition);
    if (failure) {
        return failure;
    }
    if (!condition->variable || query->failures.count > MOST_NODES) {
        return condition == query->merger->yes ? query->zero : query->one;
    }
    guard_check_stack();
    const Formula *low = failure_of(query, condition->low);
    const Formula *high = failure_of(query, condition->high);
    const Polynomial *comparison = condition_proposition(condition)->comparison;
    if (comparison && low != high) {
        const Formula *holds = translate(query, comparison);
        low = both(query, formula_binary(query->arena, OPERATOR_EQUAL, holds, query->zero), low);
        high = both(query, holds, high);
    }
    failure = either(query, low, high);
    map_put(query->arena, &query->failures, condition, failure);
    return failure;
}

static bool cannot_fail(Merger *merger, Bdd condition) {
    Arena *arena = merger->arena;
    ArithmeticQuery query = {merger, arena, .zero = formula_constant(arena, integer_small(0)),
                             .one = formula_constant(arena, integer_small(1))};
    Constraint fails = {failure_of(&query, condition), true};
    merger_charge(merger, query.failures.count);
    if (fails.formula == query.one) {
        return false;
    }
    PUSH(arena, &query.constraints, fails);
    SolverUse before = solver_use(merger->solver);
    SolverAnswer answer =
        solver_check(merger->solver, query.constraints.count, query.constraints.items, arena, NULL);
    SolverUse after = solver_use(merger->solver);
    merger_charge(merger, (after.nodes - before.nodes) + (after.effort - before.effort) +
                              STEPS_PER_HARD_QUERY * (after.hard_queries - before.hard_queries) *
                                  (answer == SOLVER_UNKNOWN ? 100 : 1));
    return answer == SOLVER_UNSATISFIABLE;
}

bool arithmetic_proves(Merger *merger, Bdd condition) {
    Bdd known = condition->variable && merger->is_thorough ? map_get(&merger->theorems, condition)
                                                           : condition;
    if (!known) {
        known = cannot_fail(merger, condition) ? merger->yes : merger->no;
        map_put(merger->arena, &merger->theorems, condition, known);
    }
    return known == merger->yes;
}
