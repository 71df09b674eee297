#include "validate/solver/knowledge.h"

// One simplification looks inside this many factors at most, and leaves the others as they are.
enum { FACTORS_TO_OPEN = 24 };

typedef struct {
    Knowledge *knowledge;
    int allowance;
} Simplifier;

// A constant bound on `form`, or NULL.
static const Polynomial *bound(const Knowledge *knowledge, const Polynomial *form, bool upper) {
    return map_get(upper ? &knowledge->ceilings : &knowledge->floors, form);
}

static Truth decide_by_range(const Knowledge *knowledge, const Factor *comparison) {
    const Polynomial *floor = bound(knowledge, comparison->left, false);
    const Polynomial *ceiling = bound(knowledge, comparison->left, true);
    Integer limit = comparison->right->constant;
    if (floor && integer_compare(floor->constant, limit) > 0) {
        return TRUTH_FALSE;
    }
    int order = ceiling ? integer_compare(ceiling->constant, limit) : 1;
    if (comparison->op == OPERATOR_EQUAL) {
        return order < 0 ? TRUTH_FALSE : TRUTH_UNKNOWN;
    }
    return order <= 0 ? TRUTH_TRUE : TRUTH_UNKNOWN;
}

static const Polynomial *simplify_factor(void *data, const Factor *factor);

static const Polynomial *simplify(Simplifier *simplifier, const Polynomial *polynomial) {
    return polynomial_replace(simplifier->knowledge->algebra, polynomial, simplify_factor,
                              simplifier);
}

static const Polynomial *simplify_factor(void *data, const Factor *factor) {
    Simplifier *simplifier = data;
    Knowledge *knowledge = simplifier->knowledge;
    const Polynomial *value = map_get(&knowledge->values, factor);
    Truth truth = factor_compares(factor) ? decide_by_range(knowledge, factor) : TRUTH_UNKNOWN;
    if (truth != TRUTH_UNKNOWN) {
        return polynomial_small(knowledge->algebra, truth == TRUTH_TRUE);
    }
    if ((!value && !factor->left) || simplifier->allowance-- <= 0) {
        return value ? value : factor->alone;
    }
    if (value) {
        return simplify(simplifier, value);
    }
    const Polynomial *left = simplify(simplifier, factor->left);
    const Polynomial *right = simplify(simplifier, factor->right);
    if (left == factor->left && right == factor->right) {
        return factor->alone;
    }
    return simplify(simplifier, factor_rebuild(knowledge->algebra, factor, left, right));
}

const Polynomial *knowledge_simplify(Knowledge *knowledge, const Polynomial *polynomial) {
    return simplify(&(Simplifier){knowledge, FACTORS_TO_OPEN}, polynomial);
}

// A constant, a comparison, or 1 minus a comparison.
static const Polynomial *open_question(Knowledge *knowledge, const Polynomial *condition) {
    const Polynomial *truth = polynomial_truth(knowledge->algebra, condition);
    return knowledge_simplify(knowledge, truth);
}

Truth knowledge_decide(Knowledge *knowledge, const Polynomial *condition) {
    const Polynomial *truth = condition->count ? open_question(knowledge, condition) : condition;
    return truth->count ? TRUTH_UNKNOWN : integer_sign(truth->constant) ? TRUTH_TRUE : TRUTH_FALSE;
}

static bool is_unit_multiple(Summand summand) {
    return summand.monomial->degree == 1 && integer_bits(summand.coefficient) == 1;
}

// Whether no other summand has the factor, or a factor that might hold it.
static bool occurs_once(const Polynomial *form, size_t index) {
    const Factor *factor = form->summands[index].monomial->factors[0];
    bool once = true;
    for (size_t i = 0; i < form->count; i++) {
        const Monomial *monomial = form->summands[i].monomial;
        for (size_t j = 0; i != index && j < monomial->degree; j++) {
            const Factor *other = monomial->factors[j];
            once &= other != factor && (!other->left || other->age < factor->age);
        }
    }
    return once;
}

