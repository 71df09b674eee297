#include "validate/proof/induction/conjecture.h"

#include "support/guard.h"

static const void *variable_key(const Symbolic *variable) {
    return value_is_number(variable) ? (const void *)variable->number : variable;
}

const Symbolic *valuation_get(const Valuation *valuation, const Symbolic *variable) {
    return map_get(&valuation->values, variable_key(variable));
}

void valuation_put(SymbolicStore *values, Valuation *valuation, const Symbolic *variable,
                   const Symbolic *value) {
    map_put(values->arena, &valuation->values, variable_key(variable), value);
}

typedef struct {
    SymbolicStore *values;
    const Valuation *valuation;
    Map done; // from a value or a factor to what it became
} Substitution;

static const Polynomial *substitute_factor(void *data, const Factor *factor) {
    Substitution *substitution = data;
    if (!factor->left) {
        const Symbolic *value = map_get(&substitution->valuation->values, factor->alone);
        return value ? value->number : factor->alone;
    }
    const Polynomial *result = map_get(&substitution->done, factor);
    if (!result) {
        Algebra *algebra = &substitution->values->algebra;
        const Polynomial *left = polynomial_replace(algebra, factor->left, substitute_factor, data);
        result =
            factor_rebuild(algebra, factor, left,
                           polynomial_replace(algebra, factor->right, substitute_factor, data));
        map_put(algebra->arena, &substitution->done, factor, result);
    }
    return result;
}

static const Symbolic *substitute_value(Substitution *substitution, const Symbolic *value) {
    guard_check_stack();
    SymbolicStore *values = substitution->values;
    values_spend(values, 1);
    if (value->ground) {
        return value;
    }
    if (value->kind == VALUE_UNKNOWN) {
        const Symbolic *image = valuation_get(substitution->valuation, value);
        return image ? image : value;
    }
    if (value_is_number(value)) {
        return value_number(
            values, value->kind,
            polynomial_replace(&values->algebra, value->number, substitute_factor, substitution));
    }
    const Symbolic *result = map_get(&substitution->done, value);
    if (!result) {
        const Symbolic **items = NEW_ARRAY(values->arena, const Symbolic *, value->count);
        for (size_t i = 0; i < value->count; i++) {
            items[i] = substitute_value(substitution, value->items[i]);
        }
        result = value_rebuild(values, value, items);
        map_put(values->arena, &substitution->done, value, result);
    }
    return result;
}

const Symbolic *substitute(SymbolicStore *values, const Valuation *valuation,
                           const Symbolic *value) {
    return value ? substitute_value(&(Substitution){values, valuation, {0}}, value) : NULL;
}

Outcome substitute_outcome(SymbolicStore *values, const Valuation *valuation, Outcome outcome) {
    const Symbolic *call = substitute(values, valuation, outcome.call);
    return (Outcome){call, substitute(values, valuation, outcome.result)};
}

Equation substitute_equation(SymbolicStore *values, const Valuation *valuation, Equation equation) {
    const Symbolic *left = substitute(values, valuation, equation.left);
    return (Equation){left, substitute(values, valuation, equation.right)};
}

const Symbolic *fresh_like(SymbolicStore *values, const Symbolic *model, const Domain *domain) {
    const Symbolic *unknown = value_fresh(values, domain);
    return value_is_number(model) ? value_as_number(values, unknown, model->kind) : unknown;
}

static bool numbers_equal(Facts *facts, const Polynomial *a, const Polynomial *b, bool ask_solver) {
    if (ask_solver) {
        return facts_entail_equal(facts, a, b);
    }
    const Polynomial *equal = polynomial_apply(&facts->values->algebra, OPERATOR_EQUAL, a, b);
    return knowledge_decide(&facts->knowledge, equal) == TRUTH_TRUE;
}

bool values_equal(Facts *facts, const Symbolic *a, const Symbolic *b, bool ask_solver) {
    guard_check_stack();
    if (!a || !b || a == b) {
        return a == b;
    }
    values_spend(facts->values, 1);
    a = facts_resolve_like(facts, a, b);
    b = facts_resolve_like(facts, b, a);
    if (a == b || a->kind != b->kind || (a->ground && b->ground)) {
        return a == b;
    }
    if (value_is_number(a)) {
        return numbers_equal(facts, a->number, b->number, ask_solver);
    }
    bool equal = value_same_constructor(a, b) && !values_exhausted(facts->values);
    for (size_t i = 0; equal && i < a->count; i++) {
        equal = values_equal(facts, a->items[i], b->items[i], ask_solver);
    }
    return equal;
}
