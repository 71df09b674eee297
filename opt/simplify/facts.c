// What a test that was passed, or an operation that did not fail, tells about a value. A fact is a
// statement, and holds until that statement is closed. In code that cannot be reached, facts may
// contradict each other; the first one stands.
#include "opt/simplify/simplifier.h"

#define ATOM_SHAPE ((Shape){.kind = SHAPE_ATOM})

enum { MOST_EXCLUDED = 16 };

Truth fact_shape(const Operand *value, Shape shape) {
    if (!value->known.has_shape) {
        return TRUTH_UNKNOWN;
    }
    ShapeKind kind = value->known.shape.kind;
    if (shape.kind == SHAPE_NAMED_ATOM && kind == SHAPE_ATOM) {
        return TRUTH_UNKNOWN;
    }
    if (shape.kind == SHAPE_ATOM && kind == SHAPE_NAMED_ATOM) {
        return TRUTH_TRUE;
    }
    return shape_equal(value->known.shape, shape) ? TRUTH_TRUE : TRUTH_FALSE;
}

Truth fact_test(const Operand *value, Shape shape) {
    Truth truth = fact_shape(value, shape);
    for (const Chain *link = value->known.excluded; link && !truth; link = link->previous) {
        truth = shape_equal(*(const Shape *)link->key, shape) ? TRUTH_FALSE : TRUTH_UNKNOWN;
    }
    return truth;
}

static bool has_shape(const Operand *value, Shape shape) {
    return fact_shape(value, shape) == TRUTH_TRUE;
}

static bool operator_cannot_fail(Operator op, const Operand *a, const Operand *b) {
    if (has_shape(a, INTEGER_SHAPE) && has_shape(b, INTEGER_SHAPE)) {
        return !operator_divides(op) || b->known.truth == TRUTH_TRUE;
    }
    return operator_takes_atoms(op) && has_shape(a, ATOM_SHAPE) && has_shape(b, ATOM_SHAPE);
}

bool fact_cannot_fail(const Primitive *row, Operand *const *operands) {
    if (row->is_operator) {
        return operator_cannot_fail(row->op, operands[0], operands[1]);
    }
    bool fit = primitive_is_total(row);
    for (size_t i = 0; fit && i < row->arity; i++) {
        fit = has_shape(operands[i], shape_of_kind(row->operands[i]));
    }
    return fit;
}

static OperandFacts *save_facts(Simplifier *s, Operand *value) {
    const OperandFacts *before = arena_copy(s->scratch, &value->known, 1, sizeof value->known);
    residual_emit(s, (Statement){.kind = STATEMENT_FACT,
                                 .is_pure = true,
                                 .count = 1,
                                 .operands = &value,
                                 .before = before});
    return &value->known;
}

void fact_learn_shape(Simplifier *s, Operand *value, Shape shape) {
    if (fact_shape(value, shape) == TRUTH_UNKNOWN) {
        OperandFacts *known = save_facts(s, value);
        known->has_shape = true;
        known->shape = shape;
    }
}

void fact_learn_items(Simplifier *s, Operand *value, Operand **items) {
    save_facts(s, value)->items = items;
}

void fact_learn_truth(Simplifier *s, Operand *value, bool holds) {
    if (value->kind != OPERAND_UNKNOWN || value->known.truth != TRUTH_UNKNOWN) {
        return;
    }
    save_facts(s, value)->truth = holds ? TRUTH_TRUE : TRUTH_FALSE;
    Operand *subject = value->test.subject;
    if (subject && holds) {
        fact_learn_shape(s, subject, *value->test.shape);
    } else if (subject && chain_length(subject->known.excluded) < MOST_EXCLUDED) {
        OperandFacts *known = save_facts(s, subject);
        known->excluded = chain_push(s->scratch, known->excluded, value->test.shape, NULL);
    }
}

static void learn_of_operator(Simplifier *s, Operator op, Operand *a, Operand *b) {
    bool has_integer = has_shape(a, INTEGER_SHAPE) || has_shape(b, INTEGER_SHAPE);
    bool has_atom = has_shape(a, ATOM_SHAPE) || has_shape(b, ATOM_SHAPE);
    bool on_atoms = operator_takes_atoms(op) && !has_integer;
    if (on_atoms && !has_atom) {
        return;
    }
    fact_learn_shape(s, a, on_atoms ? ATOM_SHAPE : INTEGER_SHAPE);
    fact_learn_shape(s, b, on_atoms ? ATOM_SHAPE : INTEGER_SHAPE);
    if (operator_divides(op)) {
        fact_learn_truth(s, b, true);
    }
}

void fact_learn_success(Simplifier *s, const Primitive *row, Operand *const *operands) {
    if (row->is_operator) {
        learn_of_operator(s, row->op, operands[0], operands[1]);
        return;
    }
    for (size_t i = 0; i < row->arity; i++) {
        fact_learn_shape(s, operands[i], shape_of_kind(row->operands[i]));
    }
}