// Solves `form == value` for the youngest factor that stands alone in it.
static void learn_equation(Knowledge *knowledge, const Polynomial *form, const Polynomial *value) {
    Algebra *algebra = knowledge->algebra;
    journal_put(knowledge->journal, &knowledge->floors, form, value);
    journal_put(knowledge->journal, &knowledge->ceilings, form, value);
    size_t count = form->count;
    while (count &&
           !(is_unit_multiple(form->summands[count - 1]) && occurs_once(form, count - 1))) {
        count--;
    }
    if (count) {
        Summand last = form->summands[count - 1];
        const Factor *factor = last.monomial->factors[0];
        const Polynomial *zero = polynomial_apply(algebra, OPERATOR_SUBTRACT, form, value);
        Operator cancel = integer_sign(last.coefficient) > 0 ? OPERATOR_SUBTRACT : OPERATOR_ADD;
        journal_put(knowledge->journal, &knowledge->values, factor,
                    polynomial_apply(algebra, cancel, factor->alone, zero));
    }
}

static const Polynomial *step(Knowledge *knowledge, const Polynomial *limit, bool down) {
    const Polynomial *one = polynomial_small(knowledge->algebra, 1);
    return polynomial_apply(knowledge->algebra, down ? OPERATOR_SUBTRACT : OPERATOR_ADD, limit,
                            one);
}

static bool is_excluded(Knowledge *knowledge, const Polynomial *form, const Polynomial *value) {
    const Polynomial *equal = polynomial_apply(knowledge->algebra, OPERATOR_EQUAL, form, value);
    const Factor *factor = polynomial_sole_factor(equal);
    return factor && factor->alone == equal &&
           map_get(&knowledge->values, factor) == polynomial_small(knowledge->algebra, 0);
}

static void learn_bound(Knowledge *knowledge, const Polynomial *form, const Polynomial *limit,
                        bool upper) {
    while (limit->count == 0 && is_excluded(knowledge, form, limit)) {
        limit = step(knowledge, limit, upper);
    }
    if (limit == bound(knowledge, form, !upper)) {
        learn_equation(knowledge, form, limit);
    } else if (limit->count == 0) {
        journal_put(knowledge->journal, upper ? &knowledge->ceilings : &knowledge->floors, form,
                    limit);
    }
}

static void learn(Knowledge *knowledge, const Factor *comparison, bool holds) {
    const Polynomial *form = comparison->left, *limit = comparison->right;
    journal_put(knowledge->journal, &knowledge->values, comparison,
                polynomial_small(knowledge->algebra, holds));
    if (comparison->op == OPERATOR_LESS_EQUAL) {
        learn_bound(knowledge, form, holds ? limit : step(knowledge, limit, false), holds);
    } else if (holds) {
        learn_equation(knowledge, form, limit);
    } else if (limit == bound(knowledge, form, true) || limit == bound(knowledge, form, false)) {
        learn_bound(knowledge, form, limit, limit == bound(knowledge, form, true));
    }
}

bool knowledge_assume(Knowledge *knowledge, const Polynomial *condition, bool holds) {
    const Polynomial *truth =
        polynomial_truth(knowledge->algebra, open_question(knowledge, condition));
    if (truth->count == 0) {
        return (integer_sign(truth->constant) != 0) == holds;
    }
    const Factor *comparison = polynomial_sole_factor(truth);
    learn(knowledge, comparison, holds == (truth == comparison->alone));
    // Simplification is cut short, so the same condition need not lead to that comparison again.
    const Polynomial *given = polynomial_truth(knowledge->algebra, condition);
    const Factor *original = polynomial_sole_factor(given);
    if (original != comparison) {
        journal_put(knowledge->journal, &knowledge->values, original,
                    polynomial_small(knowledge->algebra, holds == (given == original->alone)));
    }
    return true;
}
