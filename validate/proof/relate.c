#include "validate/proof/strategy.h"

#include <stdlib.h>

#include "validate/proof/pattern.h"

// These keep the work for one pattern linear in its size.
enum { HOLES_TO_TRY = 8, HOLES_TO_BOUND = 6, CONDITIONS_TO_KEEP = 12 };

typedef struct {
    Prover *prover;
    Algebra *algebra;
    VECTOR(const Slot *) holes;
    Map to_example[EXAMPLE_COUNT];   // from a hole to what it is there
    Map from_example[EXAMPLE_COUNT]; // from a factor there to what it is in terms of a hole
    Map steady;                      // the same for the new example, of holes that did not change
    VECTOR(const Symbolic *) conditions;
} Relations;

static const Polynomial *example(const Slot *place, int which) {
    return place->examples[which]->number;
}

static const Polynomial *minus(Algebra *algebra, const Polynomial *a, const Polynomial *b) {
    return polynomial_apply(algebra, OPERATOR_SUBTRACT, a, b);
}

static const Polynomial *change(Algebra *algebra, const Slot *place) {
    return minus(algebra, example(place, EXAMPLE_NEW), example(place, EXAMPLE_OLD));
}

static Integer leading(const Polynomial *polynomial) {
    return polynomial->count ? polynomial->summands->coefficient : polynomial->constant;
}

// The place as `base + rest`, where the rest is read off one example and checked on the other.
static const Polynomial *explain_from(Relations *relations, const Slot *place,
                                      const Polynomial *base) {
    Algebra *algebra = relations->algebra;
    for (int which = 0; which < EXAMPLE_COUNT; which++) {
        const Polynomial *there =
            polynomial_substitute(algebra, &relations->to_example[which], base);
        const Polynomial *rest = polynomial_substitute(
            algebra, &relations->from_example[which], minus(algebra, example(place, which), there));
        const Polynomial *sum = rest ? polynomial_apply(algebra, OPERATOR_ADD, base, rest) : NULL;
        if (sum && polynomial_substitute(algebra, &relations->to_example[!which], sum) ==
                       example(place, !which)) {
            return sum;
        }
    }
    return NULL;
}

// With the multiple of the hole that changes as fast as the place does.
static const Polynomial *explain_by_hole(Relations *relations, const Slot *place,
                                         const Slot *hole) {
    Algebra *algebra = relations->algebra;
    const Polynomial *ratio = polynomial_apply(
        algebra, OPERATOR_DIVIDE, polynomial_constant(algebra, leading(change(algebra, place))),
        polynomial_constant(algebra, leading(change(algebra, hole))));
    const Polynomial *base = hole->pattern->number;
    if (!ratio->count && integer_sign(ratio->constant)) {
        base = polynomial_apply(algebra, OPERATOR_MULTIPLY, ratio, base);
    }
    return explain_from(relations, place, base);
}

static bool equal_by_solver(Relations *relations, const Slot *place, const Slot *hole) {
    bool was_equal = example(place, EXAMPLE_OLD) == example(hole, EXAMPLE_OLD) ||
                     example(place, EXAMPLE_OLD) == example(place, EXAMPLE_NEW);
    return !place->on_left && hole->on_left && was_equal &&
           facts_entail_equal(relations->prover->facts, example(place, EXAMPLE_NEW),
                              example(hole, EXAMPLE_NEW));
}

static const Polynomial *explain(Relations *relations, const Slot *place) {
    const Polynomial *found =
        explain_from(relations, place, polynomial_small(relations->algebra, 0));
    size_t count = relations->holes.count, first = count > HOLES_TO_TRY ? count - HOLES_TO_TRY : 0;
    for (size_t i = first; !found && i < count; i++) {
        const Slot *hole = relations->holes.items[i];
        if (hole->pattern->kind == place->examples[EXAMPLE_NEW]->kind) {
            found = explain_by_hole(relations, place, hole);
        }
    }
    for (size_t i = first; !found && i < count; i++) {
        const Slot *hole = relations->holes.items[i];
        found = equal_by_solver(relations, place, hole) ? hole->pattern->number : NULL;
    }
    return found;
}

// If the example is ±factor + c, notes what the factor is in terms of the hole.
static void invert(Algebra *algebra, Map *inverse, const Polynomial *seen, const Polynomial *hole) {
    const Factor *factor = polynomial_sole_factor(seen);
    if (factor && integer_bits(leading(seen)) == 1 && !map_get(inverse, factor)) {
        const Polynomial *shifted =
            minus(algebra, hole, polynomial_constant(algebra, seen->constant));
        const Polynomial *sign = polynomial_constant(algebra, leading(seen));
        map_put(algebra->arena, inverse, factor,
                polynomial_apply(algebra, OPERATOR_MULTIPLY, sign, shifted));
    }
}

