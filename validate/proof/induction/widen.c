// Walks the old calls and the next ones together. Where they agree, the old value stays. Each other
// place becomes a hole, unless it is an integer that moves in proportion to another.
#include "validate/proof/induction/widen.h"

#include "support/guard.h"
#include "validate/proof/induction/shape.h"

enum { GROWTH_DEPTH = 4, MOST_COUNTERS = 4, MOST_BOUNDS = 5, LONGEST_STRIDE = 64 };

static const Domain FUNCTIONS = DOMAIN(ALTERNATIVE_OF_FUNCTIONS(NULL, NULL));

static Outcome outcome_at(const CallGroup *group, size_t index) {
    size_t given = group->given.count;
    return index < given ? group->given.items[index] : group->claimed.items[index - given];
}

static size_t group_size(const CallGroup *group) {
    return group->given.count + group->claimed.count;
}

// Whether it is made of tuples and of variables that are not taken, which it then takes.
static bool is_skeleton(Arena *arena, const Symbolic *value, Symbolics *taken) {
    guard_check_stack();
    if (value_is_variable(value) && !symbolics_have(*taken, value)) {
        PUSH(arena, taken, value);
        return true;
    }
    bool skeleton = value->kind == VALUE_TUPLE && value->count;
    for (size_t i = 0; skeleton && i < value->count; i++) {
        skeleton = is_skeleton(arena, value->items[i], taken);
    }
    return skeleton;
}

CallGroup group_new(Prover *prover, Outcomes given, Outcomes claimed) {
    SymbolicStore *values = &prover->values;
    CallGroup actual = {.given = given, .claimed = claimed}, group = {0};
    Symbolics taken = {0};
    for (size_t i = 0; i < group_size(&actual); i++) {
        Outcome outcome = outcome_at(&actual, i);
        add_unknowns(values, &taken, outcome.call);
        Symbolics parts = {0};
        add_unknowns(values, &parts, outcome.result);
        bool feeds = false;
        for (size_t j = i + 1; j < group_size(&actual); j++) {
            feeds |= value_mentions(values, outcome_at(&actual, j).call, parts);
        }
        if (outcome.result && !(feeds && is_skeleton(values->arena, outcome.result, &taken))) {
            outcome.result = value_fresh(values, domain_any());
        }
        PUSH(values->arena, i < given.count ? &group.given : &group.claimed, outcome);
    }
    return group;
}

Symbolics outcomes_variables(SymbolicStore *values, Outcomes outcomes) {
    Symbolics variables = {0};
    for (size_t i = 0; i < outcomes.count; i++) {
        add_unknowns(values, &variables, outcomes.items[i].result);
    }
    return variables;
}

bool group_feeds(SymbolicStore *values, const CallGroup *group, const Symbolic *call) {
    return value_mentions(values, call, outcomes_variables(values, group->given)) ||
           value_mentions(values, call, outcomes_variables(values, group->claimed));
}

typedef struct {
    const Symbolic *old, *next;
    const Symbolic *pattern; // NULL until it is chosen
} Place;

typedef struct {
    Prover *prover;
    SymbolicStore *values;
    Symbolics old_holes, results, parameters;
    Valuation carried; // what the old variables are in the next calls
    Map place_of;      // from a pair of an old and a next value
    VECTOR(Place *) places;
    VECTOR(const Place *) integer_holes;
    CallGroup *wider;
    bool changed;
} Widening;

static bool holds_inside(const Symbolic *whole, const Symbolic *part, int depth) {
    bool holds = false;
    for (size_t i = 0; !holds && depth > 0 && i < whole->count; i++) {
        const Symbolic *item = whole->items[i];
        holds = item == part || (item->size > part->size && holds_inside(item, part, depth - 1));
    }
    return holds;
}

// A list, or a chain of continuations, becomes one hole and not one for each link.
static bool grows_or_shrinks(const Widening *widening, const Symbolic *old, const Symbolic *next) {
    old = value_expand(widening->prover->facts, old);
    return holds_inside(old, next, GROWTH_DEPTH) || holds_inside(next, old, GROWTH_DEPTH);
}

static bool stays(const Widening *widening, const Symbolic *old, const Symbolic *next) {
    SymbolicStore *values = widening->values;
    if (symbolics_have(widening->results, old)) {
        return true; // one call goes on feeding the other
    }
    return !value_mentions(values, old, widening->old_holes) &&
           values_equal(widening->prover->facts, substitute(values, &widening->carried, old), next,
                        false);
}

