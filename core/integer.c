#include "core/integer.h"

#include <inttypes.h>
#include <string.h>

#include "support/guard.h"
#include "support/map.h"

#define SMALL_MAX (INT64_MAX / 2)
#define SMALL_MIN (INT64_MIN / 2)

enum { SMALL_DIGITS = 18, FEW_BITS = 1 << 18, SCRATCH_FACTOR = 12 };

typedef struct {
    mp_size_t signed_size;
    mp_limb_t limbs[];
} Large;

static bool is_small(Integer value) {
    return (value.word & 1) == 0;
}

static int64_t small_value(Integer value) {
    return value.word / 2;
}

static bool fits_small(int64_t value) {
    return SMALL_MIN <= value && value <= SMALL_MAX;
}

static mp_limb_t magnitude(int64_t value) {
    return value < 0 ? -(mp_limb_t)value : (mp_limb_t)value;
}

static mpz_srcptr view_int64(int64_t value, IntegerView *view) {
    view->limb = magnitude(value);
    return mpz_roinit_n(view->number, &view->limb, (value > 0) - (value < 0));
}

mpz_srcptr integer_view(Integer value, IntegerView *view) {
    if (is_small(value)) {
        return view_int64(small_value(value), view);
    }
    const Large *large = (const Large *)(value.word - 1);
    return mpz_roinit_n(view->number, large->limbs, large->signed_size);
}

Integer integer_small(int32_t value) {
    return (Integer){2 * (intptr_t)value};
}

Integer integer_from_mpz(Arena *arena, mpz_srcptr value) {
    if (mpz_fits_slong_p(value) && fits_small(mpz_get_si(value))) {
        return (Integer){2 * mpz_get_si(value)};
    }
    size_t bytes = mpz_size(value) * sizeof(mp_limb_t);
    Large *large = arena_allocate(arena, 1, sizeof(Large) + bytes);
    large->signed_size = mpz_sgn(value) * (mp_size_t)mpz_size(value);
    memcpy(large->limbs, mpz_limbs_read(value), bytes);
    return (Integer){(intptr_t)large + 1};
}

Integer integer_from_int64(Arena *arena, int64_t value) {
    IntegerView view;
    return fits_small(value) ? (Integer){2 * value}
                             : integer_from_mpz(arena, view_int64(value, &view));
}

Integer integer_copy(Arena *arena, Integer value) {
    IntegerView view;
    return is_small(value) ? value : integer_from_mpz(arena, integer_view(value, &view));
}

void integer_require_scratch(size_t bits) {
    if (bits > FEW_BITS) {
        guard_require_memory(bits / 8 * SCRATCH_FACTOR);
    }
}

static void release_number(void *number) {
    mpz_clear(number);
}

bool integer_take_mpz(Arena *arena, mpz_ptr number, size_t max_bits, Integer *result) {
    bool fits = mpz_sizeinbase(number, 2) <= max_bits;
    Cleanup cleanup;
    guard_protect(&cleanup, release_number, number);
    if (fits) {
        *result = integer_from_mpz(arena, number);
    }
    guard_withdraw(&cleanup);
    mpz_clear(number);
    return fits;
}

bool integer_parse(Arena *arena, const char *digits, size_t length, Integer *result) {
    bool negative = length > 0 && digits[0] == '-';
    uint64_t value = 0;
    for (size_t i = negative; i < length; i++) {
        if (digits[i] < '0' || digits[i] > '9') {
            return false;
        }
        value = 10 * value + (uint64_t)(digits[i] - '0');
    }
    if (length == negative || length > INTEGER_MAX_BITS / 3) {
        return false;
    }
    if (length <= SMALL_DIGITS) {
        *result = integer_from_int64(arena, negative ? -(int64_t)value : (int64_t)value);
        return true;
    }
    integer_require_scratch(4 * length);
    mpz_t number;
    mpz_init_set_str(number, arena_string(arena, digits, length), 10);
    return integer_take_mpz(arena, number, INTEGER_MAX_BITS, result);
}

void integer_print(Text *text, Integer value) {
    if (is_small(value)) {
        text_format(text, "%" PRId64, small_value(value));
        return;
    }
    IntegerView view;
    mpz_srcptr number = integer_view(value, &view);
    char *digits = NEW_ARRAY(text->arena, char, mpz_sizeinbase(number, 10) + 2);
    integer_require_scratch(integer_bits(value));
    text_add(text, mpz_get_str(digits, 10, number));
}

bool integer_to_int64(Integer value, int64_t *result) {
    if (is_small(value)) {
        *result = small_value(value);
        return true;
    }
    IntegerView view;
    mpz_srcptr number = integer_view(value, &view);
    *result = mpz_get_si(number);
    return mpz_fits_slong_p(number);
}

