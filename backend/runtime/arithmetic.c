#include "backend/runtime/arithmetic.h"

#include <stdlib.h>
#include <string.h>

#include "backend/runtime/heap.h"
#include "backend/runtime/region.h"

_Static_assert(sizeof(mp_limb_t) == sizeof(Word), "a limb is a word");

enum {
    GMP_STACK_BYTES = 256 << 10,
    FEW_LIMBS = 1 << 14,
    SCRATCH_BYTES_PER_LIMB = 96,
    DIGITS_PER_LIMB = 19,
};

static _Noreturn void go_wrong(Machine *machine, Word site, const char *message, Word culprit) {
    machine_stop(machine, (RunEnding){RUN_WRONG, site, message, culprit});
}

static _Noreturn void too_large(Machine *machine, Word site) {
    machine_stop(machine, (RunEnding){RUN_INTEGER_TOO_LARGE, site, NULL, NO_CULPRIT});
}

mpz_srcptr view_integer(Word value, IntegerView *view) {
    if (is_small(value)) {
        int64_t number = small_number(value);
        view->limb = (mp_limb_t)labs(number);
        *view->number = (__mpz_struct){0, (number > 0) - (number < 0), &view->limb};
    } else {
        Word *object = object_of(value);
        *view->number = (__mpz_struct){0, (int)payload_of(object[0]), &object[1]};
    }
    return view->number;
}

static size_t limb_count(Word value) {
    return is_small(value) ? 1 : header_count(*object_of(value));
}

bool has_scratch_memory(size_t limbs) {
    return limbs <= FEW_LIMBS || region_would_fit(limbs * SCRATCH_BYTES_PER_LIMB);
}

void check_stack(Machine *machine) {
    if ((char *)__builtin_frame_address(0) < machine->stack_floor + GMP_STACK_BYTES) {
        machine_stop(machine, (RunEnding){RUN_OUT_OF_STACK, NO_SITE, NULL, NO_CULPRIT});
    }
}

// A number whose limbs are the free end of the nursery. It has room for the result, so GMP never
// moves it.
static void start_result(Machine *machine, Word *top, size_t limbs, mpz_ptr result) {
    check_stack(machine);
    Word *object = heap_reserve(machine, top, 1 + limbs);
    if (!has_scratch_memory(limbs)) {
        heap_exhausted(machine);
    }
    *result = (__mpz_struct){(int)limbs, 0, &object[1]};
}

static Word finish_result(Machine *machine, mpz_srcptr result, Word site) {
    size_t limbs = mpz_size(result);
    if (limbs <= 1) {
        mp_limb_t magnitude = mpz_getlimbn(result, 0);
        bool negative = mpz_sgn(result) < 0;
        if (magnitude <= (mp_limb_t)SMALL_MAX + negative) {
            return small_word(negative ? -(int64_t)magnitude : (int64_t)magnitude);
        }
    }
    if (limbs > INTEGER_MAX_BITS / GMP_LIMB_BITS) {
        too_large(machine, site);
    }
    Word *object = machine->heap.next;
    object[0] = marked_word(MARK_INTEGER, result->_mp_size);
    machine->heap.next += 1 + limbs;
    return (Word)object | TAG_BOXED;
}

Word read_integer(Machine *machine, Word *top, const char *digits) {
    mpz_t result;
    start_result(machine, top, strlen(digits) / DIGITS_PER_LIMB + 4, result);
    mpz_set_str(result, digits, 10);
    return finish_result(machine, result, NO_SITE);
}

Word copy_integer(Machine *machine, Word *top, mpz_srcptr number, Word site) {
    mpz_t result;
    start_result(machine, top, mpz_size(number) + 1, result);
    mpz_set(result, number);
    return finish_result(machine, result, site);
}

static void require_integers(Machine *machine, Word left, Word right, Word site) {
    if (!is_integer(left) || !is_integer(right)) {
        go_wrong(machine, site, NULL, is_integer(left) ? right : left);
    }
}

typedef void GmpOperation(mpz_ptr result, mpz_srcptr left, mpz_srcptr right);