static const Symbolic *visit_place(Widening *widening, const Symbolic *old, const Symbolic *next) {
    Arena *arena = widening->values->arena;
    const Symbolic *key = value_pair(widening->values, old, next);
    Place *place = map_get(&widening->place_of, key);
    if (!place) {
        place = arena_copy(arena, &(Place){old, next, NULL}, 1, sizeof *place);
        map_put(arena, &widening->place_of, key, place);
        PUSH(arena, &widening->places, place);
    }
    return place->pattern ? place->pattern : old;
}

// A call keeps its closure, and a closure the tuple of what it captured: `kept` counts those
// levels.
static const Symbolic *visit(Widening *widening, const Symbolic *old, const Symbolic *next,
                             int kept) {
    guard_check_stack();
    SymbolicStore *values = widening->values;
    if (old->ground && old == next) {
        return old;
    }
    if (!value_same_constructor(old, next) || values_exhausted(values) ||
        (!kept && grows_or_shrinks(widening, old, next))) {
        if (!stays(widening, old, next)) {
            return visit_place(widening, old, next);
        }
        if (old->kind == VALUE_INTEGER && !value_mentions(values, old, widening->results) &&
            !symbolics_have(widening->wider->bounds, old)) {
            PUSH(values->arena, &widening->wider->bounds, old);
        }
        return old;
    }
    const Symbolic **items = NEW_ARRAY(values->arena, const Symbolic *, old->count);
    for (size_t i = 0; i < old->count; i++) {
        int inner = old->kind == VALUE_CLOSURE ? 1 : kept > 1 && i == 0 ? kept - 1 : 0;
        items[i] = visit(widening, old->items[i], next->items[i], inner);
    }
    return value_rebuild(values, old, items);
}

static const Symbolic *change(const Widening *widening, const Place *place) {
    return value_expand(
        widening->prover->facts,
        integer_operation(widening->values, OPERATOR_SUBTRACT, place->next, place->old));
}

static bool is_integer_place(const Place *place) {
    return place->old->kind == VALUE_INTEGER && place->next->kind == VALUE_INTEGER;
}

static void make_hole(Widening *widening, Place *place, const Symbolic *hole) {
    SymbolicStore *values = widening->values;
    CallGroup *wider = widening->wider;
    place->pattern = hole;
    PUSH(values->arena, &wider->holes, hole);
    if (!is_integer_place(place)) {
        return;
    }
    PUSH(values->arena, &widening->integer_holes, place);
    Symbolics own = symbolics_join(values->arena, widening->parameters, (Symbolics){0});
    add_unknowns(values, &own, place->old);
    if (value_only_mentions(values, place->next, own) && wider->counters.count < MOST_COUNTERS) {
        PUSH(values->arena, &wider->counters, hole);
        PUSH(values->arena, &wider->strides, change(widening, place));
    }
}

static bool hole_admits(const Widening *widening, const Symbolic *hole, const Symbolic *value) {
    return value_is_number(hole) ? hole->kind == value->kind
                                 : facts_within(widening->prover->facts, value, hole->domain);
}

static void keep_hole(Widening *widening, Place *place) {
    if (symbolics_have(widening->old_holes, place->old) &&
        !symbolics_have(widening->wider->holes, place->old) &&
        hole_admits(widening, place->old, place->next)) {
        make_hole(widening, place, place->old);
        valuation_put(widening->values, &widening->carried, place->old, place->next);
    }
}

// An expression in holes that were kept, such as `i + 1`, may describe the next calls as well.
static void keep_expression(Widening *widening, Place *place) {
    SymbolicStore *values = widening->values;
    Symbolics allowed = symbolics_join(values->arena, widening->parameters, widening->wider->holes);
    allowed = symbolics_join(values->arena, allowed, widening->results);
    if (value_only_mentions(values, place->old, allowed) &&
        values_equal(widening->prover->facts, substitute(values, &widening->carried, place->old),
                     place->next, true)) {
        place->pattern = place->old;
    }
}

static const Symbolic *leading(SymbolicStore *values, const Symbolic *integer) {
    const Polynomial *number = integer->number;
    Integer first = number->count ? number->summands->coefficient : number->constant;
    return value_constant(values, (Constant){.integer = first});
}

