// Steers a comparison by asking the solver, as concolic testing does.
#include "validate/testing/steer/steer.h"

enum { MOST_NODES = 200, MOST_EARLIER = 24, STEPS_PER_QUERY = 3000, STEPS_PER_HARD_QUERY = 400000 };

typedef struct {
    Arena *arena;
    Map formulas; // by provenance
    TestCodes unknowns;
    VECTOR(Constraint) constraints;
    bool takes_unknowns; // otherwise a literal that is not yet an unknown stays as it is
    bool met_unknown;
} PathQuery;

static void require(PathQuery *query, const Formula *a, Operator op, const Formula *b, bool holds) {
    PUSH(query->arena, &query->constraints,
         (Constraint){formula_binary(query->arena, op, a, b), holds});
}

static const Formula *number(PathQuery *query, int32_t value) {
    return formula_constant(query->arena, integer_small(value));
}

static const Formula *new_unknown(PathQuery *query, TestCode *literal) {
    const Formula *unknown = formula_unknown(query->arena, query->unknowns.count);
    PUSH(query->arena, &query->unknowns, literal);
    IntegerRange range = domain_range(literal->domain);
    if (range != RANGE_ALL) {
        require(query, unknown, OPERATOR_GREATER_EQUAL, number(query, 0), true);
    }
    if (range == RANGE_BOOLEAN) {
        require(query, unknown, OPERATOR_LESS_EQUAL, number(query, 1), true);
    }
    return unknown;
}

// NULL for a value that depends on no unknown. Provenance is shallow, so this recursion is.
static const Formula *formula_of(PathQuery *query, const TestValue *value, uint32_t depth);

static const Formula *formula_or_value(PathQuery *query, const TestValue *value, uint32_t depth) {
    const Formula *formula = formula_of(query, value, depth);
    return formula ? formula : formula_constant(query->arena, value->integer);
}

static const Formula *formula_of(PathQuery *query, const TestValue *value, uint32_t depth) {
    const Provenance *provenance = value->count < depth ? value->provenance : NULL;
    const Formula *formula = provenance ? map_get(&query->formulas, provenance) : NULL;
    if (formula || !provenance || query->formulas.count >= MOST_NODES) {
        query->met_unknown |= formula != NULL;
        return formula;
    }
    if (provenance->literal && query->takes_unknowns) {
        formula = new_unknown(query, provenance->literal);
    } else if (!provenance->literal && provenance->row->is_operator) {
        const Formula *a = formula_or_value(query, provenance->operands[0], value->count);
        formula = formula_binary(query->arena, provenance->row->op, a,
                                 formula_or_value(query, provenance->operands[1], value->count));
    }
    if (formula) {
        map_put(query->arena, &query->formulas, provenance, formula);
    }
    return formula;
}

static void require_relation(PathQuery *query, const LoggedComparison *comparison,
                             Relation relation) {
    const Formula *a = formula_or_value(query, comparison->operands[0], UINT32_MAX);
    const Formula *b = formula_or_value(query, comparison->operands[1], UINT32_MAX);
    const Formula *difference = formula_binary(query->arena, OPERATOR_SUBTRACT, a, b);
    Operator op = relation == FAR_BELOW   ? OPERATOR_LESS_EQUAL
                  : relation == FAR_ABOVE ? OPERATOR_GREATER_EQUAL
                                          : OPERATOR_EQUAL;
    require(query, difference, op, number(query, (int32_t)relation - LEVEL), true);
}

// Returns whether the comparison has to do with the unknowns.
static bool require_same_outcome(PathQuery *query, const LoggedComparison *comparison) {
    const TestValue *const *operands = comparison->operands;
    if (operands[0]->kind != TEST_INTEGER || !operator_compares(comparison->row->op)) {
        return false;
    }
    query->met_unknown = false;
    const Formula *a = formula_or_value(query, operands[0], UINT32_MAX);
    const Formula *b = formula_or_value(query, operands[1], UINT32_MAX);
    Integer holds;
    integer_apply(query->arena, comparison->row->op, operands[0]->integer, operands[1]->integer, 1,
                  &holds);
    if (query->met_unknown) {
        require(query, a, comparison->row->op, b, integer_sign(holds));
    }
    return query->met_unknown;
}

static bool solve(Tester *tester, const PathQuery *query, size_t count, bool may_use_z3,
                  Solution *solution) {
    Solver *solver = tester->problem->solver;
    uint64_t hard_before = solver_use(solver).hard_queries;
    SolverAnswer answer = (may_use_z3 ? solver_check : solver_check_quickly)(
        solver, count, query->constraints.items, query->arena, solution);
    tester->steps +=
        STEPS_PER_QUERY + STEPS_PER_HARD_QUERY * (solver_use(solver).hard_queries - hard_before);
    return answer == SOLVER_SATISFIABLE;
}

LiteralChanges steer_by_solving(Tester *tester, const LoggedComparison *log, size_t index,
                                Relation relation, bool may_use_z3) {
    PathQuery query = {.arena = tester->grower.drawer.arena, .takes_unknowns = true};
    LiteralChanges changes = {0};
    if (log[index].operands[0]->kind == TEST_INTEGER) {
        require_relation(&query, &log[index], relation);
    }
    if (query.unknowns.count == 0) {
        return changes;
    }
    query.takes_unknowns = false;
    // The earlier comparisons may be those of a loop, which need not run as long as it did. So the
    // constraints are in the order in which they matter, and the last are dropped until it works.
    size_t counts[3] = {query.constraints.count};
    for (size_t tier = 1; tier < LENGTH(counts); tier++) {
        for (size_t i = index, kept = 0; i-- > 0 && kept < MOST_EARLIER; tester->steps += 5) {
            kept += log[i].is_repeated == (tier == 2) && log[i].place != log[index].place &&
                    require_same_outcome(&query, &log[i]);
        }
        counts[tier] = query.constraints.count;
    }
    Solution solution;
    if (!solve(tester, &query, counts[2], may_use_z3, &solution) &&
        (counts[1] == counts[2] || !solve(tester, &query, counts[1], false, &solution)) &&
        (counts[0] == counts[1] || !solve(tester, &query, counts[0], false, &solution))) {
        return changes;
    }
    for (size_t i = 0; i < query.unknowns.count; i++) {
        PUSH(query.arena, &changes,
             (LiteralChange){query.unknowns.items[i], {.integer = solution_value(solution, i)}});
    }
    return changes;
}
