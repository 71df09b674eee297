// Each monomial gives a vector, of its values in the runs. They are taken in order of degree, and
// one that depends on those before it gives an equation; its multiples are then left out (Möller
// and Buchberger's method). The arithmetic is modulo a prime, since a wrong guess costs only time.
#include "validate/proof/induction/guess.h"

#include <stdlib.h>

#include "validate/proof/induction/shape.h"

enum { MOST_DEGREE = 4, MOST_DEGREE_WITH_RESULT = 3, SPARE_RUNS = 3, MOST_COLUMNS = 12 };
enum { MOST_DENOMINATOR = 24, COEFFICIENT_BITS = 32, PRODUCTS_PER_STEP = 16 };

static const uint64_t PRIME = (UINT64_C(1) << 61) - 1;

static uint64_t times(uint64_t a, uint64_t b) {
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    uint64_t sum = (uint64_t)(product >> 61) + ((uint64_t)product & PRIME);
    return sum >= PRIME ? sum - PRIME : sum;
}

static uint64_t inverse(uint64_t a) {
    uint64_t result = 1;
    for (uint64_t power = PRIME - 2; power; power /= 2, a = times(a, a)) {
        result = power % 2 ? times(result, a) : result;
    }
    return result;
}

static uint64_t residue(const Symbolic *integer) {
    IntegerView view;
    return mpz_fdiv_ui(integer_view(integer->number->constant, &view), PRIME);
}

typedef struct {
    uint8_t powers[MOST_COLUMNS];
} Powers;

// A reduced vector: first its value in each run, then its coefficient for each monomial of the
// basis.
typedef struct {
    Powers monomial;
    uint64_t *entries;
    size_t pivot;
} BasisVector;

typedef struct {
    SymbolicStore *values;
    Columns columns;
    size_t runs, distinct;
    uint64_t *residues[MOST_COLUMNS];
    VECTOR(BasisVector) basis;
    VECTOR(Powers) dependent;
    Symbolics found;
} Fitting;

static const Symbolic *monomial_value(const Fitting *fitting, Powers monomial,
                                      int64_t coefficient) {
    SymbolicStore *values = fitting->values;
    const Symbolic *product = value_constant(
        values, (Constant){.integer = integer_from_int64(values->arena, coefficient)});
    for (size_t i = 0; i < fitting->columns.count; i++) {
        for (int j = 0; j < monomial.powers[i]; j++) {
            product = integer_operation(values, OPERATOR_MULTIPLY, product,
                                        fitting->columns.items[i].variable);
        }
    }
    return product;
}

static int64_t centered(uint64_t a) {
    return a > PRIME / 2 ? -(int64_t)(PRIME - a) : (int64_t)a;
}

// What makes all the coefficients small integers, or 0.
static uint64_t common_denominator(const uint64_t *coefficients, size_t count) {
    for (uint64_t denominator = 1; denominator <= MOST_DENOMINATOR; denominator++) {
        size_t i = 0;
        while (i < count &&
               !(llabs(centered(times(coefficients[i], denominator))) >> COEFFICIENT_BITS)) {
            i++;
        }
        if (i == count) {
            return denominator;
        }
    }
    return 0;
}

static int results_in(const Fitting *fitting, Powers monomial) {
    int results = 0;
    for (size_t i = 0; i < fitting->columns.count; i++) {
        results += fitting->columns.items[i].is_result ? monomial.powers[i] : 0;
    }
    return results;
}

static bool is_lone_result(const Fitting *fitting, Powers monomial) {
    int degree = 0;
    for (size_t i = 0; i < fitting->columns.count; i++) {
        degree += monomial.powers[i];
    }
    return degree == 1 && results_in(fitting, monomial);
}

// The runs that differ in a variable of the polynomial, or in any if that is NULL.
static size_t count_distinct(const Fitting *fitting, const Symbolic *polynomial) {
    Symbolics used = {0};
    add_unknowns(fitting->values, &used, polynomial);
    Map seen = {0};
    for (size_t run = 0; run < fitting->runs; run++) {
        uint64_t row[MOST_COLUMNS] = {0};
        for (size_t i = 0; i < fitting->columns.count; i++) {
            bool counts = !polynomial ||
                          value_mentions(fitting->values, fitting->columns.items[i].variable, used);
            row[i] = counts ? fitting->residues[i][run] : 0;
        }
        map_put_bytes(fitting->values->arena, &seen, row, sizeof row, fitting);
    }
    return seen.count;
}

