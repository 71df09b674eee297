// Primitives. The operators compute polynomials, and any other row is an unknown function with the
// kinds and the failure that its row gives it.
#include "support/guard.h"
#include "validate/merging/application.h"
#include "validate/merging/bytes.h"
#include "validate/merging/evaluate.h"
#include "validate/merging/path.h"
#include "validate/merging/relation.h"

// Operands are taken case by case, as long as there are no more cases than this.
enum { MOST_CASES = 8, MOST_FOLDED_BITS = 1 << 20 };

static const Domain ATOMS = DOMAIN(ALTERNATIVE_OF_ATOMS(CONSTANT_ATOM));

static const Domain *domain_of_kind(ConstantKind kind) {
    switch (kind) {
    case CONSTANT_INTEGER:
        return &DOMAIN_INTEGERS;
    case CONSTANT_ATOM:
        return &ATOMS;
    case CONSTANT_BYTES:
        return &DOMAIN_BYTES;
    case CONSTANT_STRING:
        return &DOMAIN_STRINGS;
    }
    UNREACHABLE();
}

const Expression *expression_truth(Merger *merger, Bdd condition) {
    const Expression *one = expression_number(merger, polynomial_small(&merger->algebra, 1));
    const Expression *zero = expression_number(merger, polynomial_small(&merger->algebra, 0));
    return expression_if(merger, path_simplify(merger, condition), one, zero);
}

static GuardedCases cases_of_kind(Merger *merger, const Expression *value, ConstantKind kind) {
    bool is_integer = kind == CONSTANT_INTEGER;
    GuardedCases cases =
        expression_select(merger, value, (Shape){.kind = is_integer ? SHAPE_INTEGER : SHAPE_ATOM});
    size_t count = cases.count;
    cases.count = is_integer ? count : 0;
    for (size_t i = 0; !is_integer && i < count; i++) {
        Guarded next = cases.items[i];
        cases_add(merger, &cases,
                  condition_and(merger, next.guard, atom_has_kind(merger, next.value, kind)),
                  next.value);
    }
    return cases;
}

// A sum of n choices has 2^n cases. So a number with many becomes one unknown, the same each time.
static GuardedCases few_numbers(Merger *merger, const Expression *value) {
    static const char IDENTITY = 0;
    GuardedCases cases = cases_of_kind(merger, value, CONSTANT_INTEGER);
    if (cases.count <= MOST_CASES) {
        return cases;
    }
    Guarded whole = cases_merge(merger, cases);
    Applications earlier = applications_in_scope(merger, &IDENTITY);
    PartialOutcome name = {merger->yes, merger->no, {0}};
    for (size_t i = 0; i < earlier.count && name.rest != merger->no; i++) {
        Bdd same = expressions_identical(merger, whole.value, earlier.items[i]->arguments);
        if (path_simplify(merger, same) == merger->yes) {
            application_reuse(merger, &name, merger->yes, earlier.items[i]->outcome);
        }
    }
    const Domain *integers = &DOMAIN_INTEGERS;
    Guarded outcome =
        application_finish(merger, name, (Application){&IDENTITY, .arguments = whole.value},
                           (ResultDomains){1, &integers, false});
    cases.items[0] = (Guarded){whole.guard, outcome.value->parts[0]};
    cases.count = 1;
    return cases;
}

static Guarded compute(Merger *merger, Operator op, const Expression *a, const Expression *b) {
    if (a->kind != EXPRESSION_NUMBER) {
        Bdd equal = atoms_equal(merger, a, b);
        return (Guarded){
            merger->yes,
            expression_truth(merger, op == OPERATOR_EQUAL ? equal : condition_not(merger, equal))};
    }
    const Polynomial *result = polynomial_apply(&merger->algebra, op, a->polynomial, b->polynomial);
    return (Guarded){
        operator_divides(op) ? polynomial_condition(merger, b->polynomial) : merger->yes,
        operator_compares(op) ? expression_truth(merger, polynomial_condition(merger, result))
                              : expression_number(merger, result)};
}

static void compute_cases(Merger *merger, Operator op, GuardedCases a, GuardedCases b,
                          GuardedCases *results) {
    for (size_t i = 0; i < a.count; i++) {
        for (size_t j = 0; j < b.count; j++) {
            Bdd both = condition_and(merger, a.items[i].guard, b.items[j].guard);
            if (path_simplify(merger, both) != merger->no) {
                Guarded result = compute(merger, op, a.items[i].value, b.items[j].value);
                cases_add(merger, results, condition_and(merger, both, result.guard), result.value);
            }
        }
    }
}

