// Each result is first taken apart, as far as it has one shape in all the runs. A part may then be
// a constant, or equal another. What remains is left to polynomials, and then to other calls.
#include "validate/proof/induction/guess.h"

#include "validate/proof/induction/shape.h"
#include "validate/proof/induction/widen.h"

enum { FEW_RUNS = 24, MANY_RUNS = 96, FAILED_RUNS = 60, FEWEST_RUNS = 4, DEEPEST_PART = 3 };

typedef struct {
    SymbolicStore *values;
    Conjecture *conjecture;
    size_t runs;
    Columns columns;   // the inputs, and the parts of results that are neither constants nor copies
    Symbolics results; // the variables of those parts
    Symbolics open;    // those that no equation has yet
    bool related;
} Guess;

// One column for each variable, or none if too few runs succeed.
static Columns run_table(Trials *trials, const Conjecture *conjecture, Symbolics variables,
                         size_t *runs) {
    Prover *prover = trials->prover;
    size_t wanted = *runs;
    const Symbolic **cells =
        NEW_ARRAY(prover->values.arena, const Symbolic *, wanted *variables.count);
    *runs = 0;
    for (size_t failures = 0;
         *runs < wanted && failures < FAILED_RUNS + *runs && !values_exhausted(&prover->values);) {
        FactsMark mark = facts_mark(prover->facts);
        bool returned = trials_run(trials, conjecture);
        for (size_t i = 0; returned && i < variables.count; i++) {
            cells[i * wanted + *runs] = trials_value(trials, variables.items[i]);
        }
        facts_undo(prover->facts, mark);
        *runs += returned;
        failures += !returned;
    }
    Columns table = {0};
    for (size_t i = 0; *runs >= FEWEST_RUNS && i < variables.count; i++) {
        PUSH(prover->values.arena, &table,
             (Column){variables.items[i], cells + i * wanted, i >= trials->inputs.count});
    }
    return table;
}

static bool all_like_first(const Guess *guess, Column column,
                           bool (*like)(const Symbolic *, const Symbolic *)) {
    bool all = true;
    for (size_t i = 0; all && i < guess->runs; i++) {
        all = like(column.values[0], column.values[i]);
    }
    return all;
}

static bool same_constant(const Symbolic *a, const Symbolic *b) {
    return a == b && a->ground;
}

static bool both_integers(const Symbolic *a, const Symbolic *b) {
    return a->kind == VALUE_INTEGER && b->kind == VALUE_INTEGER && b->ground;
}

static bool same_tuple_length(const Symbolic *a, const Symbolic *b) {
    return a->kind == VALUE_TUPLE && value_same_constructor(a, b);
}

static const Symbolic *earlier_copy(const Guess *guess, Column column) {
    for (size_t i = guess->columns.count; i-- > 0;) {
        size_t run = 0;
        while (run < guess->runs && guess->columns.items[i].values[run] == column.values[run]) {
            run++;
        }
        if (run == guess->runs) {
            return guess->columns.items[i].variable;
        }
    }
    return NULL;
}

static void claim_equal(Guess *guess, const Symbolic *left, const Symbolic *right) {
    PUSH(guess->values->arena, &guess->conjecture->claim.equations, (Equation){left, right});
}

static const Symbolic *new_part(Guess *guess, const Symbolic *model) {
    const Symbolic *part = fresh_like(guess->values, model, domain_any());
    PUSH(guess->values->arena, &guess->conjecture->claim.variables, part);
    return part;
}

static void explain_variables(Guess *guess, const Symbolic *value) {
    Symbolics rest = {0};
    for (size_t i = 0; i < guess->open.count; i++) {
        if (!value_mentions(guess->values, value, (Symbolics){&guess->open.items[i], 1, 0})) {
            PUSH(guess->values->arena, &rest, guess->open.items[i]);
        }
    }
    guess->open = rest;
    guess->related = true;
}

static void describe(Guess *guess, Column column, int depth);

