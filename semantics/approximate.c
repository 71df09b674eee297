#include "semantics/approximate.h"
#include "support/guard.h"

#include <math.h>

// Bounds are doubles for the sake of their infinities. Up to this size they are exact, and rounding
// never brings a larger result back under it.
#define BOUND_MAX 0x1p52

// Values that differ further in than this, or in more places, become VALUE_ANY there.
enum { WIDENING_DEPTH = 8, WIDENING_VISITS = 500 };

typedef struct {
    double low, high;
} Range;

static double smaller(double a, double b) {
    return a < b ? a : b;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

static Range clamp(Range range) {
    return (Range){range.low < -BOUND_MAX ? -INFINITY : smaller(range.low, BOUND_MAX),
                   range.high > BOUND_MAX ? INFINITY : larger(range.high, -BOUND_MAX)};
}

static Range range_around(Integer integer) {
    int64_t small = 0;
    double point =
        integer_to_int64(integer, &small) ? (double)small : 2 * BOUND_MAX * integer_sign(integer);
    return clamp((Range){point, point});
}

static bool may_be_integer(const Value *value) {
    return value->kind == VALUE_INTEGER || value_is_approximate(value);
}

static Range range_of(const Value *value) {
    if (value->kind == VALUE_INTEGER) {
        return range_around(value->integer);
    }
    const Value *low = value->count ? value->parts[0] : NULL;
    const Value *high = value->count ? value->parts[1] : NULL;
    return (Range){low ? range_around(low->integer).low : -INFINITY,
                   high ? range_around(high->integer).high : INFINITY};
}

static const Value *bound_value(Heap *heap, double bound) {
    return isinf(bound) ? NULL
                        : value_integer(heap, integer_from_int64(heap->arena, (int64_t)bound));
}

static const Value *range_value(Heap *heap, Range range) {
    range = clamp(range);
    const Value *bounds[] = {bound_value(heap, range.low), bound_value(heap, range.high)};
    return range.low == range.high ? bounds[0] : value_of(heap, VALUE_RANGE, 2, bounds);
}

bool value_is_approximate(const Value *value) {
    return value->kind == VALUE_RANGE || value->kind == VALUE_ANY;
}

bool value_may_equal(const Value *value, Integer integer) {
    if (!value_is_approximate(value)) {
        return value->kind == VALUE_INTEGER && integer_equal(value->integer, integer);
    }
    Range range = range_of(value), point = range_around(integer);
    return range.low <= point.high && point.low <= range.high;
}

bool value_may_be_true(const Value *value) {
    return value_is_approximate(value) ||
           (value->kind == VALUE_INTEGER && integer_sign(value->integer) != 0);
}

const Value *approximate_truth(Heap *heap) {
    return range_value(heap, (Range){0, 1});
}

static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

static Range multiply(Range a, Range b) {
    double corners[] = {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low),
                        times(a.high, b.high)};
    Range product = {INFINITY, -INFINITY};
    for (size_t i = 0; i < LENGTH(corners); i++) {
        product = (Range){smaller(product.low, corners[i]), larger(product.high, corners[i])};
    }
    return product;
}

// A remainder lies between 0 and the dividend; so does a quotient, times the divisor's sign.
static Range divide(Operator op, Range a, Range b) {
    Range toward_zero = {smaller(a.low, 0), larger(a.high, 0)};
    if (op == OPERATOR_DIVIDE) {
        return multiply(toward_zero, (Range){b.low < 0 ? -1 : 1, b.high > 0 ? 1 : -1});
    }
    double limit = larger(-b.low, b.high) - 1;
    return (Range){larger(toward_zero.low, -limit), smaller(toward_zero.high, limit)};
}

// Tries the comparison on one pair of integers for each order that the operands can be in.
static Range compare(Heap *heap, Operator op, Range a, Range b) {
    bool possible[] = {(a.low < b.high), a.low <= b.high && b.low <= a.high, (a.high > b.low)};
    Range truth = {1, 0};
    for (int order = -1; order <= 1; order++) {
        Integer holds;
        integer_apply(heap->arena, op, integer_small(order), integer_small(0), 1, &holds);
        if (possible[order + 1]) {
            double bit = integer_sign(holds);
            truth = (Range){smaller(truth.low, bit), larger(truth.high, bit)};
        }
    }
    return truth;
}