static Word compute_large(Machine *machine, Word *top, GmpOperation *operation, Word left,
                          Word right, Word site) {
    require_integers(machine, left, right, site);
    size_t limbs = limb_count(left) + limb_count(right);
    if (operation == mpz_mul && limbs - 1 > INTEGER_MAX_BITS / GMP_LIMB_BITS) {
        too_large(machine, site);
    }
    top[0] = left;
    top[1] = right;
    mpz_t result;
    start_result(machine, top + 2, limbs, result);
    IntegerView views[2];
    operation(result, view_integer(top[0], &views[0]), view_integer(top[1], &views[1]));
    return finish_result(machine, result, site);
}

// Integers just beyond a word are common, as in hashing, and for them a call of GMP is mostly
// overhead.

typedef __int128_t Wide;

static inline bool to_wide(Word value, Wide *number) {
    if (is_small(value)) {
        *number = small_number(value);
        return true;
    }
    if (!has_header(value, MARK_INTEGER)) {
        return false;
    }
    const Word *object = object_of(value);
    size_t limbs = header_count(object[0]);
    if (limbs > 2 || (limbs == 2 && object[2] > INT64_MAX)) {
        return false;
    }
    Wide magnitude = (Wide)(limbs == 2 ? object[2] : 0) << GMP_LIMB_BITS | object[1];
    *number = payload_of(object[0]) < 0 ? -magnitude : magnitude;
    return true;
}

static inline Word from_wide(Machine *machine, Word *top, Wide number) {
    if (number >= SMALL_MIN && number <= SMALL_MAX) {
        return small_word((int64_t)number);
    }
    __uint128_t magnitude = number < 0 ? -(__uint128_t)number : (__uint128_t)number;
    int64_t limbs = magnitude >> GMP_LIMB_BITS ? 2 : 1;
    Word *object = heap_reserve(machine, top, 3);
    object[0] = marked_word(MARK_INTEGER, number < 0 ? -limbs : limbs);
    object[1] = (Word)magnitude;
    object[2] = (Word)(magnitude >> GMP_LIMB_BITS);
    machine->heap.next += 1 + limbs;
    return (Word)object | TAG_BOXED;
}

// Defines a RuntimeFunction. `on_wide` sets `result` from `a` and `b`, and is false if it cannot.
#define DEFINE_BINARY(name, on_wide, on_large)                                                     \
    Word name(Machine *machine, Word *top, Word left, Word right, Word site) {                     \
        Wide a, b, result;                                                                         \
        return to_wide(left, &a) && to_wide(right, &b) && (on_wide)                                \
                   ? from_wide(machine, top, result)                                               \
                   : compute_large(machine, top, on_large, left, right, site);                     \
    }

DEFINE_BINARY(elam_add, !__builtin_add_overflow(a, b, &result), mpz_add)
DEFINE_BINARY(elam_subtract, !__builtin_sub_overflow(a, b, &result), mpz_sub)
DEFINE_BINARY(elam_multiply, !__builtin_mul_overflow(a, b, &result), mpz_mul)
DEFINE_BINARY(elam_bit_and, (result = a & b, true), mpz_and)
DEFINE_BINARY(elam_bit_or, (result = a | b, true), mpz_ior)
DEFINE_BINARY(elam_bit_xor, (result = a ^ b, true), mpz_xor)

static inline Word divide(Machine *machine, Word *top, Word left, Word right, Word site,
                          bool gives_remainder) {
    if (right == small_word(0) && is_integer(left)) {
        go_wrong(machine, site, "division by zero", NO_CULPRIT);
    }
    Wide a, b;
    if (!to_wide(left, &a) || !to_wide(right, &b)) {
        return compute_large(machine, top, gives_remainder ? mpz_tdiv_r : mpz_tdiv_q, left, right,
                             site);
    }
    if (gives_remainder && a >= 0 && b > 0 && (b & (b - 1)) == 0) {
        return from_wide(machine, top, a & (b - 1));
    }
    return from_wide(machine, top, gives_remainder ? a % b : a / b);
}

Word elam_divide(Machine *machine, Word *top, Word left, Word right, Word site) {
    return divide(machine, top, left, right, site, false);
}

