#include "validate/proof/bitwise.h"

#include <string.h>

enum { MOST_PLACES = 128 };

static bool is_named(const Primitive *row, const char *name) {
    return strcmp(row->name, name) == 0;
}

bool is_bitwise(const Primitive *row) {
    return is_named(row, "bit_and") || is_named(row, "bit_or") || is_named(row, "bit_xor") ||
           is_named(row, "shift");
}

static const Polynomial *power_of_two(Algebra *algebra, size_t exponent) {
    const Polynomial *power = polynomial_small(algebra, 1);
    for (size_t i = 0; i < exponent; i++) {
        power = polynomial_apply(algebra, OPERATOR_ADD, power, power);
    }
    return power;
}

// a - b * c
static const Polynomial *minus_product(Algebra *algebra, const Polynomial *a, const Polynomial *b,
                                       const Polynomial *c) {
    return polynomial_apply(algebra, OPERATOR_SUBTRACT, a,
                            polynomial_apply(algebra, OPERATOR_MULTIPLY, b, c));
}

// The divisor is positive. `/` rounds toward 0, so it is 1 too high if the remainder is negative.
static const Polynomial *floor_quotient(Algebra *algebra, const Polynomial *a,
                                        const Polynomial *divisor) {
    const Polynomial *quotient = polynomial_apply(algebra, OPERATOR_DIVIDE, a, divisor);
    const Polynomial *remainder = minus_product(algebra, a, quotient, divisor);
    return polynomial_apply(
        algebra, OPERATOR_SUBTRACT, quotient,
        polynomial_apply(algebra, OPERATOR_LESS, remainder, polynomial_small(algebra, 0)));
}

static const Polynomial *shift(Algebra *algebra, const Polynomial *a, const Polynomial *count) {
    int64_t places = 0;
    if (count->count > 0 || !integer_to_int64(count->constant, &places) || places > MOST_PLACES ||
        places < -MOST_PLACES) {
        return NULL;
    }
    return places >= 0 ? polynomial_apply(algebra, OPERATOR_MULTIPLY, a,
                                          power_of_two(algebra, (size_t)places))
                       : floor_quotient(algebra, a, power_of_two(algebra, (size_t)-places));
}

// `a` and the mask, if that is all ones or a run of low ones. Otherwise NULL.
static const Polynomial *mask(Algebra *algebra, const Polynomial *a, const Polynomial *ones) {
    if (ones->count > 0 || integer_bits(ones->constant) > MOST_PLACES) {
        return NULL;
    }
    if (ones == polynomial_small(algebra, -1)) {
        return a;
    }
    const Polynomial *power = power_of_two(algebra, integer_bits(ones->constant));
    bool is_run =
        power == polynomial_apply(algebra, OPERATOR_ADD, ones, polynomial_small(algebra, 1));
    return is_run ? minus_product(algebra, a, floor_quotient(algebra, a, power), power) : NULL;
}

// An order that is the same on every run. Any order is sound.
static bool precedes(const Polynomial *a, const Polynomial *b) {
    if (a->count != b->count) {
        return a->count < b->count;
    }
    for (size_t i = 0; i < a->count; i++) {
        Summand first = a->summands[i], second = b->summands[i];
        if (first.monomial != second.monomial) {
            return first.monomial->age < second.monomial->age;
        }
        if (!integer_equal(first.coefficient, second.coefficient)) {
            return integer_compare(first.coefficient, second.coefficient) < 0;
        }
    }
    return integer_compare(a->constant, b->constant) < 0;
}

static const Polynomial *shared_bits(Algebra *algebra, const Polynomial *a, const Polynomial *b) {
    const Polynomial *first = precedes(a, b) ? a : b, *second = first == a ? b : a;
    const Polynomial *known = a == b ? a : mask(algebra, second, first);
    const Polynomial *function =
        polynomial_small(algebra, (int32_t)primitive_index(primitive_named("bit_and")));
    return known ? known
                 : polynomial_opaque(algebra, polynomial_opaque(algebra, function, first), second);
}

const Polynomial *bitwise_law(Algebra *algebra, const Primitive *row, const Polynomial *a,
                              const Polynomial *b) {
    if (is_named(row, "shift")) {
        return shift(algebra, a, b);
    }
    const Polynomial *shared = shared_bits(algebra, a, b);
    if (is_named(row, "bit_and")) {
        return shared;
    }
    // A sum counts the shared bits twice. `or` counts them once, and `xor` not at all.
    return minus_product(algebra, polynomial_apply(algebra, OPERATOR_ADD, a, b), shared,
                         polynomial_small(algebra, is_named(row, "bit_or") ? 1 : 2));
}
