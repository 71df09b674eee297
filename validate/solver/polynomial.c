#include "validate/solver/polynomial.h"

#include "support/guard.h"

// These keep each operation's cost constant, and so a long sum's cost linear.
enum { MAX_SUMMANDS = 24, MAX_DEGREE = 8, MAX_BITS = 1 << 16 };

// A polynomial under construction. Its first summand is the constant, which has no monomial.
typedef struct {
    size_t count;
    Summand summands[MAX_SUMMANDS + 1];
} Sum;

static Integer intern_integer(Algebra *algebra, Integer value) {
    if (integer_bits(value) < 62) {
        return value;
    }
    IntegerView view;
    mpz_srcptr number = integer_view(value, &view);
    Map *map = &algebra->integers[mpz_sgn(number) < 0];
    size_t bytes = mpz_size(number) * sizeof(mp_limb_t);
    const Integer *known = map_get_bytes(map, mpz_limbs_read(number), bytes);
    if (!known) {
        known = arena_copy(algebra->arena, &value, 1, sizeof value);
        map_put_bytes(algebra->arena, map, mpz_limbs_read(number), bytes, known);
    }
    return *known;
}

static const Polynomial *intern_sum(Algebra *algebra, const Sum *sum) {
    Sum key;
    key.count = 0;
    for (size_t i = 0; i < sum->count; i++) {
        Summand summand = sum->summands[i];
        if (i == 0 || integer_sign(summand.coefficient)) {
            summand.coefficient = intern_integer(algebra, summand.coefficient);
            key.summands[key.count++] = summand;
        }
    }
    size_t bytes = key.count * sizeof(Summand);
    Polynomial *polynomial = map_get_bytes(&algebra->polynomials, key.summands, bytes);
    if (!polynomial) {
        const Summand *copy = arena_copy(algebra->arena, key.summands, key.count, sizeof(Summand));
        polynomial = NEW(algebra->arena, Polynomial);
        *polynomial = (Polynomial){copy->coefficient, key.count - 1, copy + 1};
        map_put_bytes(algebra->arena, &algebra->polynomials, copy, bytes, polynomial);
    }
    return polynomial;
}

static const Monomial *intern_monomial(Algebra *algebra, size_t degree,
                                       const Factor *const *factors) {
    size_t bytes = degree * sizeof *factors;
    Monomial *monomial = map_get_bytes(&algebra->monomials, factors, bytes);
    if (!monomial) {
        monomial = NEW(algebra->arena, Monomial);
        *monomial = (Monomial){algebra->monomials.count, degree,
                               arena_copy(algebra->arena, factors, degree, sizeof *factors)};
        map_put_bytes(algebra->arena, &algebra->monomials, factors, bytes, monomial);
    }
    return monomial;
}

static const Polynomial *intern_factor(Algebra *algebra, Factor model) {
    uintptr_t key[] = {model.unknown, model.op, model.is_opaque, (uintptr_t)model.left,
                       (uintptr_t)model.right};
    Factor *factor = map_get_bytes(&algebra->factors, key, sizeof key);
    if (!factor) {
        factor = arena_copy(algebra->arena, &model, 1, sizeof model);
        factor->age = algebra->factors.count;
        const Monomial *monomial = intern_monomial(algebra, 1, &(const Factor *){factor});
        factor->alone = intern_sum(algebra, &(Sum){2, {[1] = {integer_small(1), monomial}}});
        map_put_bytes(algebra->arena, &algebra->factors, key, sizeof key, factor);
    }
    return factor->alone;
}

static const Polynomial *kept_whole(Algebra *algebra, Operator op, const Polynomial *left,
                                    const Polynomial *right) {
    return intern_factor(algebra, (Factor){.op = op, .left = left, .right = right});
}

const Polynomial *polynomial_constant(Algebra *algebra, Integer value) {
    Sum sum;
    sum.count = 1;
    sum.summands[0] = (Summand){value, NULL};
    return intern_sum(algebra, &sum);
}

const Polynomial *polynomial_small(Algebra *algebra, int32_t value) {
    return polynomial_constant(algebra, integer_small(value));
}

