#include "validate/solver/query.h"

#include "support/guard.h"

enum { GUESS_BITS = 4096, BASE_WORK = 3000, WORK_PER_NODE = 24, SMALL_GUESSES = 9 };

// What can be computed and checked once one more unknown has a value.
typedef struct {
    VECTOR(Node *) nodes;
    VECTOR(Demand) demands;
} Level;

typedef struct {
    Query *query;
    Level *levels;
    int64_t work;
} Guess;

static bool evaluate_level(Guess *guess, size_t level, Integer value) {
    Query *query = guess->query;
    const Level *at = &guess->levels[level];
    if (level > 0) {
        query->nodes.items[query->unknowns.items[level - 1]].value = value;
    }
    guess->work -= (int64_t)(at->nodes.count + at->demands.count);
    bool fits = guess->work > 0;
    for (size_t i = 0; fits && i < at->nodes.count; i++) {
        fits = query_evaluate(query, at->nodes.items[i], GUESS_BITS);
    }
    return fits;
}

static bool apply(const Guess *guess, Operator op, Integer a, Integer b, Integer *result) {
    return integer_apply(guess->query->arena, op, a, b, GUESS_BITS, result) == ARITHMETIC_DONE;
}

// How far a demand is from its turning point, when the level's unknown is `value`.
static bool distance(Guess *guess, const Node *node, int32_t value, Integer *result) {
    const Node *nodes = guess->query->nodes.items;
    if (!evaluate_level(guess, node->level, integer_small(value))) {
        return false;
    }
    *result = node->value;
    return node->formula->kind != FORMULA_BINARY || !operator_compares(node->formula->op) ||
           apply(guess, OPERATOR_SUBTRACT, nodes[node->parts[0]].value, nodes[node->parts[1]].value,
                 result);
}

// The turning point, if the demand is linear in its last unknown.
static bool find_root(Guess *guess, Demand demand, Integer *root) {
    const Node *node = &guess->query->nodes.items[demand.node];
    Integer at_zero, at_one, fall;
    return distance(guess, node, 0, &at_zero) && distance(guess, node, 1, &at_one) &&
           apply(guess, OPERATOR_SUBTRACT, at_zero, at_one, &fall) &&
           apply(guess, OPERATOR_DIVIDE, at_zero, fall, root);
}

static bool solve_level(Guess *guess, size_t level);

static bool try_value(Guess *guess, size_t level, Integer value) {
    const Level *at = &guess->levels[level];
    bool meets = evaluate_level(guess, level, value);
    for (size_t i = 0; meets && i < at->demands.count; i++) {
        meets = query_meets(guess->query, at->demands.items[i]);
    }
    return meets && (level == guess->query->unknowns.count || solve_level(guess, level + 1));
}

// 0, 1, -1, 2, -2, …
static Integer small_guess(int32_t index) {
    return integer_small(index % 2 ? (index + 1) / 2 : -index / 2);
}

static bool try_near_root(Guess *guess, size_t level, Demand demand) {
    Integer root, near;
    if (!find_root(guess, demand, &root)) {
        return false;
    }
    for (int32_t i = 0; i < 3; i++) {
        bool tried_before = integer_bits(root) < 2;
        if (!tried_before && apply(guess, OPERATOR_ADD, root, small_guess(i), &near) &&
            try_value(guess, level, near)) {
            return true;
        }
    }
    return false;
}

static bool solve_level(Guess *guess, size_t level) {
    guard_check_stack();
    for (int32_t i = 0; i < SMALL_GUESSES; i++) {
        if (try_value(guess, level, small_guess(i))) {
            return true;
        }
    }
    const Level *at = &guess->levels[level];
    for (size_t i = at->demands.count; i-- > 0 && guess->work > 0;) {
        if (try_near_root(guess, level, at->demands.items[i])) {
            return true;
        }
    }
    return false;
}

bool guess_solution(Query *query) {
    Arena *arena = query->arena;
    size_t size = query->nodes.count + query->demands.count;
    Guess guess = {query, NEW_ARRAY(arena, Level, query->unknowns.count + 1),
                   BASE_WORK + WORK_PER_NODE * (int64_t)size};
    for (size_t i = 0; i < query->nodes.count; i++) {
        Node *node = &query->nodes.items[i];
        PUSH(arena, &guess.levels[node->level].nodes, node);
    }
    for (size_t i = 0; i < query->demands.count; i++) {
        Demand demand = query->demands.items[i];
        PUSH(arena, &guess.levels[query->nodes.items[demand.node].level].demands, demand);
    }
    return try_value(&guess, 0, integer_small(0));
}
