// Equality is inclusion both ways. Each is searched for in rounds, the quick strategies first.
#include "validate/proof/proof.h"

#include "core/scope.h"
#include "support/guard.h"
#include "validate/proof/induction/trial.h"
#include "validate/proof/rules.h"

enum { BASE_STEPS = 3000000, STEPS_PER_NODE = 400, MOST_STEPS = 100000000 };

static const Strategy ROUNDS[] = {
    // wholes, thorough, detours, unfoldings, patience, percent, by_sequents
    {WHOLE_NO_OTHERS, false, 0, 6, 400, 2, false},
    {WHOLE_JOINS, false, 0, 6, 400, 30, false},
    {WHOLE_NO_OTHERS, true, 0, 6, 400, 5, false},
    {WHOLE_OUTERMOST, false, 0, 6, 400, 50, false},
    {WHOLE_NO_OTHERS, false, 1, 12, 1000, 15, false},
    {WHOLE_JOINS, true, 1, 12, 1000, 25, false},
    {WHOLE_NO_OTHERS, false, 0, 300, UINT32_MAX, 70, false},
    {WHOLE_JOINS, false, 2, 24, 1000, 40, false},
    {WHOLE_NO_OTHERS, true, 3, 24, 10000, 100, false},
};

static const Strategy SEQUENT_ROUND = {.unfoldings = 6, .patience = 400, .by_sequents = true};
enum { SEQUENT_STEPS_FACTOR = 6 };

// These run on code in which every `if` is a call.
static const Strategy BRANCH_ROUNDS[] = {
    {WHOLE_BRANCHES, false, 0, 12, 4000, 55, false},
    {WHOLE_BRANCHES, true, 0, 12, 4000, 100, false},
};
enum { BRANCH_STEPS_FACTOR = 8, LEAST_NODES_FOR_BRANCHES = 200 };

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

// The two programs, as thunks.
typedef struct {
    const Symbolic *left, *right;
} Inclusion;

static void start_round(Prover *prover, Strategy strategy, uint64_t steps) {
    prover->values.step_limit = prover->values.algebra.work + steps;
    prover->strategy = strategy;
    prover->patterns = (Map){0};
    prover->chose = false;
    prover->facts = facts_new(&prover->values, prover->solver);
}

static bool prove_in_round(Prover *prover, Inclusion inclusion) {
    SymbolicStore *values = &prover->values;
    const Symbolic *unit = value_unit(values);
    return rule_start(prover, value_pair(values, inclusion.left, unit),
                      value_pair(values, inclusion.right, unit), prover->options.domain, NULL);
}

static uint64_t steps_for_inclusion(const Prover *prover) {
    return prover->options.steps / (prover->options.where_left_returns ? 1 : 2);
}

static bool prove_in_rounds(Prover *prover, Inclusion inclusion, const Strategy *rounds,
                            size_t count, uint64_t budget) {
    SymbolicStore *values = &prover->values;
    const uint64_t *steps = &values->algebra.work;
    uint64_t limit = *steps + budget;
    for (size_t i = 0; i < count && *steps < limit && !values->stopped; i++) {
        start_round(prover, rounds[i], (limit - *steps) / 100 * rounds[i].percent);
        if (prove_in_round(prover, inclusion)) {
            return true;
        }
        if (!prover->chose && !values_exhausted(values)) {
            return false;
        }
    }
    return false;
}

static bool prove_in_step(Prover *prover, Inclusion inclusion) {
    return prove_in_rounds(prover, inclusion, ROUNDS, LENGTH(ROUNDS), steps_for_inclusion(prover));
}

// It has steps of its own, which are not spent on programs that a few runs tell apart.
static bool prove_by_sequents(Prover *prover, Inclusion inclusion) {
    if (prover->options.is_brief || prover->has_undefined || !prover->has_loop) {
        return false;
    }
    start_round(prover, SEQUENT_ROUND, SEQUENT_STEPS_FACTOR * steps_for_inclusion(prover));
    prover->values.failed_queries = 0;
    return !trials_show_difference(prover, inclusion.left, inclusion.right,
                                   prover->options.domain) &&
           prove_in_round(prover, inclusion);
}

// What proved one inclusion is tried first for the other.
static bool prove_inclusion(Prover *prover, Inclusion inclusion) {
    return prover->strategy.by_sequents
               ? prove_by_sequents(prover, inclusion) || prove_in_step(prover, inclusion)
               : prove_in_step(prover, inclusion) || prove_by_sequents(prover, inclusion);
}

static bool compile_programs(Prover *prover, const Term *left, const Term *right,
                             bool every_if_is_a_call, Inclusion *thunks) {
    BytecodeCompiler compiler = runner_compiler(&prover->values);
    compiler.every_if_is_a_call = every_if_is_a_call;
    thunks->left = compile_thunk(&compiler, left);
    thunks->right = compile_thunk(&compiler, right);
    if (!thunks->left || !thunks->right) {
        return false;
    }
    prover->has_undefined = thunks->left->undefined || thunks->right->undefined;
    prover->has_loop = compiler.has_recursion;
    return true;
}

// Only programs with more paths than the other rounds can visit are worth it.
static bool prove_by_branches(Prover *prover, const Term *left, const Term *right) {
    if (prover->options.is_brief || left->size + right->size < LEAST_NODES_FOR_BRANCHES) {
        return false;
    }
    uint64_t budget = BRANCH_STEPS_FACTOR * steps_for_inclusion(prover);
    Inclusion thunks;
    start_round(prover, BRANCH_ROUNDS[0], budget);
    return compile_programs(prover, left, right, true, &thunks) &&
           prove_in_rounds(prover, thunks, BRANCH_ROUNDS, LENGTH(BRANCH_ROUNDS), budget);
}

static bool prove_terms(Prover *prover, const Term *left, const Term *right) {
    if (left->size < prover->options.steps && term_equal(left, right) && !has_undefined(left)) {
        return true;
    }
    Inclusion thunks;
    return compile_programs(prover, left, right, false, &thunks) &&
           (prove_inclusion(prover, thunks) || prove_by_branches(prover, left, right)) &&
           (prover->options.where_left_returns ||
            prove_inclusion(prover, (Inclusion){thunks.right, thunks.left}) ||
            prove_by_branches(prover, right, left));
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

// The laws of bits come last. They give an operation another form once an operand is known, which
// can hide that two programs do the same thing.
static Proof attempt(Solver *solver, const Term *left, const Term *right, ProofOptions options,
                     bool uses_bitwise_laws) {
    Arena *arena = arena_new();
    Prover prover = {.solver = solver, .options = options};
    prover.values = (SymbolicStore){.arena = arena,
                                    .algebra.arena = arena,
                                    .uses_bitwise_laws = uses_bitwise_laws,
                                    .step_limit = options.steps,
                                    .should_stop = options.should_stop,
                                    .data = options.data};
    Proof proof = {.proved = prove_terms(&prover, left, right)};
    proof.steps = prover.values.algebra.work;
    proof.reason = proof.proved ? NULL : why_not(&prover);
    bool laws_may_help = prover.values.met_bitwise && !prover.values.stopped && !uses_bitwise_laws;
    arena_free(arena);
    if (proof.proved || !laws_may_help) {
        return proof;
    }
    Proof second = attempt(solver, left, right, options, true);
    second.steps += proof.steps;
    return second;
}

Proof prove(Solver *solver, const Term *left, const Term *right, ProofOptions options) {
    options.domain = options.domain ? options.domain : domain_any();
    options.steps = options.steps ? options.steps : proof_default_steps(left, right);
    return attempt(solver, left, right, options, false);
}
