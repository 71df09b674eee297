// Steers a comparison by running the operations behind it backwards.
#include <string.h>

#include "support/guard.h"
#include "validate/testing/steer/steer.h"

enum { ATTEMPTS = 4, WIDEST_INTEGER = 1 << 14, LONGEST_BYTES = 1 << 12, GUESSES = 24 };

bool steer_may_aim(const LoggedComparison *comparison, Relation relation) {
    bool is_ordered =
        comparison->operands[0]->kind == TEST_INTEGER && !primitive_equates(comparison->row);
    return relation != comparison->relation &&
           (is_ordered || relation == LEVEL ||
            (relation == FAR_ABOVE && comparison->relation == LEVEL));
}

static Integer calculate(Drawer *drawer, Integer a, Operator op, Integer b) {
    Integer result;
    return integer_apply(drawer->arena, op, a, b, WIDEST_INTEGER, &result) == ARITHMETIC_DONE
               ? result
               : a;
}

// What one operand should be for the operation to give about the target.
static Integer undo_operator(Drawer *drawer, const Provenance *provenance, size_t index,
                             Integer target) {
    Integer own = provenance->operands[index]->integer;
    Integer other = provenance->operands[1 - index]->integer;
    Operator op = provenance->row->op;
    if (op == OPERATOR_ADD || (op != OPERATOR_MULTIPLY && op != OPERATOR_DIVIDE && index == 1)) {
        return op == OPERATOR_ADD ? calculate(drawer, target, OPERATOR_SUBTRACT, other)
                                  : calculate(drawer, other, OPERATOR_SUBTRACT, target);
    }
    if (op == OPERATOR_SUBTRACT) {
        return calculate(drawer, target, OPERATOR_ADD, other);
    }
    if (op == OPERATOR_MULTIPLY) {
        return calculate(drawer, target, OPERATOR_DIVIDE, other);
    }
    if (op == OPERATOR_DIVIDE) {
        return index == 0 ? calculate(drawer, target, OPERATOR_MULTIPLY, other)
                          : calculate(drawer, other, OPERATOR_DIVIDE, target);
    }
    Integer rest = calculate(drawer, own, OPERATOR_REMAINDER, other);
    bool keeps_quotient = integer_sign(own) * integer_sign(target) > 0 && draw_below(drawer, 2);
    return keeps_quotient ? calculate(drawer, calculate(drawer, own, OPERATOR_SUBTRACT, rest),
                                      OPERATOR_ADD, target)
                          : target;
}

static bool as_size(Constant constant, size_t *size) {
    int64_t value = 0;
    bool fits = !constant.atom && integer_to_int64(constant.integer, &value) && value >= 0 &&
                value < LONGEST_BYTES;
    *size = fits ? (size_t)value : 0;
    return fits;
}

// An integer gives its magnitude, in either order.
static Bytes bytes_of(Drawer *drawer, Constant constant) {
    if (constant.atom) {
        return constant_kind(constant) == CONSTANT_ATOM ? (Bytes){0}
                                                        : atom_decode(drawer->arena, constant.atom);
    }
    size_t length = 0;
    uint8_t *items = NEW_ARRAY(drawer->arena, uint8_t, integer_bits(constant.integer) / 8 + 1);
    mpz_export(items, &length, draw_below(drawer, 2) ? 1 : -1, 1, 0, 0,
               integer_view(constant.integer, &(IntegerView){0}));
    return (Bytes){items, length ? length : 1};
}

static Constant guess_integer(Drawer *drawer, Constant own, Constant target) {
    Bytes bytes = target.atom ? bytes_of(drawer, target) : (Bytes){0};
    if (draw_below(drawer, 3) == 0 || bytes.length == 0) {
        return target.atom || draw_below(drawer, 2) ? draw_neighbour(drawer, own) : target;
    }
    if (draw_below(drawer, 2)) {
        return (Constant){.integer = integer_small(draw_below(drawer, 2) ? (int32_t)bytes.length
                                                                         : bytes.items[0])};
    }
    mpz_t number;
    mpz_init(number);
    mpz_import(number, bytes.length, draw_below(drawer, 2) ? 1 : -1, 1, 0, 0, bytes.items);
    integer_take_mpz(drawer->arena, number, WIDEST_INTEGER, &own.integer);
    return own;
}