const Polynomial *polynomial_unknown(Algebra *algebra, size_t number) {
    return intern_factor(algebra, (Factor){.unknown = number});
}

const Factor *polynomial_sole_factor(const Polynomial *polynomial) {
    bool sole = polynomial->count == 1 && polynomial->summands->monomial->degree == 1;
    return sole ? polynomial->summands->monomial->factors[0] : NULL;
}

bool factor_compares(const Factor *factor) {
    return factor->left && !factor->is_opaque && operator_compares(factor->op);
}

static bool compute(Algebra *algebra, Operator op, Integer a, Integer b, Integer *result) {
    algebra->work += 1 + (integer_bits(a) + integer_bits(b)) / 64;
    return integer_apply(algebra->arena, op, a, b, MAX_BITS, result) == ARITHMETIC_DONE;
}

// The constant is summand 0.
static Summand summand_at(const Polynomial *polynomial, size_t index) {
    return index ? polynomial->summands[index - 1] : (Summand){polynomial->constant, NULL};
}

static bool add_summand(Algebra *algebra, Sum *sum, Operator op, Summand summand) {
    size_t at = summand.monomial ? sum->count : 0;
    while (at > 1 && sum->summands[at - 1].monomial->age >= summand.monomial->age) {
        at--;
    }
    if (at == sum->count || sum->summands[at].monomial != summand.monomial) {
        if (sum->count == LENGTH(sum->summands)) {
            return false;
        }
        for (size_t i = sum->count++; i > at; i--) {
            sum->summands[i] = sum->summands[i - 1];
        }
        sum->summands[at] = (Summand){.monomial = summand.monomial};
    }
    Integer *coefficient = &sum->summands[at].coefficient;
    return compute(algebra, op, *coefficient, summand.coefficient, coefficient);
}

static const Polynomial *add(Algebra *algebra, Operator op, const Polynomial *left,
                             const Polynomial *right) {
    Sum sum;
    for (sum.count = 0; sum.count <= left->count; sum.count++) {
        sum.summands[sum.count] = summand_at(left, sum.count);
    }
    algebra->work += left->count;
    for (size_t i = 0; i <= right->count; i++) {
        if (!add_summand(algebra, &sum, op, summand_at(right, i))) {
            return NULL;
        }
    }
    return intern_sum(algebra, &sum);
}

static bool multiply_summands(Algebra *algebra, Summand a, Summand b, Summand *product) {
    const Monomial *first = a.monomial, *second = b.monomial;
    product->monomial = first ? first : second;
    if (first && second) {
        if (first->degree + second->degree > MAX_DEGREE) {
            return false;
        }
        const Factor *factors[MAX_DEGREE];
        for (size_t i = 0, j = 0; i + j < first->degree + second->degree;) {
            bool from_first =
                j == second->degree ||
                (i < first->degree && first->factors[i]->age < second->factors[j]->age);
            size_t at = i + j;
            factors[at] = from_first ? first->factors[i++] : second->factors[j++];
        }
        product->monomial = intern_monomial(algebra, first->degree + second->degree, factors);
    }
    return compute(algebra, OPERATOR_MULTIPLY, a.coefficient, b.coefficient, &product->coefficient);
}

static const Polynomial *multiply(Algebra *algebra, const Polynomial *left,
                                  const Polynomial *right) {
    Sum sum = {.count = 1};
    for (size_t i = !integer_sign(left->constant); i <= left->count; i++) {
        for (size_t j = !integer_sign(right->constant); j <= right->count; j++) {
            Summand product;
            if (!multiply_summands(algebra, summand_at(left, i), summand_at(right, j), &product) ||
                !add_summand(algebra, &sum, OPERATOR_ADD, product)) {
                return NULL;
            }
        }
    }
    return intern_sum(algebra, &sum);
}

