#include "backend/runtime/arithmetic.h"

#include <stdlib.h>
#include <string.h>

#include "backend/runtime/heap.h"
#include "backend/runtime/region.h"
#include "support/guard.h"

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

static void check_stack(Machine *machine) {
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

static Word compute_large(Machine *machine, Word *top, Operator op, Word left, Word right,
                          Word site) {
    static void (*const operations[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {
        [OPERATOR_ADD] = mpz_add,          [OPERATOR_SUBTRACT] = mpz_sub,
        [OPERATOR_MULTIPLY] = mpz_mul,     [OPERATOR_DIVIDE] = mpz_tdiv_q,
        [OPERATOR_REMAINDER] = mpz_tdiv_r,
    };
    size_t limbs = limb_count(left) + limb_count(right);
    if (op == OPERATOR_MULTIPLY && limbs - 1 > INTEGER_MAX_BITS / GMP_LIMB_BITS) {
        too_large(machine, site);
    }
    top[0] = left;
    top[1] = right;
    mpz_t result;
    start_result(machine, top + 2, limbs, result);
    IntegerView views[2];
    operations[op](result, view_integer(top[0], &views[0]), view_integer(top[1], &views[1]));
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
    const Word *object = object_of(value);
    size_t limbs = header_count(object[0]);
    if (limbs > 2 || (limbs == 2 && object[2] > INT64_MAX)) {
        return false;
    }
    Wide magnitude = (Wide)(limbs == 2 ? object[2] : 0) << GMP_LIMB_BITS | object[1];
    *number = payload_of(object[0]) < 0 ? -magnitude : magnitude;
    return true;
}

static Word from_wide(Machine *machine, Word *top, Wide number) {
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

static bool compute_wide(Operator op, Wide left, Wide right, Wide *result) {
    switch (op) {
    case OPERATOR_ADD:
        return !__builtin_add_overflow(left, right, result);
    case OPERATOR_SUBTRACT:
        return !__builtin_sub_overflow(left, right, result);
    case OPERATOR_MULTIPLY:
        return !__builtin_mul_overflow(left, right, result);
    case OPERATOR_DIVIDE:
    case OPERATOR_REMAINDER:
        *result = op == OPERATOR_DIVIDE ? left / right : left % right;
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

Word compute_any(Machine *machine, Word *top, Operator op, Word left, Word right, Word site) {
    if (operator_takes_atoms(op) && has_mark(left, MARK_ATOM)) {
        if (!has_mark(right, MARK_ATOM)) {
            go_wrong(machine, site, NULL, right);
        }
        return small_word((left == right) == (op == OPERATOR_EQUAL));
    }
    if (!is_integer(left) || !is_integer(right)) {
        go_wrong(machine, site, NULL, is_integer(left) ? right : left);
    }
    if (operator_compares(op)) {
        IntegerView views[2];
        int order = mpz_cmp(view_integer(left, &views[0]), view_integer(right, &views[1]));
        Word truth = 0;
        compute_small(op, small_word(order), small_word(0), &truth);
        return truth;
    }
    if (operator_divides(op) && right == small_word(0)) {
        go_wrong(machine, site, "division by zero", NO_CULPRIT);
    }
    Wide wide[3];
    return to_wide(left, &wide[0]) && to_wide(right, &wide[1]) &&
                   compute_wide(op, wide[0], wide[1], &wide[2])
               ? from_wide(machine, top, wide[2])
               : compute_large(machine, top, op, left, right, site);
}

// Other primitives

typedef struct {
    const Executable *executable;
    const Primitive *row;
    const Word *operands;
    Arena *arena;
    size_t misfit;
    PrimitiveStatus status;
    Constant result;
} RowCall;

static Constant constant_of(const RowCall *call, Word value) {
    if (has_mark(value, MARK_ATOM)) {
        const char *printed = call->executable->texts + payload_of(value);
        return (Constant){.atom = printed + strlen(printed) + 1};
    }
    IntegerView view;
    return (Constant){.integer = integer_from_mpz(call->arena, view_integer(value, &view))};
}

static void call_row(void *data) {
    RowCall *call = data;
    Constant constants[PRIMITIVE_MAX_ARITY];
    call->arena = arena_new();
    for (size_t i = 0; i < call->row->arity; i++) {
        constants[i] = constant_of(call, call->operands[i]);
    }
    call->misfit = primitive_misfit(call->row, constants);
    call->status =
        primitive_apply(call->arena, call->row, constants, INTEGER_MAX_BITS, &call->result);
}

Word call_primitive(Machine *machine, Word *top, const Primitive *row, const Word *operands,
                    Word site) {
    for (size_t i = 0; i < row->arity; i++) {
        if (!is_integer(operands[i]) && !has_mark(operands[i], MARK_ATOM)) {
            go_wrong(machine, site, NULL, operands[i]);
        }
    }
    RowCall call = {.executable = machine->executable, .row = row, .operands = operands};
    mpz_t result;
    check_stack(machine);
    if (guard_run_shallow(call_row, &call) != GUARD_FINISHED) {
        heap_exhausted(machine);
    }
    Word value = 0;
    if (call.status == PRIMITIVE_DONE && !call.result.atom) {
        IntegerView view;
        mpz_srcptr number = integer_view(call.result.integer, &view);
        start_result(machine, top, mpz_size(number) + 1, result);
        mpz_set(result, number);
        value = finish_result(machine, result, site);
    }
    arena_free(call.arena);
    switch (call.status) {
    case PRIMITIVE_DONE:
        break;
    case PRIMITIVE_WRONG_KIND:
        go_wrong(machine, site, NULL, operands[call.misfit]);
    case PRIMITIVE_FAILED:
        go_wrong(machine, site, row->failure, NO_CULPRIT);
    case PRIMITIVE_UNAVAILABLE:
        machine_stop(machine,
                     (RunEnding){RUN_UNDEFINED, site,
                                 "this primitive needs a library that is not here", NO_CULPRIT});
    case PRIMITIVE_TOO_LARGE:
        too_large(machine, site);
    }
    if (call.result.atom) {
        machine_stop(
            machine,
            (RunEnding){RUN_UNDEFINED, site,
                        "native code cannot make new byte strings or strings; use 'elam eval'",
                        NO_CULPRIT});
    }
    return value;
}