// The place as `ratio * hole + rest`, where the ratio and the rest are made of parameters.
static const Symbolic *in_proportion(Widening *widening, const Place *place, const Place *hole) {
    SymbolicStore *values = widening->values;
    const Symbolic *step = change(widening, place), *stride = change(widening, hole);
    const Symbolic *ratio = stride->ground
                                ? integer_operation(values, OPERATOR_DIVIDE, step, stride)
                                : integer_operation(values, OPERATOR_DIVIDE, leading(values, step),
                                                    leading(values, stride));
    const Symbolic *rest =
        integer_operation(values, OPERATOR_SUBTRACT, place->old,
                          integer_operation(values, OPERATOR_MULTIPLY, ratio, hole->old));
    const Symbolic *next =
        integer_operation(values, OPERATOR_ADD, rest,
                          integer_operation(values, OPERATOR_MULTIPLY, ratio, hole->next));
    if (!value_only_mentions(values, ratio, widening->parameters) ||
        !value_only_mentions(values, rest, widening->parameters) ||
        !values_equal(widening->prover->facts, next, place->next, place->old == hole->old)) {
        return NULL;
    }
    return integer_operation(values, OPERATOR_ADD, rest,
                             integer_operation(values, OPERATOR_MULTIPLY, ratio, hole->pattern));
}

static const Symbolic *new_hole(const Widening *widening, const Place *place) {
    if (value_is_number(place->old) && place->old->kind == place->next->kind) {
        return fresh_like(widening->values, place->old, domain_any());
    }
    const Symbolic *examples[] = {place->old, place->next};
    for (size_t i = 0; i < LENGTH(examples); i++) {
        if (examples[i]->kind == VALUE_UNKNOWN && examples[i]->domain != domain_any() &&
            hole_admits(widening, examples[i], examples[!i])) {
            return value_fresh(widening->values, examples[i]->domain);
        }
    }
    Facts *facts = widening->prover->facts;
    bool functions = facts_is_function(facts, place->old) && facts_is_function(facts, place->next);
    return value_fresh(widening->values, functions ? &FUNCTIONS : domain_any());
}

static void widen_place(Widening *widening, Place *place) {
    widening->changed = true;
    for (size_t i = 0; is_integer_place(place) && i < widening->integer_holes.count; i++) {
        place->pattern = in_proportion(widening, place, widening->integer_holes.items[i]);
        if (place->pattern) {
            return;
        }
    }
    make_hole(widening, place, new_hole(widening, place));
}

// These make the best holes, since others can be their multiples.
static void widen_unit_step(Widening *widening, Place *place) {
    const Symbolic *step = is_integer_place(place) ? change(widening, place) : NULL;
    if (step && step->ground && integer_bits(step->number->constant) == 1) {
        widen_place(widening, place);
    }
}

static void choose_patterns(Widening *widening) {
    void (*const stages[])(Widening *, Place *) = {keep_hole, keep_expression, widen_unit_step,
                                                   widen_place};
    for (size_t i = 0; i < LENGTH(stages); i++) {
        for (size_t j = 0; j < widening->places.count; j++) {
            if (!widening->places.items[j]->pattern) {
                stages[i](widening, widening->places.items[j]);
            }
        }
    }
}

// An argument such as `n - 7 * q` is what the loop tests, though `q` is the hole.
static void add_derived_counters(Widening *widening) {
    CallGroup *wider = widening->wider;
    for (size_t i = 0; i < widening->places.count && wider->counters.count < MOST_COUNTERS; i++) {
        const Place *place = widening->places.items[i];
        const Symbolic *step = is_integer_place(place) ? change(widening, place) : NULL;
        if (step && step->ground && integer_bits(step->number->constant) > 1 &&
            !value_is_variable(place->pattern)) {
            PUSH(widening->values->arena, &wider->counters, place->pattern);
            PUSH(widening->values->arena, &wider->strides, step);
        }
    }
}

bool group_widen(Prover *prover, const CallGroup *group, const Valuation *instance, Outcomes next,
                 CallGroup *wider) {
    SymbolicStore *values = &prover->values;
    *wider = (CallGroup){0};
    Widening widening = {.prover = prover, .values = values, .wider = wider};
    for (size_t i = 0; i < group->holes.count; i++) {
        PUSH(values->arena, &widening.old_holes, valuation_get(instance, group->holes.items[i]));
    }
    Outcomes old = {0};
    Symbolics unknowns = {0};
    for (size_t i = 0; i < next.count; i++) {
        PUSH(values->arena, &old, substitute_outcome(values, instance, outcome_at(group, i)));
        add_unknowns(values, &widening.results, LAST(&old).result);
        add_unknowns(values, &unknowns, LAST(&old).call);
        bind_variables(prover->facts, widening.results, LAST(&old).result, next.items[i].result,
                       &widening.carried);
    }
    for (size_t i = 0; i < unknowns.count; i++) {
        if (!symbolics_have(widening.old_holes, unknowns.items[i]) &&
            !symbolics_have(widening.results, unknowns.items[i])) {
            PUSH(values->arena, &widening.parameters, unknowns.items[i]);
        }
    }
    for (size_t i = 0; i < next.count; i++) {
        visit(&widening, old.items[i].call, next.items[i].call, 2);
    }
    choose_patterns(&widening);
    add_derived_counters(&widening);
    Symbolics kept = {0};
    for (size_t i = 0; i < next.count; i++) {
        Outcome outcome = {visit(&widening, old.items[i].call, next.items[i].call, 2),
                           old.items[i].result};
        PUSH(values->arena, i < group->given.count ? &wider->given : &wider->claimed, outcome);
        add_unknowns(values, &kept, outcome.call);
    }
    for (size_t i = 0; i < widening.parameters.count; i++) {
        const Symbolic *parameter = widening.parameters.items[i];
        if (parameter->kind == VALUE_INTEGER && symbolics_have(kept, parameter) &&
            !symbolics_have(wider->bounds, parameter)) {
            PUSH(values->arena, &wider->bounds, parameter);
        }
    }
    // A walk that ran out of steps may have made a hole of a whole call.
    if (values_exhausted(values)) {
        *wider = (CallGroup){0};
        return false;
    }
    return widening.changed;
}