static void describe_items(Guess *guess, Column column, int depth) {
    Arena *arena = guess->values->arena;
    size_t length = column.values[0]->count;
    const Symbolic **parts = NEW_ARRAY(arena, const Symbolic *, length);
    for (size_t i = 0; i < length; i++) {
        parts[i] = new_part(guess, column.values[0]);
    }
    claim_equal(guess, column.variable, value_tuple(guess->values, length, parts));
    for (size_t i = 0; i < length; i++) {
        const Symbolic **items = NEW_ARRAY(arena, const Symbolic *, guess->runs);
        for (size_t run = 0; run < guess->runs; run++) {
            items[run] = column.values[run]->items[i];
        }
        describe(guess, (Column){parts[i], items, true}, depth + 1);
    }
}

static void describe(Guess *guess, Column column, int depth) {
    Arena *arena = guess->values->arena;
    const Symbolic *copy = earlier_copy(guess, column);
    if (all_like_first(guess, column, same_constant)) {
        claim_equal(guess, column.variable, column.values[0]);
        guess->related |= !depth;
    } else if (copy) {
        claim_equal(guess, column.variable, copy);
        explain_variables(guess, copy);
    } else if (depth < DEEPEST_PART && all_like_first(guess, column, same_tuple_length)) {
        PUSH(arena, &guess->columns, column);
        describe_items(guess, column, depth);
    } else {
        bool integer = all_like_first(guess, column, both_integers);
        if (integer && column.variable->kind != VALUE_INTEGER) {
            claim_equal(guess, column.variable, new_part(guess, column.values[0]));
            column.variable = LAST(&guess->conjecture->claim.variables);
        }
        PUSH(arena, &guess->columns, column);
        PUSH(arena, &guess->results, column.variable);
        PUSH(arena, &guess->open, column.variable);
    }
}

static size_t count_open_integers(const Guess *guess, size_t from, size_t to) {
    size_t count = 0;
    for (size_t i = from; i < to; i++) {
        count += guess->results.items[i]->kind == VALUE_INTEGER &&
                 symbolics_have(guess->open, guess->results.items[i]);
    }
    return count;
}

// One equation for each open integer of the side that has more.
static size_t equations_wanted(const Guess *guess, size_t given_results) {
    size_t given = count_open_integers(guess, 0, given_results);
    size_t claimed = count_open_integers(guess, given_results, guess->results.count);
    return given > claimed ? given : claimed;
}

static size_t fit_integers(Guess *guess, size_t wanted) {
    Columns integers = {0};
    for (size_t i = 0; i < guess->columns.count; i++) {
        Column column = guess->columns.items[i];
        if (column.variable->kind == VALUE_INTEGER &&
            all_like_first(guess, column, both_integers)) {
            PUSH(guess->values->arena, &integers, column);
        }
    }
    Symbolics zeros = fit_polynomials(guess->values, integers, guess->runs, wanted);
    for (size_t i = 0; i < zeros.count; i++) {
        claim_equal(guess, zeros.items[i], integer_value(guess->values, 0));
        explain_variables(guess, zeros.items[i]);
    }
    return zeros.count;
}

static void add_remainder(Guess *guess, const Symbolic *dividend, const Symbolic *divisor) {
    SymbolicStore *values = guess->values;
    const Symbolic *remainder = integer_operation(values, OPERATOR_REMAINDER, dividend, divisor);
    const Symbolic **cells = NEW_ARRAY(values->arena, const Symbolic *, guess->runs);
    for (size_t run = 0; run < guess->runs; run++) {
        Valuation row = {0};
        for (size_t i = 0; i < guess->columns.count; i++) {
            Column column = guess->columns.items[i];
            if (!column.is_result && column.variable->kind == column.values[run]->kind) {
                valuation_put(values, &row, column.variable, column.values[run]);
            }
        }
        cells[run] = substitute(values, &row, remainder);
    }
    PUSH(values->arena, &guess->columns, (Column){remainder, cells, false});
}