int integer_compare(Integer a, Integer b) {
    if (is_small(a) && is_small(b)) {
        return (a.word > b.word) - (a.word < b.word);
    }
    IntegerView a_view, b_view;
    int order = mpz_cmp(integer_view(a, &a_view), integer_view(b, &b_view));
    return (order > 0) - (order < 0);
}

int integer_sign(Integer value) {
    return integer_compare(value, integer_small(0));
}

bool integer_equal(Integer a, Integer b) {
    return integer_compare(a, b) == 0;
}

size_t integer_bits(Integer value) {
    if (is_small(value)) {
        return value.word ? 64 - (size_t)__builtin_clzl(magnitude(small_value(value))) : 0;
    }
    IntegerView view;
    return mpz_sizeinbase(integer_view(value, &view), 2);
}

uint64_t integer_hash(Integer value) {
    if (is_small(value)) {
        return hash_combine(0, (uint64_t)value.word);
    }
    IntegerView view;
    mpz_srcptr number = integer_view(value, &view);
    return hash_bytes(mpz_limbs_read(number), mpz_size(number) * sizeof(mp_limb_t)) +
           (mpz_sgn(number) < 0);
}

static bool holds(Operator comparison, int order) {
    switch (comparison) {
    case OPERATOR_EQUAL:
        return order == 0;
    case OPERATOR_NOT_EQUAL:
        return order != 0;
    case OPERATOR_LESS:
        return order < 0;
    case OPERATOR_LESS_EQUAL:
        return order <= 0;
    case OPERATOR_GREATER:
        return order > 0;
    case OPERATOR_GREATER_EQUAL:
        return order >= 0;
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
    case OPERATOR_MULTIPLY:
    case OPERATOR_DIVIDE:
    case OPERATOR_REMAINDER:
        break;
    }
    UNREACHABLE();
}

// Small operands have a bit to spare, so only a product can overflow.
static bool apply_small(Operator op, int64_t a, int64_t b, int64_t *result) {
    switch (op) {
    case OPERATOR_ADD:
        *result = a + b;
        return true;
    case OPERATOR_SUBTRACT:
        *result = a - b;
        return true;
    case OPERATOR_MULTIPLY:
        return !__builtin_mul_overflow(a, b, result);
    case OPERATOR_DIVIDE:
        *result = a / b;
        return true;
    case OPERATOR_REMAINDER:
        *result = a % b;
        return true;
    case OPERATOR_EQUAL:
    case OPERATOR_NOT_EQUAL:
    case OPERATOR_LESS:
    case OPERATOR_LESS_EQUAL:
    case OPERATOR_GREATER:
    case OPERATOR_GREATER_EQUAL:
        break;
    }
    UNREACHABLE();
}

static bool apply_large(Arena *arena, Operator op, Integer a, Integer b, size_t max_bits,
                        Integer *result) {
    static void (*const operations[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {
        [OPERATOR_ADD] = mpz_add,          [OPERATOR_SUBTRACT] = mpz_sub,
        [OPERATOR_MULTIPLY] = mpz_mul,     [OPERATOR_DIVIDE] = mpz_tdiv_q,
        [OPERATOR_REMAINDER] = mpz_tdiv_r,
    };
    if (op == OPERATOR_MULTIPLY && a.word && b.word &&
        integer_bits(a) + integer_bits(b) - 1 > max_bits) {
        return false;
    }
    integer_require_scratch(integer_bits(a) + integer_bits(b));
    IntegerView a_view, b_view;
    mpz_t number;
    mpz_init(number);
    operations[op](number, integer_view(a, &a_view), integer_view(b, &b_view));
    return integer_take_mpz(arena, number, max_bits, result);
}

ArithmeticStatus integer_apply(Arena *arena, Operator op, Integer a, Integer b, size_t max_bits,
                               Integer *result) {
    if (operator_compares(op)) {
        *result = integer_small(holds(op, integer_compare(a, b)));
        return ARITHMETIC_DONE;
    }
    if (operator_divides(op) && b.word == 0) {
        return ARITHMETIC_ZERO_DIVISOR;
    }
    int64_t value = 0;
    if (is_small(a) && is_small(b) && apply_small(op, small_value(a), small_value(b), &value)) {
        *result = integer_from_int64(arena, value);
        return integer_bits(*result) <= max_bits ? ARITHMETIC_DONE : ARITHMETIC_TOO_LARGE;
    }
    return apply_large(arena, op, a, b, max_bits, result) ? ARITHMETIC_DONE : ARITHMETIC_TOO_LARGE;
}
