#include "validate/merging/bytes.h"

#include <string.h>

#include "support/guard.h"
#include "validate/merging/application.h"
#include "validate/merging/arithmetic.h"
#include "validate/merging/evaluate.h"
#include "validate/merging/path.h"

const Domain DOMAIN_UTF8 = DOMAIN(ALTERNATIVE_OF_ATOMS(CONSTANT_BYTES));

static bool is_named(const Primitive *row, const char *name) {
    return strcmp(row->name, name) == 0;
}

// The operands, if the value is a result of the row with that name. Otherwise NULL.
static const Expression *const *operands_of(Merger *merger, const Expression *value,
                                            const char *name) {
    const Application *origin = map_get(&merger->origins, value);
    return origin && origin->function == primitive_named(name) ? origin->arguments->parts : NULL;
}

static const Expression *number(Merger *merger, int64_t value) {
    return expression_constant(merger,
                               (Constant){.integer = integer_from_int64(merger->arena, value)});
}

static Bdd is_ascii(Merger *merger, const Expression *code) {
    Bdd is_in_range = condition_and(merger, numbers_compare(merger, OPERATOR_LESS, number(merger, -1), code),
                                    numbers_compare(merger, OPERATOR_LESS, code, number(merger, 128)));
    return arithmetic_proves(merger, is_in_range) ? merger->yes : merger->no;
}

static Bdd result_is_text(Merger *merger, const Expression *value) {
    const Expression *const *operands = operands_of(merger, value, "bytes_append");
    if (operands) {
        Bdd first = bytes_are_text(merger, operands[0]);
        return condition_and(merger, first, bytes_are_text(merger, operands[1]));
    }
    operands = operands_of(merger, value, "integer_to_bytes");
    if (operands && operands[1] == number(merger, 1)) {
        return is_ascii(merger, operands[0]);
    }
    return operands_of(merger, value, "utf8_encode") ? merger->yes : merger->no;
}

Bdd bytes_are_text(Merger *merger, const Expression *value) {
    guard_check_stack();
    merger_charge(merger, 1);
    if (value->kind == EXPRESSION_CHOICE) {
        Bdd some = merger->no;
        for (size_t i = 0; i < value->count; i++) {
            Bdd part = bytes_are_text(merger, value->parts[i]);
            some = bdd_if(&merger->bdds, value->guards[i], part, some);
        }
        return some;
    }
    bool is_text = value->kind == EXPRESSION_OPAQUE && value->alternative == DOMAIN_UTF8.alternatives;
    if (value->kind == EXPRESSION_ATOM) {
        is_text = constant_has_kind((Constant){.atom = value->atom}, CONSTANT_BYTES) &&
                  bytes_are_utf8(atom_decode(merger->arena, value->atom));
    }
    return is_text ? merger->yes : result_is_text(merger, value);
}

const Expression *bytes_length(Merger *merger, const Expression *value) {
    return merger_operate(merger, primitive_named("bytes_length"), &value).value;
}

static const Polynomial *apply(Merger *merger, const Polynomial *a, Operator op,
                               const Polynomial *b) {
    return polynomial_apply(&merger->algebra, op, a, b);
}

// No byte string that fits in memory has 2^63 bytes. A slice is empty, or lacks what it dropped.
static void bound_length(Merger *merger, const Expression *bytes, const Polynomial *length) {
    const Polynomial *zero = number(merger, 0)->polynomial;
    arithmetic_note(merger, length, apply(merger, zero, OPERATOR_LESS_EQUAL, length));
    arithmetic_note(merger, length,
                    apply(merger, length, OPERATOR_LESS_EQUAL, number(merger, INT64_MAX)->polynomial));
    const Expression *const *slice = operands_of(merger, bytes, "bytes_slice");
    if (!slice || slice[0]->kind != EXPRESSION_OPAQUE || slice[1]->kind != EXPRESSION_NUMBER) {
        return;
    }
    // A fact must hold on every path.
    PathMark mark = path_restart(merger);
    const Expression *whole = bytes_length(merger, slice[0]);
    path_leave(merger, mark, NULL);
    if (whole && whole->kind == EXPRESSION_NUMBER && slice[0]->alternative->atom_kind == CONSTANT_BYTES) {
        const Polynomial *rest =
            apply(merger, whole->polynomial, OPERATOR_SUBTRACT, slice[1]->polynomial);
        arithmetic_note(merger, length,
                        apply(merger, apply(merger, length, OPERATOR_EQUAL, zero), OPERATOR_ADD,
                              apply(merger, length, OPERATOR_LESS_EQUAL, rest)));
    }
}

static bool is_empty(const Expression *value) {
    return value->kind == EXPRESSION_ATOM &&
           (strcmp(value->atom, "#") == 0 || strcmp(value->atom, "\"\"") == 0);
}

const Expression *bytes_cancel(Merger *merger, const Primitive *row,
                                const Expression *const *operands) {
    if (is_named(row, "bytes_append") || is_named(row, "string_append")) {
        return is_empty(operands[0]) ? operands[1] : is_empty(operands[1]) ? operands[0] : NULL;
    }
    const char *inverse = is_named(row, "utf8_encode")   ? "utf8_decode"
                          : is_named(row, "utf8_decode") ? "utf8_encode"
                                                         : NULL;
    const Expression *const *inner = inverse ? operands_of(merger, operands[0], inverse) : NULL;
    return inner ? inner[0] : NULL;
}

Bdd bytes_learn(Merger *merger, const Primitive *row, const Expression *const *operands,
                const Expression *result) {
    // The result is a choice if it may be that of an earlier application.
    size_t count = result->kind == EXPRESSION_CHOICE ? result->count : 1;
    for (size_t i = 0; is_named(row, "bytes_length") && i < count; i++) {
        const Expression *length = result->kind == EXPRESSION_CHOICE ? result->parts[i] : result;
        if (!map_get(&merger->facts, length->polynomial)) {
            bound_length(merger, operands_of(merger, length, row->name)[0], length->polynomial);
        }
    }
    return is_named(row, "utf8_decode") ? bytes_are_text(merger, operands[0]) : merger->no;
}
