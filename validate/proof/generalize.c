// Walks the earlier pattern and the calls together. Where they have the same constructor it stays;
// each other pair of values is a place. A first walk finds the places, and a second fills them in.
#include "validate/proof/strategy.h"

#include "support/guard.h"
#include "validate/proof/rules.h"

// A value above this size that grows or shrinks by a few constructors is a list or a chain of
// closures. Taking its constructors one at a time would need as many generalizations.
enum { LARGE_VALUE = 12, GROWTH_DEPTH = 4, GROWTH_WIDTH = 8 };

typedef VECTOR(Slot *) Places;

typedef struct {
    Prover *prover;
    SymbolicStore *values;
    bool on_left;
    Map visited; // in this walk: from a pair of examples to its pattern
    Map places;  // from a pair of examples
    Places numbers, others;
} Walk;

static const Symbolic *simplest(const Walk *walk, const Symbolic *value) {
    Facts *facts = walk->prover->facts;
    if (value->kind == VALUE_UNKNOWN) {
        facts_decide(facts, (Question){.subject = value, .shape = SHAPE_INTEGER});
    }
    value = facts_resolve(facts, value);
    return value_is_number(value)
               ? value_number(walk->values, value->kind,
                              knowledge_simplify(&facts->knowledge, value->number))
               : value;
}

static bool holds_near_top(const Symbolic *whole, const Symbolic *part, int depth) {
    bool holds = whole == part;
    for (size_t i = 0; !holds && depth > 0 && i < whole->count && i < GROWTH_WIDTH; i++) {
        holds =
            whole->items[i]->size >= part->size && holds_near_top(whole->items[i], part, depth - 1);
    }
    return holds;
}

static bool grows_or_shrinks(const Symbolic *old, const Symbolic *new) {
    return old != new && old->size > LARGE_VALUE &&
           (holds_near_top(old, new, GROWTH_DEPTH) || holds_near_top(new, old, GROWTH_DEPTH));
}

static const Symbolic *visit_place(Walk *walk, const Symbolic *old, const Symbolic *new) {
    const Symbolic *key = value_pair(walk->values, old, new);
    Slot *place = map_get(&walk->places, key);
    if (!place) {
        place = NEW(walk->values->arena, Slot);
        *place = (Slot){{old, new}, walk->on_left, new};
        map_put(walk->values->arena, &walk->places, key, place);
        Places *kind =
            value_is_number(new) && old->kind == new->kind ? &walk->numbers : &walk->others;
        PUSH(walk->values->arena, kind, place);
    }
    return place->pattern;
}

static const Symbolic *visit(Walk *walk, const Symbolic *old, const Symbolic *new);

// A closure keeps the tuple of what it captured, and a call keeps its closure.
static const Symbolic *visit_items(Walk *walk, const Symbolic *old, const Symbolic *new,
                                   bool keep_first) {
    const Symbolic **items = NEW_ARRAY(walk->values->arena, const Symbolic *, new->count);
    for (size_t i = 0; i < new->count; i++) {
        const Symbolic *old_item = old ? old->items[i] : NULL, *item = new->items[i];
        items[i] = keep_first && i == 0
                       ? visit_items(walk, old_item, item, item->kind == VALUE_CLOSURE)
                       : visit(walk, old_item, item);
    }
    return value_rebuild(walk->values, new, items);
}

// Without an earlier pattern, `old` is NULL.
static const Symbolic *visit(Walk *walk, const Symbolic *old, const Symbolic *new) {
    guard_check_stack();
    new = simplest(walk, new);
    if (new->ground && (!old || old == new)) {
        return new;
    }
    const Symbolic *model = old ? old : new;
    if (!value_same_constructor(model, new) || grows_or_shrinks(model, new) ||
        values_exhausted(walk->values)) {
        return visit_place(walk, model, new);
    }
    const Symbolic *key = value_pair(walk->values, model, new);
    const Symbolic *pattern = map_get(&walk->visited, key);
    if (!pattern) {
        pattern = visit_items(walk, old, new, new->kind == VALUE_CLOSURE);
        map_put(walk->values->arena, &walk->visited, key, pattern);
    }
    return pattern;
}

static GoalPattern visit_calls(Walk *walk, const GoalPattern *earlier, const Symbolic *left,
                               const Symbolic *right) {
    GoalPattern pattern = {0};
    walk->visited = (Map){0};
    walk->on_left = true;
    pattern.left = visit_items(walk, earlier ? earlier->left : NULL, left, true);
    walk->on_left = false;
    pattern.right = visit_items(walk, earlier ? earlier->right : NULL, right, true);
    return pattern;
}

static bool may_correspond(const Symbolic *left, const Symbolic *right) {
    return left == right || (left->kind == right->kind && left->kind != VALUE_UNKNOWN &&
                             left->count == right->count);
}

// The place on the left whose hole a place on the right should share. If there is one candidate it
// is taken unproved: the proof may need the very lemma that is being guessed.
static const Slot *counterpart(Walk *walk, const Slot *place) {
    Places candidates = {0};
    for (size_t i = 0; i < walk->others.count && walk->others.items[i]->on_left; i++) {
        Slot *other = walk->others.items[i];
        values_spend(walk->values, 1);
        if (may_correspond(other->examples[EXAMPLE_OLD], place->examples[EXAMPLE_OLD]) &&
            may_correspond(other->examples[EXAMPLE_NEW], place->examples[EXAMPLE_NEW])) {
            PUSH(walk->values->arena, &candidates, other);
        }
    }
    for (size_t i = 0; i < candidates.count; i++) {
        if (i + 1 == candidates.count ||
            value_included(walk->prover, candidates.items[i]->examples[EXAMPLE_NEW],
                           place->examples[EXAMPLE_NEW], domain_any())) {
            return candidates.items[i];
        }
    }
    return NULL;
}

static const Domain *common_domain(const Slot *place) {
    const Symbolic *old = place->examples[EXAMPLE_OLD], *new = place->examples[EXAMPLE_NEW];
    bool agree =
        old->kind == VALUE_UNKNOWN && new->kind == VALUE_UNKNOWN && old->domain == new->domain;
    return agree ? new->domain : domain_any();
}

GoalPattern pattern_generalize(Prover *prover, const GoalPattern *earlier, const Symbolic *left,
                               const Symbolic *right) {
    Walk walk = {.prover = prover, .values = &prover->values};
    visit_calls(&walk, earlier, left, right);
    size_t holes = 0;
    for (size_t i = 0; i < walk.others.count; i++) {
        Slot *place = walk.others.items[i];
        const Slot *shared = place->on_left ? NULL : counterpart(&walk, place);
        place->pattern =
            shared ? shared->pattern : value_hole(walk.values, holes++, common_domain(place));
    }
    const Symbolic *conditions =
        relate_numbers(prover, walk.numbers.count, walk.numbers.items, holes);
    GoalPattern pattern = visit_calls(&walk, earlier, left, right);
    pattern.conditions = conditions;
    return pattern;
}
