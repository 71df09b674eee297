// verdict_campaign [COUNT [FIRST]]: the validator on seeded pairs of a random higher-order program
// and a changed copy. It fails if a proof is contradicted, if evidence does not check, or if too
// many of the differences that random contexts show are not refuted. Unless it is very short, it
// also fails if they show none, or if it proves only identical pairs.
#include <stdio.h>

#include "bench/verdicts/tally.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/campaign/evidence.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "support/guard.h"

enum {
    DEFAULT_PAIRS = 10000,
    SMALLEST = 15,
    LARGEST = 80,
    DIFFERENTIAL_TESTS = 4,
    LEAST_RUN_JUDGED = 30,
    PERCENT_TO_REFUTE = 98
};

typedef struct {
    Seeds seeds;
    VerdictTally tallies[ENGINE_PROOF + 1];
    size_t shown, refuted, contexts, faults;
} Campaign;

typedef struct {
    const Term *sides[2];
    ValidateOptions options;
} Pair;

// Most copies have a slip. Laws or the optimizer then make them look less like the program.
static Pair draw_pair(Arena *arena, Random *random) {
    size_t size = SMALLEST + random_below(random, LARGEST - SMALLEST);
    const Term *program =
        generate_program(arena, random, (GenerateOptions){size, FORMS_ALL, PROGRAM_HIGHER_ORDER})
            .term;
    Mutation first = random_percent(random, 80) ? MUTATE_CHANGE : MUTATE_KEEP;
    const Term *copy = mutate(arena, random, program, first, FORMS_ALL);
    while (random_percent(random, 40)) {
        copy = mutate(arena, random, copy, MUTATE_KEEP, FORMS_ALL);
    }
    if (random_percent(random, 20)) {
        copy = optimize(arena, copy, OPTIMIZE_DEFAULTS).term;
    }
    Pair pair = {.sides = {program, copy}};
    pair.options.wrong = random_percent(random, 25);
    pair.options.all_tables = random_percent(random, 10);
    return pair;
}

static bool contexts_show_difference(Arena *arena, Random *random, const Pair *pair) {
    for (int i = 0; i < DIFFERENTIAL_TESTS; i++) {
        if (differential_test(arena, random, pair->sides[i % 2], pair->sides[!(i % 2)]).kind ==
            MISMATCH_RESULT) {
            return true;
        }
    }
    return false;
}

static Verdict ask(Campaign *campaign, Arena *arena, Pair pair, Engine engine,
                   const char **complaint) {
    pair.options.engine = engine;
    Comparison comparison =
        tally_validate(&campaign->tallies[engine], arena, pair.sides, pair.options);
    if (comparison.verdict == VERDICT_DIFFERENT && !*complaint) {
        campaign->contexts += comparison.context != NULL;
        *complaint = evidence_complaint(arena, pair.sides, pair.options, &comparison);
    }
    return comparison.verdict;
}

static void check_pair(Campaign *campaign, Arena *arena, uint64_t seed) {
    Random random = {seed};
    Pair pair = draw_pair(arena, &random);
    const char *complaint = NULL;
    bool shown = contexts_show_difference(arena, &random, &pair);
    Verdict verdict = ask(campaign, arena, pair, ENGINE_AUTO, &complaint);
    Verdict proof = ask(campaign, arena, pair, ENGINE_PROOF, &complaint);
    if ((verdict == VERDICT_PROVED || proof == VERDICT_PROVED) &&
        (shown || verdict == VERDICT_DIFFERENT ||
         ask(campaign, arena, pair, ENGINE_BOUNDED, &complaint) == VERDICT_DIFFERENT)) {
        complaint = "a proof is contradicted";
    }
    campaign->faults += complaint != NULL;
    campaign->shown += shown;
    campaign->refuted += shown && verdict == VERDICT_DIFFERENT;
    if (complaint || (shown && verdict != VERDICT_DIFFERENT)) {
        print_pair(arena, complaint ? complaint : "not refuted", seed, pair.sides, pair.options);
    }
}

static void run_campaign(void *data) {
    Campaign *campaign = data;
    Arena *results = arena_new();
    for (size_t i = 0; i < LENGTH(campaign->tallies); i++) {
        campaign->tallies[i].arena = results;
    }
    for (uint64_t i = 0; i < campaign->seeds.count; i++) {
        Arena *arena = arena_new();
        check_pair(campaign, arena, campaign->seeds.first + i);
        arena_free(arena);
    }
    tally_print_heading("engine");
    tally_print(&campaign->tallies[ENGINE_AUTO], "`auto`");
    tally_print(&campaign->tallies[ENGINE_PROOF], "`proof`");
    tally_print(&campaign->tallies[ENGINE_BOUNDED], "`bounded`, on the pairs that were proved");
    arena_free(results);
}

int main(int count, char **arguments) {
    Campaign campaign = {.seeds = seeds_from_arguments(count, arguments, DEFAULT_PAIRS)};
    bool finished = guard_run(run_campaign, &campaign) == GUARD_FINISHED;
    printf("\nDifferences that random contexts show: %zu, of which refuted: %zu\n", campaign.shown,
           campaign.refuted);
    printf("Refutations with a context: %zu\n", campaign.contexts);
    printf("Contradicted proofs, and witnesses or contexts that fail: %zu\n", campaign.faults);
    const VerdictTally *all = &campaign.tallies[ENGINE_AUTO];
    bool is_vacuous = campaign.seeds.count >= LEAST_RUN_JUDGED &&
                      (campaign.shown == 0 || all->verdicts[VERDICT_PROVED] <= all->identical);
    return !finished || campaign.faults || is_vacuous ||
           100 * campaign.refuted < PERCENT_TO_REFUTE * campaign.shown;
}
