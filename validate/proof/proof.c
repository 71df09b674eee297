// Equality is inclusion both ways. Each is searched for in rounds, the quick strategies first.
#include "validate/proof/proof.h"

#include "core/scope.h"
#include "support/guard.h"
#include "validate/proof/rules.h"

enum { BASE_STEPS = 3000000, STEPS_PER_NODE = 400, MOST_STEPS = 100000000 };

static const Strategy ROUNDS[] = {
    // wholes, thorough, detours, unfoldings, patience, percent
    {WHOLE_NO_OTHERS, false, 0, 6, 400, 2},
    {WHOLE_JOINS, false, 0, 6, 400, 30},
    {WHOLE_NO_OTHERS, true, 0, 6, 400, 5},
    {WHOLE_OUTERMOST, false, 0, 6, 400, 50},
    {WHOLE_NO_OTHERS, false, 1, 12, 1000, 15},
    {WHOLE_JOINS, true, 1, 12, 1000, 25},
    {WHOLE_NO_OTHERS, false, 0, 300, UINT32_MAX, 70},
    {WHOLE_JOINS, false, 2, 24, 1000, 40},
    {WHOLE_NO_OTHERS, true, 3, 24, 10000, 100},
};

uint64_t proof_default_steps(const Term *left, const Term *right) {
    uint64_t steps = BASE_STEPS + STEPS_PER_NODE * ((uint64_t)left->size + right->size);
    return steps < MOST_STEPS ? steps : MOST_STEPS;
}

static bool has_undefined(const Term *term) {
    guard_check_stack();
    bool found = term->kind == TERM_UNDEFINED;
    for (size_t i = 0; !found && i < term_child_count(term); i++) {
        found = has_undefined(term_child(term, i));
    }
    return found;
}

static bool prove_inclusion(Prover *prover, const Symbolic *left, const Symbolic *right) {
    SymbolicStore *values = &prover->values;
    const Symbolic *unit = value_unit(values);
    const uint64_t *steps = &values->algebra.work;
    uint64_t limit = *steps + prover->options.steps / (prover->options.where_left_returns ? 1 : 2);
    for (size_t i = 0; i < LENGTH(ROUNDS) && *steps < limit && !values->stopped; i++) {
        values->step_limit = *steps + (limit - *steps) / 100 * ROUNDS[i].percent;
        prover->strategy = ROUNDS[i];
        prover->patterns = (Map){0};
        prover->chose = false;
        prover->facts = facts_new(values, prover->solver);
        if (rule_start(prover, value_pair(values, left, unit), value_pair(values, right, unit),
                       prover->options.domain, NULL)) {
            return true;
        }
        if (!prover->chose && !values_exhausted(values)) {
            return false;
        }
    }
    return false;
}

static bool prove_terms(Prover *prover, const Term *left, const Term *right) {
    if (left->size < prover->options.steps && term_equal(left, right) && !has_undefined(left)) {
        return true;
    }
    BytecodeCompiler compiler = {.values = &prover->values};
    const Symbolic *first = compile_thunk(&compiler, left),
                   *second = compile_thunk(&compiler, right);
    return first && second && prove_inclusion(prover, first, second) &&
           (prover->options.where_left_returns || prove_inclusion(prover, second, first));
}

static const char *why_not(Prover *prover) {
    if (prover->met_undefined) {
        return "a program reaches an operation that has no meaning in the model";
    }
    if (prover->values.solver_trouble) {
        return prover->values.solver_trouble;
    }
    return values_exhausted(&prover->values) ? "the search for a proof ran out of steps"
                                             : "no proof was found";
}

Proof prove(Solver *solver, const Term *left, const Term *right, ProofOptions options) {
    options.domain = options.domain ? options.domain : domain_any();
    options.steps = options.steps ? options.steps : proof_default_steps(left, right);
    Arena *arena = arena_new();
    Prover prover = {.solver = solver, .options = options};
    prover.values = (SymbolicStore){.arena = arena,
                                    .algebra.arena = arena,
                                    .step_limit = options.steps,
                                    .should_stop = options.should_stop,
                                    .data = options.data};
    Proof proof = {.proved = prove_terms(&prover, left, right)};
    proof.steps = prover.values.algebra.work;
    proof.reason = proof.proved ? NULL : why_not(&prover);
    arena_free(arena);
    return proof;
}