static Guarded apply_operator(Merger *merger, Operator op, const Expression *const *operands) {
    GuardedCases results = {0};
    GuardedCases left = few_numbers(merger, operands[0]);
    compute_cases(merger, op, left, few_numbers(merger, operands[1]), &results);
    if (operator_takes_atoms(op)) {
        left = cases_of_kind(merger, operands[0], CONSTANT_ATOM);
        compute_cases(merger, op, left, cases_of_kind(merger, operands[1], CONSTANT_ATOM),
                      &results);
    }
    return cases_merge(merger, results);
}

// The operands have the row's kinds.
static Guarded apply_row(Merger *merger, const Primitive *row, const Expression *const *operands) {
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    bool are_constant = true;
    for (size_t i = 0; i < row->arity; i++) {
        are_constant &= expression_as_constant(operands[i], &constants[i]);
    }
    if (are_constant) {
        size_t bytes = arena_bytes(merger->arena);
        PrimitiveStatus status =
            primitive_apply(merger->arena, row, constants, MOST_FOLDED_BITS, &result);
        merger_charge(merger, (arena_bytes(merger->arena) - bytes) / 64);
        if (status == PRIMITIVE_DONE) {
            return (Guarded){merger->yes, expression_constant(merger, result)};
        }
        if (status == PRIMITIVE_FAILED) {
            return (Guarded){merger->no, NULL};
        }
    }
    const Expression *known = merger->is_thorough ? bytes_cancel(merger, row, operands) : NULL;
    if (known) {
        return (Guarded){merger->yes, known};
    }
    const Domain *domain = domain_of_kind(row->result);
    Application application = {row, .arguments = expression_tuple(merger, row->arity, operands)};
    Guarded outcome =
        application_make(merger, application, (ResultDomains){1, &domain, row->failure != NULL});
    outcome.value = outcome.value ? outcome.value->parts[0] : NULL;
    if (outcome.value && merger->is_thorough) {
        Bdd returns = bytes_learn(merger, row, operands, outcome.value);
        outcome.guard = condition_or(merger, returns, outcome.guard);
    }
    return outcome;
}

static Guarded apply_to_cases(Merger *merger, const Primitive *row, const GuardedCases *cases,
                              const Expression **operands, size_t filled) {
    if (filled == row->arity) {
        return apply_row(merger, row, operands);
    }
    GuardedCases results = {0};
    for (size_t i = 0; i < cases[filled].count; i++) {
        operands[filled] = cases[filled].items[i].value;
        Guarded result = apply_to_cases(merger, row, cases, operands, filled + 1);
        cases_add(merger, &results,
                  condition_and(merger, cases[filled].items[i].guard, result.guard), result.value);
    }
    return cases_merge(merger, results);
}

static Guarded test_kind(Merger *merger, const Expression *atom, ConstantKind kind) {
    Bdd holds = cases_guard(merger, cases_of_kind(merger, atom, kind));
    return (Guarded){cases_guard(merger, cases_of_kind(merger, atom, CONSTANT_ATOM)),
                     expression_truth(merger, holds)};
}

Guarded merger_operate(Merger *merger, const Primitive *row, const Expression *const *operands) {
    if (row->is_operator) {
        return apply_operator(merger, row->op, operands);
    }
    if (row == merger->is_bytes || row == merger->is_string) {
        return test_kind(merger, operands[0],
                         row == merger->is_bytes ? CONSTANT_BYTES : CONSTANT_STRING);
    }
    GuardedCases cases[PRIMITIVE_MAX_ARITY];
    size_t combinations = 1;
    for (size_t i = 0; i < row->arity; i++) {
        cases[i] = cases_of_kind(merger, operands[i], row->operands[i]);
        if (combinations * cases[i].count > MOST_CASES) {
            cases[i].items[0] = cases_merge(merger, cases[i]);
            cases[i].count = 1;
        }
        combinations *= cases[i].count;
    }
    const Expression *chosen[PRIMITIVE_MAX_ARITY];
    return apply_to_cases(merger, row, cases, chosen, 0);
}