static void add_equation(Fitting *fitting, Powers monomial, const uint64_t *coefficients) {
    SymbolicStore *values = fitting->values;
    uint64_t denominator = common_denominator(coefficients, fitting->basis.count);
    const Symbolic *sum = monomial_value(fitting, monomial, (int64_t)denominator);
    bool has_result = is_lone_result(fitting, monomial);
    for (size_t i = 0; denominator && i < fitting->basis.count; i++) {
        if (coefficients[i]) {
            Powers other = fitting->basis.items[i].monomial;
            int64_t coefficient = centered(times(coefficients[i], denominator));
            sum = integer_operation(values, OPERATOR_ADD, sum,
                                    monomial_value(fitting, other, coefficient));
            has_result |= is_lone_result(fitting, other);
        }
    }
    // Anything fits if its variables took few values.
    if (denominator && has_result &&
        sum->number->count + SPARE_RUNS < count_distinct(fitting, sum)) {
        PUSH(values->arena, &fitting->found, sum);
    }
}

static uint64_t *evaluate(const Fitting *fitting, Powers monomial) {
    uint64_t *entries = NEW_ARRAY(fitting->values->arena, uint64_t, 2 * fitting->runs);
    for (size_t run = 0; run < fitting->runs; run++) {
        entries[run] = 1;
        for (size_t i = 0; i < fitting->columns.count; i++) {
            for (int j = 0; j < monomial.powers[i]; j++) {
                entries[run] = times(entries[run], fitting->residues[i][run]);
            }
        }
    }
    return entries;
}

static void add_monomial(Fitting *fitting, Powers monomial) {
    size_t runs = fitting->runs, width = runs + fitting->basis.count;
    uint64_t *entries = evaluate(fitting, monomial);
    for (size_t i = 0; i < fitting->basis.count; i++) {
        const BasisVector *other = &fitting->basis.items[i];
        uint64_t factor = PRIME - entries[other->pivot];
        for (size_t j = 0; factor != PRIME && j < width; j++) {
            entries[j] = (entries[j] + times(factor, other->entries[j])) % PRIME;
        }
    }
    values_spend(fitting->values, 1 + width * fitting->basis.count / PRODUCTS_PER_STEP);
    size_t pivot = 0;
    while (pivot < runs && !entries[pivot]) {
        pivot++;
    }
    if (pivot == runs) {
        PUSH(fitting->values->arena, &fitting->dependent, monomial);
        add_equation(fitting, monomial, entries + runs);
        return;
    }
    entries[width] = 1;
    uint64_t scale = inverse(entries[pivot]);
    for (size_t j = 0; j <= width; j++) {
        entries[j] = times(entries[j], scale);
    }
    PUSH(fitting->values->arena, &fitting->basis, (BasisVector){monomial, entries, pivot});
}

static bool is_multiple(const Fitting *fitting, Powers monomial) {
    bool multiple = false;
    for (size_t i = 0; !multiple && i < fitting->dependent.count; i++) {
        multiple = true;
        for (size_t j = 0; j < fitting->columns.count; j++) {
            multiple &= monomial.powers[j] >= fitting->dependent.items[i].powers[j];
        }
    }
    return multiple;
}

// Every monomial of that degree, by giving out what is left of it to the first `count` columns.
// With as many monomials as runs, anything would fit.
static void add_monomials(Fitting *fitting, Powers monomial, size_t count, int left, int degree) {
    if (fitting->basis.count + SPARE_RUNS >= fitting->distinct ||
        results_in(fitting, monomial) > (degree <= MOST_DEGREE_WITH_RESULT)) {
        return;
    }
    if (!left && !is_multiple(fitting, monomial)) {
        add_monomial(fitting, monomial);
    }
    for (int power = 0; left && count && power <= left; power++) {
        monomial.powers[count - 1] = (uint8_t)power;
        add_monomials(fitting, monomial, count - 1, left - power, degree);
    }
}

Symbolics fit_polynomials(SymbolicStore *values, Columns columns, size_t runs, size_t wanted) {
    Fitting fitting = {.values = values, .columns = columns, .runs = runs};
    if (columns.count > MOST_COLUMNS) {
        return fitting.found;
    }
    for (size_t i = 0; i < columns.count; i++) {
        fitting.residues[i] = NEW_ARRAY(values->arena, uint64_t, runs);
        for (size_t run = 0; run < runs; run++) {
            fitting.residues[i][run] = residue(columns.items[i].values[run]);
        }
    }
    fitting.distinct = count_distinct(&fitting, NULL);
    for (int degree = 0; degree <= MOST_DEGREE && fitting.found.count < wanted; degree++) {
        add_monomials(&fitting, (Powers){{0}}, columns.count, degree, degree);
    }
    return fitting.found;
}
