#include "validate/proof/induction/shape.h"

#include "support/guard.h"

static const Symbolic *expand(Facts *facts, Map *done, const Symbolic *value) {
    guard_check_stack();
    SymbolicStore *values = facts->values;
    values_spend(values, 1);
    if (value->kind == VALUE_UNKNOWN && value->domain != domain_any()) {
        facts_decide(facts, (Question){.subject = value, .shape = SHAPE_INTEGER});
    }
    value = facts_resolve(facts, value);
    if (value->ground || value->kind == VALUE_UNKNOWN) {
        return value;
    }
    if (value_is_number(value)) {
        return value_number(values, value->kind,
                            knowledge_simplify(&facts->knowledge, value->number));
    }
    const Symbolic *result = map_get(done, value);
    if (!result) {
        const Symbolic **items = NEW_ARRAY(values->arena, const Symbolic *, value->count);
        for (size_t i = 0; i < value->count; i++) {
            items[i] = expand(facts, done, value->items[i]);
        }
        result = value_rebuild(values, value, items);
        map_put(values->arena, done, value, result);
    }
    return result;
}

const Symbolic *value_expand(Facts *facts, const Symbolic *value) {
    return value ? expand(facts, &(Map){0}, value) : NULL;
}

Outcome outcome_expand(Facts *facts, Outcome outcome) {
    const Symbolic *call = value_expand(facts, outcome.call);
    return (Outcome){call, value_expand(facts, outcome.result)};
}

bool symbolics_have(Symbolics list, const Symbolic *value) {
    bool found = false;
    for (size_t i = 0; !found && i < list.count; i++) {
        found = list.items[i] == value;
    }
    return found;
}

typedef struct {
    SymbolicStore *values;
    Symbolics *unknowns;
    Map seen;
} Collector;

static void collect_unknown(Collector *collector, const Symbolic *unknown) {
    if (!symbolics_have(*collector->unknowns, unknown)) {
        PUSH(collector->values->arena, collector->unknowns, unknown);
    }
}

static const Polynomial *collect_factor(void *data, const Factor *factor) {
    Collector *collector = data;
    SymbolicStore *values = collector->values;
    if (!factor->left) {
        collect_unknown(collector, value_of_factor(values, factor));
    } else if (!map_get(&collector->seen, factor)) {
        map_put(values->arena, &collector->seen, factor, factor);
        polynomial_replace(&values->algebra, factor->left, collect_factor, data);
        polynomial_replace(&values->algebra, factor->right, collect_factor, data);
    }
    return factor->alone;
}

static void collect(Collector *collector, const Symbolic *value) {
    guard_check_stack();
    values_spend(collector->values, 1);
    if (value->kind == VALUE_UNKNOWN) {
        collect_unknown(collector, value);
    } else if (value_is_number(value)) {
        polynomial_replace(&collector->values->algebra, value->number, collect_factor, collector);
    } else if (!value->ground && !map_get(&collector->seen, value)) {
        map_put(collector->values->arena, &collector->seen, value, value);
        for (size_t i = 0; i < value->count; i++) {
            collect(collector, value->items[i]);
        }
    }
}

void add_unknowns(SymbolicStore *values, Symbolics *unknowns, const Symbolic *value) {
    if (value) {
        collect(&(Collector){values, unknowns, {0}}, value);
    }
}

static bool mentions(SymbolicStore *values, const Symbolic *value, Symbolics variables,
                     bool among) {
    Symbolics unknowns = {0};
    add_unknowns(values, &unknowns, value);
    bool found = false;
    for (size_t i = 0; !found && i < unknowns.count; i++) {
        found = symbolics_have(variables, unknowns.items[i]) == among;
    }
    return found;
}

bool value_mentions(SymbolicStore *values, const Symbolic *value, Symbolics variables) {
    return variables.count && mentions(values, value, variables, true);
}

bool value_only_mentions(SymbolicStore *values, const Symbolic *value, Symbolics variables) {
    return !mentions(values, value, variables, false);
}

bool value_is_variable(const Symbolic *value) {
    const Factor *factor = value_is_number(value) ? polynomial_sole_factor(value->number) : NULL;
    return value->kind == VALUE_UNKNOWN ||
           (factor && !factor->left && factor->alone == value->number);
}

bool bind_variables(Facts *facts, Symbolics variables, const Symbolic *pattern,
                    const Symbolic *value, Valuation *valuation) {
    guard_check_stack();
    if (!pattern || !value) {
        return pattern == value;
    }
    values_spend(facts->values, 1);
    bool variable = value_is_variable(pattern) && symbolics_have(variables, pattern);
    if (pattern->kind != VALUE_UNKNOWN) {
        value = facts_resolve_like(facts, value, pattern);
        if (value->kind != pattern->kind) {
            return false;
        }
    }
    if (variable && !valuation_get(valuation, pattern)) {
        valuation_put(facts->values, valuation, pattern, value);
    }
    if (pattern->kind == VALUE_UNKNOWN || value_is_number(pattern)) {
        return true;
    }
    bool fits = value_same_constructor(pattern, value) && !values_exhausted(facts->values);
    for (size_t i = 0; fits && !pattern->ground && i < pattern->count; i++) {
        fits = bind_variables(facts, variables, pattern->items[i], value->items[i], valuation);
    }
    return fits;
}

const Symbolic *value_fresh_copy(SymbolicStore *values, Symbolics variables,
                                 const Symbolic *pattern) {
    Valuation fresh = {0};
    for (size_t i = 0; i < variables.count; i++) {
        valuation_put(values, &fresh, variables.items[i],
                      fresh_like(values, variables.items[i], domain_any()));
    }
    return substitute(values, &fresh, pattern);
}

Valuation valuation_copy(SymbolicStore *values, Symbolics variables, const Valuation *valuation) {
    Valuation copy = {0};
    for (size_t i = 0; i < variables.count; i++) {
        const Symbolic *value = valuation_get(valuation, variables.items[i]);
        if (value) {
            valuation_put(values, &copy, variables.items[i], value);
        }
    }
    values_spend(values, variables.count);
    return copy;
}

Symbolics symbolics_join(Arena *arena, Symbolics first, Symbolics second) {
    Symbolics both = {0};
    for (size_t i = 0; i < first.count + second.count; i++) {
        PUSH(arena, &both, i < first.count ? first.items[i] : second.items[i - first.count]);
    }
    return both;
}

Assertion assertion_copy(Arena *arena, const Assertion *assertion) {
    Assertion copy = {.variables = symbolics_join(arena, assertion->variables, (Symbolics){0})};
    for (size_t i = 0; i < assertion->outcomes.count; i++) {
        PUSH(arena, &copy.outcomes, assertion->outcomes.items[i]);
    }
    for (size_t i = 0; i < assertion->equations.count; i++) {
        PUSH(arena, &copy.equations, assertion->equations.items[i]);
    }
    return copy;
}

const Symbolic *integer_value(SymbolicStore *values, int32_t value) {
    return value_number(values, VALUE_INTEGER, polynomial_small(&values->algebra, value));
}

const Symbolic *integer_operation(SymbolicStore *values, Operator op, const Symbolic *left,
                                  const Symbolic *right) {
    return value_number(values, VALUE_INTEGER,
                        polynomial_apply(&values->algebra, op, left->number, right->number));
}

Equation condition_equation(SymbolicStore *values, Operator op, const Symbolic *left,
                            const Symbolic *right) {
    const Symbolic *comparison = integer_operation(values, op, left, right);
    return (Equation){comparison, integer_value(values, 1)};
}
