// large_mutants [COUNT [FIRST]]: the validator on small changes to seeded random programs of 1,000
// to 5,000 nodes. A change is kept if one of many random contexts shows it, and the validator is not
// told which. The command fails if too few are refuted in time, or if a verdict is wrong.
#include <stdio.h>

#include "bench/verdicts/tally.h"
#include "fuzz/campaign/contrast.h"
#include "fuzz/campaign/evidence.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "semantics/element.h"
#include "support/guard.h"

enum {
    DEFAULT_MUTANTS = 300,
    SMALLEST = 1000,
    LARGEST = 5000,
    CONTEXTS = 48,
    CHANGES_TRIED = 40,
    FUEL = 100000,
    INTEGER_BITS = 4096,
    MILLISECONDS_ALLOWED = 10000,
    PERCENT_TO_REFUTE = 90,
};

typedef struct {
    Seeds seeds;
    VerdictTally common, rare;
    size_t refuted, faults;
} Mutants;

// A program, with what it does in each of some contexts.
typedef struct {
    const Term *program;
    const Term *contexts[CONTEXTS];
    Evaluation runs[CONTEXTS];
} Original;

static Evaluation run_in(Arena *arena, const Term *context, const Term *program) {
    return evaluate(arena, node_apply(arena, context, program),
                    (EvalOptions){.fuel = FUEL, .integer_bits = INTEGER_BITS});
}

// It has the right size, and is a function.
static Original draw_original(Arena *arena, Random *random) {
    Original original = {0};
    for (bool fits = false; !fits;) {
        GenerateOptions shape = {SMALLEST + random_below(random, LARGEST - SMALLEST), FORMS_ALL,
                                 random_percent(random, 30) ? PROGRAM_FIRST_ORDER
                                                            : PROGRAM_HIGHER_ORDER};
        original.program = generate_program(arena, random, shape).term;
        Evaluation run = run_briefly(arena, original.program);
        fits = original.program->size >= SMALLEST && original.program->size <= LARGEST &&
               run.status == EVAL_VALUE && run.value->kind == ELEMENT_TABLE;
    }
    for (size_t i = 0; i < CONTEXTS; i++) {
        original.contexts[i] = generate_context(arena, random, original.program);
        original.runs[i] = run_in(arena, original.contexts[i], original.program);
    }
    return original;
}

static size_t contexts_that_show(const Original *original, const Term *mutant) {
    size_t count = 0;
    for (size_t i = 0; i < CONTEXTS; i++) {
        Arena *arena = arena_new();
        const Evaluation *old = &original->runs[i];
        Evaluation new = has_ended(old) ? run_in(arena, original->contexts[i], mutant) : *old;
        count += has_ended(&new) &&
                 (new.status != old->status ||
                  (new.status == EVAL_VALUE && !element_equal(new.value, old->value)));
        arena_free(arena);
    }
    return count;
}

// Most changes show at once, so of several this gives the one that the fewest contexts show.
static const Term *draw_mutant(Arena *arena, Random *random, const Original *original,
                               size_t *fewest) {
    const Term *rarest = NULL;
    for (size_t i = 0; i < CHANGES_TRIED && (!rarest || *fewest > 1); i++) {
        const Term *mutant = mutate(arena, random, original->program, MUTATE_CHANGE, FORMS_ALL);
        size_t count = contexts_that_show(original, mutant);
        if (count > 0 && (!rarest || count < *fewest)) {
            rarest = mutant;
            *fewest = count;
        }
    }
    return rarest;
}

static void check_mutant(Mutants *mutants, Arena *arena, uint64_t seed) {
    Random random = {seed};
    const Term *sides[2] = {0};
    size_t shown = 0;
    while (!sides[SIDE_RIGHT]) {
        Original original = draw_original(arena, &random);
        sides[SIDE_LEFT] = original.program;
        sides[SIDE_RIGHT] = draw_mutant(arena, &random, &original, &shown);
    }
    // The optimizer leaves the two with little in common, as a faulty optimizer would.
    if (seed % 2) {
        sides[SIDE_RIGHT] = optimize(arena, sides[SIDE_RIGHT], OPTIMIZE_DEFAULTS).term;
    }
    VerdictTally *tally = 10 * shown <= CONTEXTS ? &mutants->rare : &mutants->common;
    ValidateOptions options = {0};
    Comparison comparison = tally_validate(tally, arena, sides, options);
    bool is_different = comparison.verdict == VERDICT_DIFFERENT;
    const char *fault = comparison.verdict == VERDICT_PROVED ? "a proof is contradicted"
                        : is_different ? evidence_complaint(arena, sides, options, &comparison)
                                       : NULL;
    bool is_refuted = is_different && !fault && LAST(&tally->milliseconds) <= MILLISECONDS_ALLOWED;
    mutants->refuted += is_refuted;
    mutants->faults += fault != NULL;
    if (!is_refuted) {
        print_pair(arena, fault ? fault : "not refuted in time", seed, sides, options);
    }
}

static void measure(void *data) {
    Mutants *mutants = data;
    Arena *results = mutants->common.arena = mutants->rare.arena = arena_new();
    for (uint64_t i = 0; i < mutants->seeds.count; i++) {
        Arena *arena = arena_new();
        check_mutant(mutants, arena, mutants->seeds.first + i);
        arena_free(arena);
    }
    tally_print_heading("random contexts that show the change");
    tally_print(&mutants->common, "over 10%");
    tally_print(&mutants->rare, "10% or fewer");
    arena_free(results);
}

int main(int count, char **arguments) {
    Mutants mutants = {.seeds = seeds_from_arguments(count, arguments, DEFAULT_MUTANTS)};
    bool finished = guard_run(measure, &mutants) == GUARD_FINISHED;
    size_t all = mutants.seeds.count;
    printf("\nRefuted within %d s: %zu of %zu\n", MILLISECONDS_ALLOWED / 1000, mutants.refuted, all);
    printf("Contradicted proofs, and witnesses or contexts that fail: %zu\n", mutants.faults);
    return !finished || mutants.faults || mutants.refuted == 0 ||
           100 * mutants.refuted < PERCENT_TO_REFUTE * all;
}
