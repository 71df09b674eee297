#include "validate/merging/bytes.h"

#include <string.h>

#include "support/guard.h"
#include "validate/merging/application.h"
#include "validate/merging/evaluate.h"
#include "validate/merging/merger.h"
#include "validate/merging/path.h"

// Only their addresses mark these as UTF-8. They have names, since equal literals may share one.
static const Alternative UTF8_BYTES = ALTERNATIVE_OF_ATOMS(CONSTANT_BYTES);
static const Alternative UTF8_STRINGS = ALTERNATIVE_OF_ATOMS(CONSTANT_STRING);

const Domain *utf8_domain(ConstantKind kind) {
    static const Domain BYTES = {1, &UTF8_BYTES}, STRINGS = {1, &UTF8_STRINGS};
    return kind == CONSTANT_BYTES ? &BYTES : &STRINGS;
}

bool alternative_is_utf8(const Alternative *alternative) {
    return alternative == &UTF8_BYTES || alternative == &UTF8_STRINGS;
}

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
    Bdd is_in_range =
        condition_and(merger, numbers_compare(merger, OPERATOR_LESS, number(merger, -1), code),
                      numbers_compare(merger, OPERATOR_LESS, code, number(merger, 128)));
    return arithmetic_proves(merger, is_in_range) ? merger->yes : merger->no;
}

static Bdd result_is_utf8(Merger *merger, const Expression *value, ConstantKind kind) {
    bool is_bytes = kind == CONSTANT_BYTES;
    const Expression *const *operands =
        operands_of(merger, value, is_bytes ? "bytes_append" : "string_append");
    if (operands) {
        Bdd first = expression_is_utf8(merger, operands[0], kind);
        return condition_and(merger, first, expression_is_utf8(merger, operands[1], kind));
    }
    if (!is_bytes) {
        return operands_of(merger, value, "utf8_decode") ? merger->yes : merger->no;
    }
    operands = operands_of(merger, value, "integer_to_bytes");
    if (operands && operands[1] == number(merger, 1)) {
        return is_ascii(merger, operands[0]);
    }
    operands = operands_of(merger, value, "utf8_encode");
    return operands ? expression_is_utf8(merger, operands[0], CONSTANT_STRING) : merger->no;
}

Bdd expression_is_utf8(Merger *merger, const Expression *value, ConstantKind kind) {
    guard_check_stack();
    merger_charge(merger, 1);
    if (value->kind == EXPRESSION_CHOICE) {
        Bdd some = merger->no;
        for (size_t i = 0; i < value->count; i++) {
            Bdd part = expression_is_utf8(merger, value->parts[i], kind);
            some = bdd_if(&merger->bdds, value->guards[i], part, some);
        }
        return some;
    }
    bool is_valid =
        value->kind == EXPRESSION_OPAQUE && value->alternative == utf8_domain(kind)->alternatives;
    if (value->kind == EXPRESSION_ATOM) {
        is_valid = constant_has_kind((Constant){.atom = value->atom}, kind) &&
                   bytes_are_utf8(atom_decode(merger->arena, value->atom));
    }
    return is_valid ? merger->yes : result_is_utf8(merger, value, kind);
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
    arithmetic_note(
        merger, length,
        apply(merger, length, OPERATOR_LESS_EQUAL, number(merger, INT64_MAX)->polynomial));
    const Expression *const *slice = operands_of(merger, bytes, "bytes_slice");
    if (!slice || slice[0]->kind != EXPRESSION_OPAQUE || slice[1]->kind != EXPRESSION_NUMBER) {
        return;
    }
    // A fact must hold on every path.
    PathMark mark = path_restart(merger);
    const Expression *whole = bytes_length(merger, slice[0]);
    path_leave(merger, mark, NULL);
    if (whole && whole->kind == EXPRESSION_NUMBER &&
        slice[0]->alternative->atom_kind == CONSTANT_BYTES) {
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
    const Expression *const *inner = NULL;
    if (is_named(row, "utf8_encode")) {
        inner = operands_of(merger, operands[0], "utf8_decode");
    } else if (is_named(row, "utf8_decode") &&
               expression_is_utf8(merger, operands[0], CONSTANT_BYTES) == merger->yes) {
        inner = operands_of(merger, operands[0], "utf8_encode");
    }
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
    return is_named(row, "utf8_decode") ? expression_is_utf8(merger, operands[0], CONSTANT_BYTES)
                                        : merger->no;
}