// The target as a length, as the whole, as what is left beside another operand, or as a piece at
// the place that another operand gives.
static Bytes guess_bytes(Drawer *drawer, Bytes own, Constant other, Constant target) {
    size_t size = 0, roll = draw_below(drawer, 5);
    if (roll == 0 && as_size(target, &size)) {
        return draw_bytes(drawer, own, size);
    }
    Bytes wanted = bytes_of(drawer, target);
    if (roll == 1 && other.atom) {
        size_t cut = bytes_of(drawer, other).length;
        cut = cut < wanted.length ? cut : wanted.length;
        return (Bytes){wanted.items + (draw_below(drawer, 2) ? cut : 0), wanted.length - cut};
    }
    if (roll <= 2) {
        return wanted;
    }
    size_t start = roll == 3 && as_size(other, &size) ? size : 0;
    size_t length = start + wanted.length;
    Bytes whole = draw_bytes(drawer, own, length > own.length ? length : own.length);
    if (wanted.length > 0) {
        memcpy((uint8_t *)whole.items + start, wanted.items, wanted.length);
    }
    return whole;
}

// Nothing is known of a row but its function, so this guesses an operand and checks it.
static bool undo_row(Drawer *drawer, const Provenance *provenance, size_t index, Constant *target) {
    const Primitive *row = provenance->row;
    Constant operands[PRIMITIVE_MAX_ARITY] = {0}, result;
    for (size_t i = 0; i < row->arity; i++) {
        operands[i] = test_value_constant(provenance->operands[i]);
    }
    Constant own = operands[index];
    ConstantKind kind = constant_kind(own);
    for (int i = 0; i < GUESSES; i++) {
        if (i == 0 && row->arity == 2 && constant_kind(operands[1 - index]) == kind) {
            operands[index] = operands[1 - index]; // in case the row compares them
        } else if (kind == CONSTANT_INTEGER) {
            operands[index] = guess_integer(drawer, own, *target);
        } else if (kind == CONSTANT_ATOM || i % 6 == 5) {
            operands[index] = draw_neighbour(drawer, own);
        } else {
            Bytes bytes = guess_bytes(drawer, bytes_of(drawer, own),
                                      operands[draw_below(drawer, row->arity)], *target);
            operands[index] = constant_of_bytes(drawer, kind, bytes);
        }
        if (primitive_apply(drawer->arena, row, operands, WIDEST_INTEGER, &result) ==
                PRIMITIVE_DONE &&
            constants_equal(result, *target)) {
            *target = operands[index];
            return true;
        }
    }
    return false;
}

static size_t draw_operand(Drawer *drawer, const TestValue *value) {
    const Provenance *provenance = value->provenance;
    size_t index = 0, count = 0;
    for (size_t i = 0; i < provenance->row->arity; i++) {
        const TestValue *operand = provenance->operands[i];
        if (operand->provenance && operand->count < value->count &&
            draw_below(drawer, ++count) == 0) {
            index = i;
        }
    }
    return index;
}

static bool invert(Drawer *drawer, const TestValue *value, Constant target, LiteralChange *change) {
    while (!value->provenance->literal) {
        const Provenance *provenance = value->provenance;
        size_t index = draw_operand(drawer, value);
        if (provenance->row->is_operator) {
            target.integer = undo_operator(drawer, provenance, index, target.integer);
        } else if (!undo_row(drawer, provenance, index, &target)) {
            return false;
        }
        value = provenance->operands[index];
    }
    *change = (LiteralChange){value->provenance->literal, target};
    return !constants_equal(target, test_value_constant(value)) &&
           domain_has_constant(change->literal->domain, target);
}

LiteralChanges steer_by_inverting(Drawer *drawer, const LoggedComparison *comparison,
                                  Relation relation) {
    LiteralChanges changes = {0};
    int64_t offset = (int64_t)relation - LEVEL;
    offset *=
        relation == FAR_BELOW || relation == FAR_ABOVE ? (int64_t)draw_length(drawer, 1000) : 1;
    for (size_t i = 0, first = draw_below(drawer, 2); i < ATTEMPTS && changes.count == 0; i++) {
        size_t side = (first + i) % 2;
        side = comparison->operands[side]->provenance ? side : 1 - side;
        Constant target = test_value_constant(comparison->operands[1 - side]);
        if (!target.atom) {
            target.integer = integer_plus(drawer->arena, target.integer, side ? -offset : offset);
        } else if (relation != LEVEL) {
            target = draw_neighbour(drawer, target);
        }
        LiteralChange change;
        if (invert(drawer, comparison->operands[side], target, &change)) {
            PUSH(drawer->arena, &changes, change);
        }
    }
    return changes;
}