static Range operate_on_ranges(Heap *heap, Operator op, Range a, Range b) {
    switch (op) {
    case OPERATOR_ADD:
        return (Range){a.low + b.low, a.high + b.high};
    case OPERATOR_SUBTRACT:
        return (Range){a.low - b.high, a.high - b.low};
    case OPERATOR_MULTIPLY:
        return multiply(a, b);
    case OPERATOR_DIVIDE:
    case OPERATOR_REMAINDER:
        return divide(op, a, b);
    case OPERATOR_EQUAL:
    case OPERATOR_NOT_EQUAL:
    case OPERATOR_LESS:
    case OPERATOR_LESS_EQUAL:
    case OPERATOR_GREATER:
    case OPERATOR_GREATER_EQUAL:
        return compare(heap, op, a, b);
    }
    UNREACHABLE();
}

const Value *approximate_operate(Heap *heap, Operator op, const Value *a, const Value *b,
                                 bool *may_go_wrong) {
    bool any = a->kind == VALUE_ANY || b->kind == VALUE_ANY;
    bool integers = may_be_integer(a) && may_be_integer(b);
    *may_go_wrong =
        any || !integers || (operator_divides(op) && value_may_equal(b, integer_small(0)));
    if (any && operator_takes_atoms(op)) {
        return approximate_truth(heap);
    }
    if (!integers || (operator_divides(op) && !value_may_be_true(b))) {
        return NULL;
    }
    return range_value(heap, operate_on_ranges(heap, op, range_of(a), range_of(b)));
}

typedef struct {
    Heap *heap;
    size_t visits;
} Widening;

static const Value *any_value(Heap *heap) {
    return value_of(heap, VALUE_ANY, 0, NULL);
}

// A bound that moves is dropped.
static const Value *widen_range(Heap *heap, Range old, Range new) {
    return range_value(heap, (Range){new.low < old.low ? -INFINITY : old.low,
                                     new.high > old.high ? INFINITY : old.high});
}

static bool alike(const Value *a, const Value *b) {
    bool widens_by_parts = a->kind == VALUE_TUPLE || a->kind == VALUE_CLOSURE ||
                           a->kind == VALUE_DELAYED || a->kind == VALUE_CALL;
    return widens_by_parts && a->kind == b->kind && a->count == b->count && a->word == b->word;
}

static const Value *widen_value(Widening *widening, const Value *old, const Value *new, int depth);

// Environments of the same code bind the same levels. With too many visits the result does not
// matter, since the closure that holds it becomes VALUE_ANY.
static const Value *widen_environment(Widening *widening, const Value *old, const Value *new,
                                      int depth) {
    if (widening->visits > WIDENING_VISITS) {
        return old;
    }
    const Value *rest =
        widen_value(widening, old->parts[BINDING_REST], new->parts[BINDING_REST], depth);
    const Value *value =
        widen_value(widening, old->parts[BINDING_VALUE], new->parts[BINDING_VALUE], depth);
    return environment_bind(widening->heap, rest, old->level, value);
}

static const Value *widen_value(Widening *widening, const Value *old, const Value *new, int depth) {
    Heap *heap = widening->heap;
    if (old == new) {
        return old;
    }
    widening->visits++;
    if (old->kind == VALUE_BINDING) {
        return widen_environment(widening, old, new, depth);
    }
    Shape integer = {.kind = SHAPE_INTEGER};
    if (value_has_shape(old, integer) && value_has_shape(new, integer)) {
        return widen_range(heap, range_of(old), range_of(new));
    }
    if (!alike(old, new) || depth == 0 || widening->visits > WIDENING_VISITS) {
        return any_value(heap);
    }
    const Value **parts = NEW_ARRAY(heap->arena, const Value *, old->count);
    for (size_t i = 0; i < old->count; i++) {
        parts[i] = widen_value(widening, old->parts[i], new->parts[i], depth - 1);
    }
    bool cut_short = widening->visits > WIDENING_VISITS && old->kind != VALUE_CALL;
    return cut_short ? any_value(heap) : value_new(heap, old, parts);
}

const Value *approximate_widen(Heap *heap, const Value *old, const Value *new, uint64_t *steps) {
    Widening widening = {heap, 0};
    const Value *both = widen_value(&widening, old, new, WIDENING_DEPTH);
    *steps += widening.visits;
    return both;
}
