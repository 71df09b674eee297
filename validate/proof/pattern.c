#include "validate/proof/pattern.h"

#include "support/guard.h"
#include "validate/proof/rules.h"

enum { FACTORS_TO_OPEN = 16 };

typedef struct {
    Algebra *algebra;
    const Map *images;
    int allowance;
} Substitution;

static const Polynomial *substitute_factor(void *data, const Factor *factor) {
    Substitution *substitution = data;
    const Polynomial *image = map_get(substitution->images, factor);
    if (image || !factor->left || substitution->allowance-- <= 0) {
        return image;
    }
    Algebra *algebra = substitution->algebra;
    const Polynomial *left = polynomial_replace(algebra, factor->left, substitute_factor, data);
    const Polynomial *right = polynomial_replace(algebra, factor->right, substitute_factor, data);
    return left && right ? factor_rebuild(algebra, factor, left, right) : NULL;
}

const Polynomial *polynomial_substitute(Algebra *algebra, const Map *images,
                                        const Polynomial *polynomial) {
    Substitution substitution = {algebra, images, FACTORS_TO_OPEN};
    return polynomial_replace(algebra, polynomial, substitute_factor, &substitution);
}

typedef struct {
    const Symbolic *first, *second;
} Pair;

typedef struct {
    Prover *prover;
    Arena *arena;
    bool on_right, ask_solver;
    Map visited;  // on this side: from a part of the pattern to what it last matched
    Map fillings; // from a hole to a value
    Map numbers;  // from an integer or atom hole to a polynomial
    VECTOR(const Symbolic *) holes;
    VECTOR(Pair) equations; // a number of the pattern, and the one in its place
    VECTOR(Pair) inclusions;
} Match;

static bool match_hole(Match *match, const Symbolic *hole, const Symbolic *value) {
    Facts *facts = match->prover->facts;
    const Symbolic *filling = map_get(&match->fillings, hole);
    if (hole->domain != domain_any() &&
        (value->kind != VALUE_UNKNOWN || value->domain != hole->domain)) {
        return false;
    }
    if (filling && !match->on_right) {
        return facts_same(facts, filling, value);
    }
    if (!filling) {
        map_put(match->arena, &match->fillings, hole, value);
        PUSH(match->arena, &match->holes, hole);
    }
    // Nothing looks inside a hole, so its filling must not hide a TERM_UNDEFINED that it reaches.
    if (filling || value->undefined) {
        PUSH(match->arena, &match->inclusions, (Pair){filling ? filling : value, value});
    }
    return true;
}

static void match_number(Match *match, const Symbolic *part, const Symbolic *value) {
    const Factor *hole = polynomial_sole_factor(part->number);
    if (hole && !hole->left && hole->alone == part->number && !map_get(&match->numbers, hole)) {
        map_put(match->arena, &match->numbers, hole, value->number);
    } else {
        PUSH(match->arena, &match->equations, (Pair){part, value});
    }
}

static bool match_value(Match *match, const Symbolic *part, const Symbolic *value) {
    guard_check_stack();
    values_spend(&match->prover->values, 2);
    if ((part->ground && part == value) || map_get(&match->visited, part) == value) {
        return true;
    }
    map_put(match->arena, &match->visited, part, value);
    if (part->kind == VALUE_UNKNOWN) {
        return match_hole(match, part, value);
    }
    value = facts_resolve(match->prover->facts, value);
    if (part->kind == value->kind && value_is_number(part)) {
        match_number(match, part, value);
        return true;
    }
    bool matches = value_same_constructor(part, value) && !values_exhausted(&match->prover->values);
    for (size_t i = 0; matches && i < part->count; i++) {
        matches = match_value(match, part->items[i], value->items[i]);
    }
    return matches;
}

// The runner takes an unknown and its number to be one thing, so they cannot be two holes.
static bool holes_are_distinct(const Match *match) {
    bool distinct = true;
    for (size_t i = 0; i < 2 * match->holes.count; i++) {
        const Symbolic *number = value_as_number(&match->prover->values, match->holes.items[i / 2],
                                                 i % 2 ? VALUE_ATOM : VALUE_INTEGER);
        distinct &= !map_get(&match->numbers, polynomial_sole_factor(number->number));
    }
    return distinct;
}

static bool must_hold(const Match *match, const Polynomial *condition) {
    Facts *facts = match->prover->facts;
    return match->ask_solver ? facts_entail(facts, condition)
                             : knowledge_decide(&facts->knowledge, condition) == TRUTH_TRUE;
}

static bool numbers_agree(const Match *match, GoalPattern pattern) {
    Algebra *algebra = &match->prover->values.algebra;
    bool agree = true;
    for (size_t i = 0; agree && i < match->equations.count; i++) {
        Pair pair = match->equations.items[i];
        const Polynomial *number =
            polynomial_substitute(algebra, &match->numbers, pair.first->number);
        agree = number && must_hold(match, polynomial_apply(algebra, OPERATOR_EQUAL, number,
                                                            pair.second->number));
    }
    for (size_t i = 0; agree && i < pattern.conditions->count; i++) {
        const Polynomial *condition =
            polynomial_substitute(algebra, &match->numbers, pattern.conditions->items[i]->number);
        agree = condition && must_hold(match, condition);
    }
    return agree;
}

bool pattern_covers(Prover *prover, GoalPattern pattern, const Symbolic *left,
                    const Symbolic *right, bool ask_solver) {
    Match match = {.prover = prover, .ask_solver = ask_solver, .arena = prover->values.arena};
    if (!match_value(&match, pattern.left, left)) {
        return false;
    }
    match.on_right = true;
    match.visited = (Map){0};
    bool covers = match_value(&match, pattern.right, right) && holes_are_distinct(&match) &&
                  numbers_agree(&match, pattern);
    for (size_t i = 0; covers && i < match.inclusions.count; i++) {
        Pair pair = match.inclusions.items[i];
        covers = value_included(prover, pair.first, pair.second, domain_any());
    }
    return covers;
}
