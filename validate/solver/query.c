#include "validate/solver/query.h"

#include <stdlib.h>

#include "support/guard.h"
#include "support/map.h"

enum { SOLUTION_BITS = 1 << 20 };

typedef struct {
    Query query;
    Map formulas, numbers; // to one more than the index of the node
} Builder;

static size_t add_unknown(Builder *builder, const Formula *formula) {
    Query *query = &builder->query;
    const size_t *number = &formula->unknown;
    uintptr_t known = (uintptr_t)map_get_bytes(&builder->numbers, number, sizeof *number);
    if (known) {
        return known - 1;
    }
    PUSH(query->arena, &query->unknowns, query->nodes.count);
    PUSH(query->arena, &query->nodes, (Node){.formula = formula, .level = query->unknowns.count});
    map_put_bytes(query->arena, &builder->numbers, number, sizeof *number,
                  (void *)query->nodes.count);
    return query->nodes.count - 1;
}

static size_t add_formula(Builder *builder, const Formula *formula) {
    guard_check_stack();
    if (formula->kind == FORMULA_UNKNOWN) {
        return add_unknown(builder, formula);
    }
    uintptr_t known = (uintptr_t)map_get(&builder->formulas, formula);
    if (known) {
        return known - 1;
    }
    Query *query = &builder->query;
    Node node = {.formula = formula};
    for (size_t i = 0; formula->kind == FORMULA_BINARY && i < LENGTH(node.parts); i++) {
        node.parts[i] = add_formula(builder, formula->parts[i]);
        assert(query->nodes.items);
        size_t level = query->nodes.items[node.parts[i]].level;
        node.level = level > node.level ? level : node.level;
    }
    PUSH(query->arena, &query->nodes, node);
    map_put(query->arena, &builder->formulas, formula, (void *)query->nodes.count);
    return query->nodes.count - 1;
}

Query query_new(Arena *arena, size_t count, const Constraint *constraints) {
    Builder builder = {.query.arena = arena};
    for (size_t i = 0; i < count; i++) {
        Demand demand = {add_formula(&builder, constraints[i].formula), constraints[i].holds};
        PUSH(arena, &builder.query.demands, demand);
    }

    return builder.query;
}

bool query_evaluate(Query *query, Node *node, size_t max_bits) {
    const Node *nodes = query->nodes.items;
    Integer first = nodes[node->parts[0]].value, second = nodes[node->parts[1]].value;
    switch (node->formula->kind) {
    case FORMULA_CONSTANT:
        node->value = node->formula->constant;
        return true;
    case FORMULA_UNKNOWN:
        return true;
    case FORMULA_BINARY:
        node->value = integer_small(0);
        return integer_apply(query->arena, node->formula->op, first, second, max_bits,
                             &node->value) != ARITHMETIC_TOO_LARGE;
    }
    UNREACHABLE();
}

bool query_meets(const Query *query, Demand demand) {
    return (integer_sign(query->nodes.items[demand.node].value) != 0) == demand.holds;
}

bool query_solved(Query *query) {
    bool solved = true;
    for (size_t i = 0; solved && i < query->nodes.count; i++) {
        solved = query_evaluate(query, &query->nodes.items[i], SOLUTION_BITS);
    }
    for (size_t i = 0; solved && i < query->demands.count; i++) {
        solved = query_meets(query, query->demands.items[i]);
    }
    return solved;
}

static int by_number(const void *a, const void *b) {
    size_t first = ((const Assignment *)a)->unknown, second = ((const Assignment *)b)->unknown;
    return (first > second) - (first < second);
}

Solution query_solution(const Query *query, Arena *arena) {
    size_t count = query->unknowns.count;
    Assignment *items = NEW_ARRAY(arena, Assignment, count);
    for (size_t i = 0; i < count; i++) {
        const Node *node = &query->nodes.items[query->unknowns.items[i]];
        items[i] = (Assignment){node->formula->unknown, integer_copy(arena, node->value)};
    }
    if (count > 1) {
        qsort(items, count, sizeof *items, by_number);
    }
    return (Solution){count, items};
}

Integer solution_value(Solution solution, size_t unknown) {
    const Assignment *found = solution.count
                                  ? bsearch(&(Assignment){.unknown = unknown}, solution.items,
                                            solution.count, sizeof *found, by_number)
                                  : NULL;
    return found ? found->value : integer_small(0);
}
