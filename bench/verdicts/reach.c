// proof_reach [COUNT [FIRST]]: how often the proof engine alone, with no hints, proves the
// optimizers' output on seeded random programs. Each output is then given a slip. The command fails
// if a proof of that is contradicted by running both in random contexts, if those show no slip at
// all, or if too few of the outputs are proved: of all of them, or in a long run, of one row's.
#include <stdio.h>

#include "bench/verdicts/tally.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "support/guard.h"

enum { DEFAULT_PROGRAMS = 200, PERCENT_TO_PROVE = 90, LEAST_ROW_JUDGED = 100, MOST_SLIPS = 10 };

typedef struct {
    Seeds seeds;
    size_t pairs, proved, weak_rows, shown, faults;
} Reach;

// The right side with a slip that a random context shows, or NULL. Most slips never run.
static const Term *draw_shown_slip(Arena *arena, Random *random, const Term *const sides[2]) {
    for (int i = 0; i < MOST_SLIPS; i++) {
        const Term *slip = mutate(arena, random, sides[SIDE_RIGHT], MUTATE_CHANGE, FORMS_ALL);
        if (differential_test(arena, random, sides[SIDE_LEFT], slip).kind == MISMATCH_RESULT) {
            return slip;
        }
    }
    return NULL;
}

static void check_program(Reach *reach, VerdictTally *tally, int level, size_t size,
                          uint64_t seed) {
    Arena *arena = arena_new();
    Random random = {seed};
    GenerateOptions shape = {size, FORMS_ALL,
                             seed % 3 ? PROGRAM_HIGHER_ORDER : PROGRAM_FIRST_ORDER};
    const Term *program = generate_program(arena, &random, shape).term;
    OptimizeOptions optimizer = {.level = level, .depth = DEPTH_AUTOMATIC};
    const Term *sides[] = {program, optimize(arena, program, optimizer).term};
    ValidateOptions options = {.engine = ENGINE_PROOF, .wrong = seed % 2};
    if (tally_validate(tally, arena, sides, options).verdict != VERDICT_PROVED) {
        print_pair(arena, "not proved", seed, sides, options);
    }
    const Term *slip = sides[SIDE_RIGHT] = draw_shown_slip(arena, &random, sides);
    reach->shown += slip != NULL;
    if (slip && validate(arena, program, slip, options).verdict == VERDICT_PROVED) {
        print_pair(arena, "a proof is contradicted", seed, sides, options);
        reach->faults++;
    }
    arena_free(arena);
}

static void measure(void *data) {
    static const size_t sizes[] = {50, 200, 1000};
    Reach *reach = data;
    tally_print_heading("optimizer, nodes");
    for (size_t row = 0; row < 2 * LENGTH(sizes); row++) {
        int level = row < LENGTH(sizes) ? 1 : 2;
        size_t size = sizes[row % LENGTH(sizes)];
        VerdictTally tally = {.arena = arena_new()};
        for (uint64_t i = 0; i < reach->seeds.count; i++) {
            check_program(reach, &tally, level, size, reach->seeds.first + i);
        }
        tally_print(&tally, format_string(tally.arena, "`-O%d`, %zu", level, size));
        size_t proved = tally.verdicts[VERDICT_PROVED], pairs = reach->seeds.count;
        reach->pairs += pairs;
        reach->proved += proved;
        reach->weak_rows += pairs >= LEAST_ROW_JUDGED && 100 * proved < PERCENT_TO_PROVE * pairs;
        arena_free(tally.arena);
    }
}

int main(int count, char **arguments) {
    Reach reach = {.seeds = seeds_from_arguments(count, arguments, DEFAULT_PROGRAMS)};
    bool finished = guard_run(measure, &reach) == GUARD_FINISHED;
    printf("\nProved: %zu of %zu\n", reach.proved, reach.pairs);
    printf("Slips that random contexts show: %zu\n", reach.shown);
    printf("Contradicted proofs: %zu\n", reach.faults);
    return !finished || reach.faults || reach.weak_rows || reach.shown == 0 ||
           100 * reach.proved < PERCENT_TO_PROVE * reach.pairs;
}
