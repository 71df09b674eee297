// bounded_reach [COUNT [FIRST]]: the bounded engine alone on the paper's optimizer, with k from 1
// to 8, on seeded random programs. A k that gives the same output as the one before is skipped. It
// fails on a `different`, or if too few are decided of the pairs that the optimizer changed.
#include "bench/verdicts/tally.h"
#include "core/scope.h"
#include "fuzz/generate/generate.h"
#include "opt/optimize.h"
#include "support/guard.h"

enum { DEFAULT_PROGRAMS = 1000, SMALLEST = 15, LARGEST = 120, DEEPEST = 8, PERCENT_TO_DECIDE = 90 };

typedef struct {
    Seeds seeds;
    VerdictTally tally;
} Reach;

static void check_program(VerdictTally *tally, uint64_t seed) {
    Arena *arena = arena_new();
    Random random = {seed};
    GenerateOptions shape = {SMALLEST + random_below(&random, LARGEST - SMALLEST), FORMS_ALL,
                             (ProgramKind)(seed % 3)};
    const Term *program = generate_program(arena, &random, shape).term;
    const Term *sides[] = {program, NULL};
    for (int depth = 1; depth <= DEEPEST; depth++) {
        const Term *output =
            optimize(arena, program, (OptimizeOptions){.level = 1, .depth = depth}).term;
        if (!output || (sides[SIDE_RIGHT] && term_equal(output, sides[SIDE_RIGHT]))) {
            continue;
        }
        sides[SIDE_RIGHT] = output;
        ValidateOptions options = {.engine = ENGINE_BOUNDED};
        if (tally_validate(tally, arena, sides, options).verdict == VERDICT_DIFFERENT) {
            print_pair(arena, "different", seed, sides, options);
        }
    }
    arena_free(arena);
}

static void run_reach(void *data) {
    Reach *reach = data;
    reach->tally.arena = arena_new();
    for (uint64_t i = 0; i < reach->seeds.count; i++) {
        check_program(&reach->tally, reach->seeds.first + i);
    }
    tally_print_heading("engine");
    tally_print(&reach->tally, "`bounded`");
    arena_free(reach->tally.arena);
}

int main(int count, char **arguments) {
    Reach reach = {.seeds = seeds_from_arguments(count, arguments, DEFAULT_PROGRAMS)};
    bool finished = guard_run(run_reach, &reach) == GUARD_FINISHED;
    const size_t *verdicts = reach.tally.verdicts;
    size_t pairs = reach.tally.milliseconds.count, changed = pairs - reach.tally.identical;
    return !finished || verdicts[VERDICT_DIFFERENT] > 0 || changed == 0 ||
           100 * (pairs - verdicts[VERDICT_EQUAL]) > (100 - PERCENT_TO_DECIDE) * changed;
}
