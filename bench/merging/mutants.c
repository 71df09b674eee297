// merging_mutants COUNT FILE.before.EXT...: changes each FILE.after.EXT at one place, COUNT times,
// and gives the pair to the merging prover and to the testing engine. It fails if a pair is both
// proved and refuted, or if none is refuted. The files are meant to be real contracts, and a pair
// that is not proved as it stands is refused, since no proof of its mutants could be expected.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/read.h"
#include "fuzz/generate/mutate.h"
#include "support/guard.h"
#include "validate/merging/merging.h"
#include "validate/validate.h"

// A pair that is proved gets the longer test, since that is where a fault would show.
enum { SHORT_TEST_STEPS = 300000, LONG_TEST_STEPS = 3000000, PROOF_STEPS = 10000000 };

typedef struct {
    uint64_t count;
    char **paths; // ends in NULL
    Solver *solver;
    size_t counts[2][2]; // by whether a pair was refuted, and whether it was proved
} MutantTallies;

static const Term *read_file(Arena *arena, const char *path) {
    Diagnostic error;
    Program program;
    const Source *source = source_load(arena, path, &error);
    ReadOptions options = {.language = language_of_path(path)};
    if (!source || !read_program(arena, source, options, &program, &error)) {
        fprintf(stderr, "%s: %s\n", path, error.message);
        exit(2);
    }
    return program.term;
}

static bool is_proved(MutantTallies *tallies, const Language *language, const Term *left,
                      const Term *right) {
    ProofOptions options = {.domain = language->inputs, .steps = PROOF_STEPS};
    return prove_by_merging(tallies->solver, left, right, options).proved;
}

static void check_mutant(MutantTallies *tallies, const char *path, const Term *const sides[2],
                         uint64_t seed) {
    Arena *arena = arena_new();
    const Language *language = language_of_path(path);
    const Term *mutant = mutate(arena, &(Random){seed}, sides[1], MUTATE_CHANGE, FORMS_ALL);
    bool proved = is_proved(tallies, language, sides[0], mutant);
    Comparison test =
        validate(arena, sides[0], mutant,
                 (ValidateOptions){.engine = ENGINE_TESTING,
                                   .language = language,
                                   .steps = proved ? LONG_TEST_STEPS : SHORT_TEST_STEPS});
    bool refuted = test.verdict == VERDICT_DIFFERENT;
    tallies->counts[refuted][proved]++;
    if (proved && refuted) {
        printf("%s, mutant %ju: a proof is contradicted by %s\n", path, (uintmax_t)seed,
               test.context ? test.context : "a witness");
    }
    arena_free(arena);
}

static void measure(void *data) {
    MutantTallies *tallies = data;
    tallies->solver = solver_new((SolverOptions){0});
    for (char **path = tallies->paths; *path; path++) {
        const char *infix = strstr(*path, ".before.");
        if (!infix || !language_of_path(*path)) {
            fprintf(stderr, "%s is not the first program of a pair\n", *path);
            exit(2);
        }
        Arena *arena = arena_new();
        const char *partner = format_string(arena, "%.*s.after.%s", (int)(infix - *path), *path,
                                            infix + strlen(".before."));
        const Term *sides[] = {read_file(arena, *path), read_file(arena, partner)};
        if (!is_proved(tallies, language_of_path(*path), sides[0], sides[1])) {
            fprintf(stderr, "%s is not proved even without a change\n", *path);
            exit(2);
        }
        for (uint64_t i = 0; i < tallies->count; i++) {
            check_mutant(tallies, *path, sides, sides[1]->size + i);
        }
        arena_free(arena);
    }
    solver_free(tallies->solver);
}

int main(int count, char **arguments) {
    if (count < 3) {
        fprintf(stderr, "usage: merging_mutants COUNT FILE.before.EXT...\n");
        return 2;
    }
    MutantTallies tallies = {strtoull(arguments[1], NULL, 10), arguments + 2, .solver = NULL};
    bool finished = guard_run(measure, &tallies) == GUARD_FINISHED;
    printf("| mutants | proved | not proved |\n| --- | --- | --- |\n");
    for (size_t refuted = 0; refuted < 2; refuted++) {
        printf("| %s | %zu | %zu |\n", refuted ? "a test shows a difference" : "none does",
               tallies.counts[refuted][true], tallies.counts[refuted][false]);
    }
    return !finished || tallies.counts[true][true] > 0 || tallies.counts[true][false] == 0;
}