static void add_hole(Relations *relations, Slot *place, size_t index) {
    SymbolicStore *values = &relations->prover->values;
    place->pattern = value_as_number(values, value_hole(values, index, NULL),
                                     place->examples[EXAMPLE_NEW]->kind);
    const Polynomial *hole = place->pattern->number;
    for (int which = 0; which < EXAMPLE_COUNT; which++) {
        map_put(values->arena, &relations->to_example[which], polynomial_sole_factor(hole),
                example(place, which));
        invert(relations->algebra, &relations->from_example[which], example(place, which), hole);
    }
    if (example(place, EXAMPLE_OLD) == example(place, EXAMPLE_NEW)) {
        invert(relations->algebra, &relations->steady, example(place, EXAMPLE_NEW), hole);
    }
    PUSH(values->arena, &relations->holes, place);
}

static void add_condition(Relations *relations, const Polynomial *condition) {
    SymbolicStore *values = &relations->prover->values;
    const Symbolic *value = value_number(values, VALUE_INTEGER, condition);
    bool known = value->ground;
    for (size_t i = 0; i < relations->conditions.count; i++) {
        known |= relations->conditions.items[i] == value;
    }
    if (!known) {
        PUSH(values->arena, &relations->conditions, value);
    }
}

static bool keep_if_true(Relations *relations, Operator op, const Polynomial *a,
                         const Polynomial *b) {
    const Polynomial *condition = polynomial_apply(relations->algebra, op, a, b);
    const Polynomial *now =
        polynomial_substitute(relations->algebra, &relations->to_example[EXAMPLE_NEW], condition);
    bool holds = now && knowledge_decide(&relations->prover->facts->knowledge, now) == TRUTH_TRUE;
    if (holds) {
        add_condition(relations, condition);
    }
    return holds;
}

// Keeps the strongest order between the two that holds now.
static void keep_order(Relations *relations, const Polynomial *a, const Polynomial *b) {
    static const Operator orders[] = {OPERATOR_GREATER, OPERATOR_LESS, OPERATOR_GREATER_EQUAL,
                                      OPERATOR_LESS_EQUAL, OPERATOR_NOT_EQUAL};
    for (size_t i = 0; i < LENGTH(orders) && !keep_if_true(relations, orders[i], a, b); i++) {
    }
}

// The candidates are signs, orders, and what is known of values that the loop does not change.
static void guess_invariants(Relations *relations) {
    const Facts *facts = relations->prover->facts;
    for (size_t i = 0; i < facts->conditions.count && i < CONDITIONS_TO_KEEP; i++) {
        const Polynomial *known = facts->conditions.items[facts->conditions.count - 1 - i];
        const Polynomial *condition =
            polynomial_substitute(relations->algebra, &relations->steady, known);
        if (condition) {
            add_condition(relations, condition);
        }
    }
    for (size_t i = 0; i < relations->holes.count && i < HOLES_TO_BOUND; i++) {
        const Symbolic *hole = relations->holes.items[i]->pattern;
        for (size_t j = 0; hole->kind == VALUE_INTEGER && j <= i; j++) {
            const Symbolic *other = relations->holes.items[j]->pattern;
            if (other->kind == VALUE_INTEGER) {
                keep_order(relations, hole->number,
                           j < i ? other->number : polynomial_small(relations->algebra, 0));
            }
        }
    }
}

typedef struct {
    Slot *place;
    size_t complexity, index;
} Ranked;

static size_t complexity(Algebra *algebra, const Slot *place) {
    size_t total = integer_bits(leading(change(algebra, place)));
    for (int which = 0; which < EXAMPLE_COUNT; which++) {
        const Polynomial *seen = example(place, which);
        for (size_t i = 0; i < seen->count; i++) {
            const Monomial *monomial = seen->summands[i].monomial;
            size_t weight = monomial->degree + (monomial->factors[0]->left != NULL) +
                            integer_bits(seen->summands[i].coefficient);
            total += 64 * weight;
        }
    }
    return total;
}

static int by_complexity(const void *first, const void *second) {
    const Ranked *a = first, *b = second;
    return a->complexity != b->complexity ? (a->complexity > b->complexity ? 1 : -1)
                                          : (a->index > b->index) - (a->index < b->index);
}

const Symbolic *relate_numbers(Prover *prover, size_t count, Slot **places, size_t first_hole) {
    SymbolicStore *values = &prover->values;
    Relations relations = {.prover = prover, .algebra = &values->algebra};
    // The simplest places become holes, and the others are explained by them where they can be.
    Ranked *order = NEW_ARRAY(values->arena, Ranked, count + 1);
    for (size_t i = 0; i < count; i++) {
        order[i] = (Ranked){places[i], complexity(relations.algebra, places[i]), i};
    }
    qsort(order, count, sizeof *order, by_complexity);
    for (size_t i = 0; i < count; i++) {
        Slot *place = order[i].place;
        const Polynomial *number = explain(&relations, place);
        if (number) {
            place->pattern = value_number(values, place->examples[EXAMPLE_NEW]->kind, number);
        } else {
            add_hole(&relations, place, first_hole + relations.holes.count);
        }
    }
    if (prover->strategy.thorough) {
        guess_invariants(&relations);
    }
    return value_tuple(values, relations.conditions.count, relations.conditions.items);
}
