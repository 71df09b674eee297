#include "validate/merging/merging.h"

#include "support/guard.h"
#include "validate/merging/evaluate.h"
#include "validate/merging/loops/schema.h"
#include "validate/merging/merger.h"
#include "validate/merging/path.h"
#include "validate/merging/relation.h"

enum { BASE_STEPS = 300000, STEPS_PER_NODE = 5000, MOST_STEPS = 100000000, BRIEF_SHARE = 30 };

static const char NO_PROOF[] = "no proof was found";

uint64_t merging_default_steps(const Term *left, const Term *right) {
    uint64_t steps = BASE_STEPS + STEPS_PER_NODE * ((uint64_t)left->size + right->size);
    return steps < MOST_STEPS ? steps : MOST_STEPS;
}

static void charge_step(void *merger) {
    merger_charge(merger, 1);
}

// Even a closure that is never called may not hold it, since that is taken to equal itself.
static void refuse_undefined(Merger *merger, const Term *term) {
    guard_check_stack();
    merger_charge(merger, 1);
    if (term->kind == TERM_UNDEFINED) {
        merger_give_up(merger, "a program has an operation that has no meaning in the model");
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        refuse_undefined(merger, term_child(term, i));
    }
}

static Guarded outcome_of(Merger *merger, const Term *program) {
    refuse_undefined(merger, program);
    PathMark mark = path_mark(merger);
    return path_leave(merger, mark, merger_evaluate(merger, program));
}

static bool programs_agree(Merger *merger, const Term *left, const Term *right) {
    if (setjmp(merger->escape)) {
        return false;
    }
    const ProofOptions *options = &merger->options;
    path_restart(merger);
    schema_note_domain(merger, options->domain);
    Guarded first = outcome_of(merger, left), second = outcome_of(merger, right);
    return arithmetic_proves(merger, outcomes_agree(merger, first, second, options->domain,
                                                    options->where_left_returns));
}

static Proof attempt(Solver *solver, const Term *left, const Term *right, ProofOptions options,
                     bool is_thorough) {
    Arena *arena = arena_new();
    Merger *merger = NEW(arena, Merger);
    *merger = (Merger){.arena = arena,
                       .solver = solver,
                       .options = options,
                       .is_thorough = is_thorough,
                       .reason = NO_PROOF,
                       .bdds = bdd_table(arena, charge_step, merger),
                       .is_bytes = primitive_named("is_bytes"),
                       .is_string = primitive_named("is_string"),
                       .algebra.arena = arena,
                       .formals = &merger->globals};
    merger->yes = merger->bdds.yes;
    merger->no = merger->bdds.no;
    Proof proof = {.proved = programs_agree(merger, left, right)};
    proof.steps = merger->steps;
    proof.reason = proof.proved ? NULL : merger->reason;
    arena_free(arena);
    return proof;
}

// Most pairs need no more than the first attempt, which is cheaper, and has fewer ways of treating
// the two programs differently. A caller that allows few steps gets no other.
Proof prove_by_merging(Solver *solver, const Term *left, const Term *right, ProofOptions options) {
    if (options.wrong || options.all_tables) {
        return (Proof){.reason = "merging needs consistent tables, and no --wrong"};
    }
    options.domain = options.domain ? options.domain : domain_any();
    options.steps = options.steps ? options.steps : merging_default_steps(left, right);
    if (options.is_brief) {
        options.steps /= BRIEF_SHARE;
    }
    Proof first = attempt(solver, left, right, options, false);
    if (first.reason != NO_PROOF || options.is_brief || options.steps < BASE_STEPS) {
        return first;
    }
    Proof second = attempt(solver, left, right, options, true);
    second.steps += first.steps;
    return second;
}