// The quotient by a constant, if that divides the constant part and every coefficient.
static const Polynomial *divide_exactly(Algebra *algebra, const Polynomial *polynomial,
                                        Integer divisor) {
    Sum sum;
    for (sum.count = 0; sum.count <= polynomial->count; sum.count++) {
        Summand summand = summand_at(polynomial, sum.count);
        Integer rest;
        if (!compute(algebra, OPERATOR_REMAINDER, summand.coefficient, divisor, &rest) ||
            integer_sign(rest) ||
            !compute(algebra, OPERATOR_DIVIDE, summand.coefficient, divisor,
                     &summand.coefficient)) {
            return NULL;
        }
        sum.summands[sum.count] = summand;
    }
    return intern_sum(algebra, &sum);
}

static const Polynomial *divide(Algebra *algebra, Operator op, const Polynomial *left,
                                const Polynomial *right) {
    const Polynomial *zero = polynomial_small(algebra, 0);
    if (left == zero || right == zero || (op == OPERATOR_REMAINDER && left == right)) {
        return zero;
    }
    const Polynomial *exact = right->count ? NULL : divide_exactly(algebra, left, right->constant);
    return exact && op == OPERATOR_REMAINDER ? zero : exact;
}

// The greatest common divisor of the coefficients, with the sign of the first.
static Integer content(Algebra *algebra, const Polynomial *polynomial) {
    Integer first = polynomial->summands->coefficient, divisor = first;
    for (size_t i = 1; i < polynomial->count && integer_bits(divisor) > 1; i++) {
        Integer other = polynomial->summands[i].coefficient, rest;
        if (integer_bits(other) > 62) {
            return integer_small(integer_sign(first));
        }
        while (compute(algebra, OPERATOR_REMAINDER, divisor, other, &rest)) {
            divisor = other;
            other = rest;
        }
    }
    bool negate = integer_sign(divisor) != integer_sign(first);
    compute(algebra, OPERATOR_MULTIPLY, divisor, integer_small(negate ? -1 : 1), &divisor);
    return divisor;
}

static const Polynomial *negation(Algebra *algebra, const Polynomial *truth) {
    return add(algebra, OPERATOR_SUBTRACT, polynomial_small(algebra, 1), truth);
}

static bool holds_of_sign(Operator op, int sign) {
    return op == OPERATOR_EQUAL ? sign == 0 : sign <= 0;
}

// `p op 0` for p = a * c + b, where c is a comparison and so has two values to try.
static const Polynomial *compare_truth(Algebra *algebra, Operator op, const Polynomial *p) {
    Integer at_one;
    if (!compute(algebra, OPERATOR_ADD, p->summands->coefficient, p->constant, &at_one)) {
        return NULL;
    }
    bool if_true = holds_of_sign(op, integer_sign(at_one));
    if (if_true == holds_of_sign(op, integer_sign(p->constant))) {
        return polynomial_small(algebra, if_true);
    }
    const Polynomial *truth = polynomial_sole_factor(p)->alone;
    return if_true ? truth : negation(algebra, truth);
}

// `p op 0`, where op is == or <=. With p = g * form + b, it turns at form = -b / g.
static const Polynomial *compare_with_zero(Algebra *algebra, Operator op, const Polynomial *p) {
    if (p->count == 0) {
        return polynomial_small(algebra, holds_of_sign(op, integer_sign(p->constant)));
    }
    const Factor *sole = polynomial_sole_factor(p);
    if (sole && factor_compares(sole)) {
        return compare_truth(algebra, op, p);
    }
    Integer g = content(algebra, p), minus_b, turn, rest;
    const Polynomial *form = divide_exactly(algebra, &(Polynomial){{0}, p->count, p->summands}, g);
    if (!form || !compute(algebra, OPERATOR_SUBTRACT, integer_small(0), p->constant, &minus_b) ||
        !compute(algebra, OPERATOR_DIVIDE, minus_b, g, &turn) ||
        !compute(algebra, OPERATOR_REMAINDER, minus_b, g, &rest)) {
        return NULL;
    }
    if (op == OPERATOR_EQUAL) {
        return integer_sign(rest)
                   ? polynomial_small(algebra, 0)
                   : kept_whole(algebra, op, form, polynomial_constant(algebra, turn));
    }
    // For g > 0 it is form <= floor(-b / g); for g < 0, the negation of form <= ceil(-b / g) - 1.
    bool rising = integer_sign(g) > 0;
    bool step_down = rising ? integer_sign(rest) < 0 : integer_sign(rest) >= 0;
    if (!compute(algebra, OPERATOR_SUBTRACT, turn, integer_small(step_down), &turn)) {
        return NULL;
    }
    const Polynomial *below = kept_whole(algebra, op, form, polynomial_constant(algebra, turn));
    return rising ? below : negation(algebra, below);
}