// The number of turns of a loop with a long stride is a polynomial only in such remainders.
static void add_remainders(Guess *guess, const CallGroup *group) {
    for (size_t i = 0; guess->columns.count && i < group->counters.count; i++) {
        const Symbolic *counter = group->counters.items[i], *stride = group->strides.items[i];
        if (stride->ground && integer_bits(stride->number->constant) > 1) {
            add_remainder(guess, counter, stride);
            if (group->bounds.count && value_is_variable(counter)) {
                add_remainder(guess,
                              integer_operation(guess->values, OPERATOR_SUBTRACT, counter,
                                                group->bounds.items[0]),
                              stride);
            }
            return;
        }
    }
}

// Returns whether more runs might show more equations.
static bool guess_from_runs(Guess *guess, Trials *trials, const CallGroup *group) {
    SymbolicStore *values = guess->values;
    Symbolics given = outcomes_variables(values, group->given);
    Symbolics known = symbolics_join(values->arena, trials->inputs, given);
    Symbolics all =
        symbolics_join(values->arena, known, outcomes_variables(values, group->claimed));
    size_t wanted_runs = guess->runs, given_results = 0;
    Columns table = run_table(trials, guess->conjecture, all, &guess->runs);
    for (size_t i = 0; i < table.count; i++) {
        if (table.items[i].is_result) {
            describe(guess, table.items[i], 0);
        } else {
            PUSH(values->arena, &guess->columns, table.items[i]);
        }
        given_results = i < known.count ? guess->results.count : given_results;
    }
    size_t wanted = equations_wanted(guess, given_results);
    if (wanted_runs == MANY_RUNS) {
        add_remainders(guess, group);
    }
    return fit_integers(guess, wanted) < wanted && guess->runs == wanted_runs;
}

// A result that only passes from one call of the group to another needs no explanation.
static void drop_intermediate_results(Guess *guess, const CallGroup *group) {
    Symbolics arguments = {0}, rest = {0};
    for (size_t i = 0; i < group->given.count; i++) {
        add_unknowns(guess->values, &arguments, group->given.items[i].call);
    }
    for (size_t i = 0; i < group->claimed.count; i++) {
        add_unknowns(guess->values, &arguments, group->claimed.items[i].call);
    }
    Assertion *claim = &guess->conjecture->claim;
    for (size_t i = 0; i < claim->equations.count; i++) {
        if (symbolics_have(arguments, claim->equations.items[i].left)) {
            add_unknowns(guess->values, &arguments, claim->equations.items[i].right);
        }
    }
    for (size_t i = 0; i < guess->open.count; i++) {
        if (!symbolics_have(arguments, guess->open.items[i])) {
            PUSH(guess->values->arena, &rest, guess->open.items[i]);
        }
    }
    guess->open = rest;
}

static bool all_return(Outcomes outcomes) {
    bool all = true;
    for (size_t i = 0; i < outcomes.count; i++) {
        all &= outcomes.items[i].result != NULL;
    }
    return all;
}

bool guess_relations(Prover *prover, const Sequent *sequent, const Attempt *attempt,
                     Conjecture *conjecture) {
    const CallGroup *group = &attempt->group;
    if (!all_return(group->given)) {
        return true;
    }
    Trials trials = trials_new(prover, sequent, conjecture);
    Assertion claim = conjecture->claim;
    Guess guess;
    size_t runs = FEW_RUNS;
    do {
        conjecture->claim = assertion_copy(prover->values.arena, &claim);
        guess = (Guess){.values = &prover->values, .conjecture = conjecture, .runs = runs};
        runs = runs == FEW_RUNS ? MANY_RUNS : 0;
    } while (guess_from_runs(&guess, &trials, group) && runs);
    drop_intermediate_results(&guess, group);
    bool bridged = guess.open.count &&
                   ((!guess.related && guess_wrapper(&trials, attempt, guess.open, conjecture)) ||
                    guess_bridge(&trials, group, guess.results, guess.open, conjecture));
    return guess.related || bridged;
}