Valuation group_start(Prover *prover, const CallGroup *group, const CallGroup *first) {
    Valuation start = {0};
    for (size_t i = 0; i < group_size(group); i++) {
        bind_variables(prover->facts, group->holes, outcome_at(group, i).call,
                       outcome_at(first, i).call, &start);
    }
    return start;
}

typedef struct {
    Prover *prover;
    Valuation start;
    bool only_safe;
    Assertion *given;
} Bounds;

static bool add_if_true(Bounds *bounds, Operator op, const Symbolic *left, int32_t right) {
    SymbolicStore *values = &bounds->prover->values;
    Equation condition = condition_equation(values, op, left, integer_value(values, right));
    for (size_t i = 0; i < bounds->given->equations.count; i++) {
        if (bounds->given->equations.items[i].left == condition.left) {
            return true;
        }
    }
    bool holds = facts_entail(bounds->prover->facts,
                              substitute(values, &bounds->start, condition.left)->number);
    if (holds) {
        PUSH(values->arena, &bounds->given->equations, condition);
    }
    return holds;
}

// A counter that moves away from a value stays on that side of it. One that moves toward it may
// reach it exactly, or overshoot by less than a stride.
static void relate_counter(Bounds *bounds, const Symbolic *counter, const Symbolic *stride,
                           const Symbolic *other) {
    SymbolicStore *values = &bounds->prover->values;
    const Symbolic *distance = integer_operation(values, OPERATOR_SUBTRACT, counter, other);
    int64_t step = 0;
    if (stride->ground && integer_bits(stride->number->constant) < 16) {
        integer_to_int64(stride->number->constant, &step);
    }
    int32_t size = (int32_t)(step < 0 ? -step : step);
    const Symbolic *start = substitute(values, &bounds->start, distance);
    bool is_near = start->ground && integer_bits(start->number->constant) < 3;
    for (int side = -1; side <= 1; side += 2) {
        Operator op = side > 0 ? OPERATOR_LESS_EQUAL : OPERATOR_GREATER_EQUAL;
        bool toward = side * step > 0, away = side * step < 0;
        const int32_t slacks[] = {-1, 0, 1, size - 1, size};
        bool worth_trying = away || !(bounds->only_safe || (toward && is_near));
        for (size_t i = 0; worth_trying && i < LENGTH(slacks); i++) {
            if (add_if_true(bounds, op, distance, side * slacks[i]) && away) {
                break;
            }
        }
    }
    if (size > 1 && size <= LONGEST_STRIDE) {
        add_if_true(bounds, OPERATOR_EQUAL,
                    integer_operation(values, OPERATOR_REMAINDER, distance, stride), 0);
    }
}

void guess_bounds(Prover *prover, const CallGroup *group, const CallGroup *first, bool only_safe,
                  Assertion *given) {
    Bounds bounds = {prover, group_start(prover, group, first), only_safe, given};
    for (size_t i = 0; i < group->counters.count; i++) {
        const Symbolic *counter = group->counters.items[i], *stride = group->strides.items[i];
        const Symbolic *start = substitute(&prover->values, &bounds.start, counter);
        relate_counter(&bounds, counter, stride, integer_value(&prover->values, 0));
        if (value_only_mentions(&prover->values, start, group->bounds)) {
            relate_counter(&bounds, counter, stride, start);
        }
        for (size_t j = 0; j < group->bounds.count && j < MOST_BOUNDS; j++) {
            relate_counter(&bounds, counter, stride, group->bounds.items[j]);
        }
        for (size_t j = 0; j < i && value_is_variable(counter); j++) {
            relate_counter(&bounds, counter, stride, group->counters.items[j]);
        }
    }
}