Word elam_remainder(Machine *machine, Word *top, Word left, Word right, Word site) {
    return divide(machine, top, left, right, site, true);
}

Word elam_compare(Machine *machine, Word *top, Word left, Word right, Word site) {
    (void)top;
    require_integers(machine, left, right, site);
    IntegerView views[2];
    return small_word(mpz_cmp(view_integer(left, &views[0]), view_integer(right, &views[1])));
}

Word elam_equate(Machine *machine, Word *top, Word left, Word right, Word site) {
    if (!has_mark(left, MARK_ATOM)) {
        return elam_compare(machine, top, left, right, site);
    }
    if (!has_mark(right, MARK_ATOM)) {
        go_wrong(machine, site, NULL, right);
    }
    return left - right;
}

static Word shift_large(Machine *machine, Word *top, Word value, Word count, Word site) {
    require_integers(machine, value, count, site);
    IntegerView views[2];
    mpz_srcptr places = view_integer(count, &views[1]);
    // A large count shifts everything out, or is far too much.
    size_t distance = is_small(count) ? mpz_get_ui(places) : SMALL_MAX;
    bool grows = mpz_sgn(places) > 0 && value != small_word(0);
    if (grows && mpz_sizeinbase(view_integer(value, &views[0]), 2) + distance > INTEGER_MAX_BITS) {
        too_large(machine, site);
    }
    top[0] = value;
    mpz_t result;
    start_result(machine, top + 1, limb_count(value) + (grows ? distance / GMP_LIMB_BITS : 0) + 1,
                 result);
    (grows ? mpz_mul_2exp : mpz_fdiv_q_2exp)(result, view_integer(top[0], &views[0]), distance);
    return finish_result(machine, result, site);
}

Word elam_shift(Machine *machine, Word *top, Word value, Word count, Word site) {
    enum { WIDE_BITS = 127 };
    Wide number;
    int64_t places = small_number(count);
    if (is_small(count) && labs(places) < WIDE_BITS && to_wide(value, &number)) {
        Wide shifted = places < 0 ? number >> -places : (Wide)((__uint128_t)number << places);
        if (places < 0 || shifted >> places == number) {
            return from_wide(machine, top, shifted);
        }
    }
    return shift_large(machine, top, value, count, site);
}

// The bits of a small integer that differ from its sign bit.
static uint64_t magnitude_bits(Word value) {
    int64_t number = small_number(value);
    return (uint64_t)(number < 0 ? ~number : number);
}

Word elam_bit_length(Machine *machine, Word *top, Word value, Word zero, Word site) {
    (void)top;
    if (is_small(value)) {
        return small_word(63 - __builtin_clzll(2 * magnitude_bits(value) + 1));
    }
    require_integers(machine, value, zero, site);
    IntegerView view;
    mpz_srcptr number = view_integer(value, &view);
    size_t bits = mpz_sizeinbase(number, 2);
    bool is_negative_power = mpz_sgn(number) < 0 && mpz_scan1(number, 0) == bits - 1;
    return small_word((int64_t)bits - is_negative_power);
}

Word elam_bit_count(Machine *machine, Word *top, Word value, Word zero, Word site) {
    (void)top;
    if (is_small(value)) {
        return small_word(__builtin_popcountll(magnitude_bits(value)));
    }
    require_integers(machine, value, zero, site);
    IntegerView views[2];
    mpz_srcptr number = view_integer(value, &views[0]);
    mpz_srcptr sign = view_integer(small_word(-(mpz_sgn(number) < 0)), &views[1]);
    return small_word((int64_t)mpz_hamdist(number, sign));
}

static void square_root(mpz_ptr result, mpz_srcptr number, mpz_srcptr unused) {
    (void)unused;
    mpz_sqrt(result, number);
}

Word elam_isqrt(Machine *machine, Word *top, Word value, Word zero, Word site) {
    IntegerView view;
    if (is_integer(value) && mpz_sgn(view_integer(value, &view)) < 0) {
        go_wrong(machine, site, primitive_named("isqrt")->failure, NO_CULPRIT);
    }
    return compute_large(machine, top, square_root, value, zero, site);
}