// `left op right`, where op is == or <=.
static const Polynomial *compare(Algebra *algebra, Operator op, const Polynomial *left,
                                 const Polynomial *right) {
    const Polynomial *difference = polynomial_apply(algebra, OPERATOR_SUBTRACT, left, right);
    const Polynomial *truth = compare_with_zero(algebra, op, difference);
    if (truth) {
        return truth;
    }
    const Polynomial *whole = kept_whole(algebra, OPERATOR_SUBTRACT, left, right);
    return kept_whole(algebra, op, whole, polynomial_small(algebra, 0));
}

// NULL if there is no simpler form than the operation itself.
static const Polynomial *normalize(Algebra *algebra, Operator op, const Polynomial *left,
                                   const Polynomial *right) {
    switch (op) {
    case OPERATOR_ADD:
        return add(algebra, op, left, right);
    case OPERATOR_SUBTRACT:
        return left == right ? polynomial_small(algebra, 0) : add(algebra, op, left, right);
    case OPERATOR_MULTIPLY:
        return multiply(algebra, left, right);
    case OPERATOR_DIVIDE:
    case OPERATOR_REMAINDER:
        return divide(algebra, op, left, right);
    case OPERATOR_EQUAL:
    case OPERATOR_LESS_EQUAL:
        return compare(algebra, op, left, right);
    case OPERATOR_NOT_EQUAL:
        return negation(algebra, compare(algebra, OPERATOR_EQUAL, left, right));
    case OPERATOR_GREATER:
        return negation(algebra, compare(algebra, OPERATOR_LESS_EQUAL, left, right));
    case OPERATOR_LESS:
        return negation(algebra, compare(algebra, OPERATOR_LESS_EQUAL, right, left));
    case OPERATOR_GREATER_EQUAL:
        return compare(algebra, OPERATOR_LESS_EQUAL, right, left);
    }
    UNREACHABLE();
}

const Polynomial *polynomial_apply(Algebra *algebra, Operator op, const Polynomial *left,
                                   const Polynomial *right) {
    Integer value;
    if (left->count + right->count == 0 &&
        compute(algebra, op, left->constant, right->constant, &value)) {
        return polynomial_constant(algebra, value);
    }
    const Polynomial *normal = normalize(algebra, op, left, right);
    return normal ? normal : kept_whole(algebra, op, left, right);
}

const Polynomial *polynomial_opaque(Algebra *algebra, const Polynomial *left,
                                    const Polynomial *right) {
    return intern_factor(algebra, (Factor){.is_opaque = true, .left = left, .right = right});
}

const Polynomial *factor_rebuild(Algebra *algebra, const Factor *factor, const Polynomial *left,
                                 const Polynomial *right) {
    return factor->is_opaque ? polynomial_opaque(algebra, left, right)
                             : polynomial_apply(algebra, factor->op, left, right);
}

const Polynomial *polynomial_truth(Algebra *algebra, const Polynomial *polynomial) {
    return polynomial_apply(algebra, OPERATOR_NOT_EQUAL, polynomial, polynomial_small(algebra, 0));
}

