// merging_campaign [COUNT [FIRST]]: gives the merging prover seeded pairs of programs with loops,
// and fails if the interpreter contradicts a proof, or if no pair is proved or none shown to
// differ. Half of the pairs are given a slip.
#include <stdio.h>
#include <string.h>

#include "bench/merging/loops.h"
#include "bench/verdicts/tally.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "semantics/eval.h"
#include "support/guard.h"
#include "validate/merging/merging.h"

enum { DEFAULT_PAIRS = 10000, INPUTS = 24, FUEL = 3000, LONG_FUEL = 3000000 };

typedef struct {
    Seeds seeds;
    Solver *solver;
    size_t counts[2][2]; // by whether an input showed a difference, and whether it was proved
} Tallies;

static const Term *read_text(Arena *arena, const char *text) {
    Diagnostic error;
    Program program;
    const Source *source = source_decode(arena, "generated", text, strlen(text), &error);
    if (!source || !read_program(arena, source, (ReadOptions){0}, &program, &error)) {
        fprintf(stderr, "%s: %s\n", error.message, text);
        abort();
    }
    return program.term;
}

static Evaluation run(Arena *arena, const Term *context, const Term *program, uint64_t fuel) {
    return evaluate(arena, term_apply(arena, (Span){0}, context, program),
                    (EvalOptions){.fuel = fuel, .integer_bits = 4096});
}

static bool differ_in(Arena *arena, const Term *context, const Term *const sides[2]) {
    Evaluation runs[] = {run(arena, context, sides[0], FUEL), run(arena, context, sides[1], FUEL)};
    for (size_t i = 0; i < 2; i++) {
        if (runs[i].status == EVAL_OUT_OF_FUEL && runs[!i].status == EVAL_VALUE) {
            runs[i] = run(arena, context, sides[i], LONG_FUEL);
        }
        if (runs[i].status == EVAL_INTEGER_TOO_LARGE) {
            return false;
        }
    }
    bool both = runs[0].status == EVAL_VALUE && runs[1].status == EVAL_VALUE;
    return both ? !element_equal(runs[0].value, runs[1].value)
                : runs[0].status == EVAL_VALUE || runs[1].status == EVAL_VALUE;
}

static void check_pair(Tallies *tallies, Arena *arena, uint64_t seed) {
    Random random = {seed};
    uint64_t content = random_next(&random);
    const Term *sides[2];
    for (size_t i = 0; i < 2; i++) {
        sides[i] = read_text(arena, loops_program(arena, content, random_next(&random)));
    }
    if (seed % 2) {
        size_t side = random_below(&random, 2);
        sides[side] = mutate(arena, &random, sides[side], MUTATE_CHANGE, FORMS_ALL);
    }
    if (seed % 5 == 0) {
        sides[1] = optimize(arena, sides[1], OPTIMIZE_DEFAULTS).term;
    }
    ProofOptions options = {.domain = &LOOPS_DOMAIN};
    bool proved = prove_by_merging(tallies->solver, sides[0], sides[1], options).proved;
    const char *shown = NULL;
    for (size_t i = 0; i < INPUTS && !shown; i++) {
        const char *context = format_string(arena, "\\f. f %s", loops_arguments(arena, &random));
        shown = differ_in(arena, read_text(arena, context), sides) ? context : NULL;
    }
    tallies->counts[shown != NULL][proved]++;
    if (proved && shown) {
        printf("seed %ju: a proof is contradicted by %s\n%s\n%s\n", (uintmax_t)seed, shown,
               term_string(arena, sides[0]), term_string(arena, sides[1]));
    }
}

static void measure(void *data) {
    Tallies *tallies = data;
    tallies->solver = solver_new((SolverOptions){0});
    for (uint64_t i = 0; i < tallies->seeds.count; i++) {
        Arena *arena = arena_new();
        check_pair(tallies, arena, tallies->seeds.first + i);
        arena_free(arena);
    }
    solver_free(tallies->solver);
}

int main(int count, char **arguments) {
    Tallies tallies = {.seeds = seeds_from_arguments(count, arguments, DEFAULT_PAIRS)};
    bool finished = guard_run(measure, &tallies) == GUARD_FINISHED;
    printf("| pairs | proved | not proved |\n| --- | --- | --- |\n");
    for (size_t shown = 0; shown < 2; shown++) {
        printf("| %s | %zu | %zu |\n", shown ? "an input shows a difference" : "none does",
               tallies.counts[shown][true], tallies.counts[shown][false]);
    }
    return !finished || tallies.counts[true][true] > 0 || tallies.counts[false][true] == 0 ||
           tallies.counts[true][false] == 0;
}