const Polynomial *polynomial_replace(Algebra *algebra, const Polynomial *polynomial,
                                     Replacement *replace, void *data) {
    guard_check_stack();
    const Polynomial *replaced[MAX_SUMMANDS][MAX_DEGREE];
    bool changed = false;
    for (size_t i = 0; i < polynomial->count; i++) {
        const Monomial *monomial = polynomial->summands[i].monomial;
        for (size_t j = 0; j < monomial->degree; j++, algebra->work++) {
            replaced[i][j] = replace(data, monomial->factors[j]);
            if (!replaced[i][j]) {
                return NULL;
            }
            changed |= replaced[i][j] != monomial->factors[j]->alone;
        }
    }
    const Polynomial *sum =
        changed ? polynomial_constant(algebra, polynomial->constant) : polynomial;
    for (size_t i = 0; changed && i < polynomial->count; i++) {
        const Polynomial *product =
            polynomial_constant(algebra, polynomial->summands[i].coefficient);
        for (size_t j = 0; j < polynomial->summands[i].monomial->degree; j++) {
            product = polynomial_apply(algebra, OPERATOR_MULTIPLY, product, replaced[i][j]);
        }
        sum = polynomial_apply(algebra, OPERATOR_ADD, sum, product);
    }
    return sum;
}

static Map *formulas(Algebra *algebra, bool linear) {
    return linear ? &algebra->linear_formulas : &algebra->formulas;
}

// Stands for a monomial that the solver is told nothing about. These are numbered from the top.
static const Formula *abstraction(Algebra *algebra, const Monomial *monomial) {
    return formula_unknown(algebra->arena, SIZE_MAX - monomial->age);
}

static bool is_nonlinear(const Factor *factor) {
    return factor->left && (factor->op == OPERATOR_MULTIPLY ||
                            (operator_divides(factor->op) && factor->right->count));
}

static const Formula *sum_formula(Algebra *algebra, const Polynomial *polynomial, bool linear);

static const Formula *factor_formula(Algebra *algebra, const Factor *factor, bool linear) {
    const Formula *formula = map_get(formulas(algebra, linear), factor);
    if (formula) {
        return formula;
    }
    if (factor->is_opaque || (linear && is_nonlinear(factor))) {
        formula = abstraction(algebra, factor->alone->summands->monomial);
    } else if (factor->left) {
        formula =
            formula_binary(algebra->arena, factor->op, sum_formula(algebra, factor->left, linear),
                           sum_formula(algebra, factor->right, linear));
    } else {
        formula = formula_unknown(algebra->arena, factor->unknown);
    }
    map_put(algebra->arena, formulas(algebra, linear), factor, formula);
    return formula;
}

// A NULL `so_far` is the operator's unit.
static const Formula *extend(Arena *arena, const Formula *so_far, Operator op,
                             const Formula *next) {
    return so_far ? formula_binary(arena, op, so_far, next) : next;
}

static const Formula *summand_formula(Algebra *algebra, Summand summand, bool linear) {
    const Monomial *monomial = summand.monomial;
    bool unit = monomial && integer_equal(summand.coefficient, integer_small(1));
    const Formula *product = unit ? NULL : formula_constant(algebra->arena, summand.coefficient);
    if (linear && monomial && monomial->degree > 1) {
        return extend(algebra->arena, product, OPERATOR_MULTIPLY, abstraction(algebra, monomial));
    }
    for (size_t i = 0; monomial && i < monomial->degree; i++) {
        const Formula *factor = factor_formula(algebra, monomial->factors[i], linear);
        product = extend(algebra->arena, product, OPERATOR_MULTIPLY, factor);
    }
    return product;
}

static const Formula *sum_formula(Algebra *algebra, const Polynomial *polynomial, bool linear) {
    guard_check_stack();
    const Formula *sum = map_get(formulas(algebra, linear), polynomial);
    if (sum) {
        return sum;
    }
    size_t first = polynomial->count && !integer_sign(polynomial->constant);
    for (size_t i = first; i <= polynomial->count; i++) {
        sum = extend(algebra->arena, sum, OPERATOR_ADD,
                     summand_formula(algebra, summand_at(polynomial, i), linear));
    }
    map_put(algebra->arena, formulas(algebra, linear), polynomial, sum);
    return sum;
}

const Formula *polynomial_formula(Algebra *algebra, const Polynomial *polynomial) {
    return sum_formula(algebra, polynomial, false);
}

const Formula *polynomial_linear_formula(Algebra *algebra, const Polynomial *polynomial) {
    return sum_formula(algebra, polynomial, true);
}
