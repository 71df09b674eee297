// proof_slips [COUNT [FIRST]]: near misses of the rules for loops. Each seed takes a pair that is
// proved in tests/proofs/ or tests/merging/, and gives one side a slip. The command fails if the
// proof engine proves a pair that the testing engine refutes.
#include <stdio.h>
#include <string.h>

#include "bench/verdicts/tally.h"
#include "fuzz/generate/mutate.h"
#include "support/guard.h"
#include "tests/support/pairs.h"

enum { DEFAULT_PAIRS = 10000, PROOF_STEPS = 300000, TEST_STEPS = 1000000 };

static const char *const FILES[] = {"tests/proofs/loops.txt", "tests/proofs/recursion.txt",
                                    "tests/merging/loops.txt"};

typedef struct {
    Seeds seeds;
    size_t proved, refuted, faults;
} SlipCampaign;

static TestPairs read_proved_pairs(Arena *arena) {
    TestPairs proved = {0};
    for (size_t i = 0; i < LENGTH(FILES); i++) {
        TestPairs pairs = read_pairs(arena, FILES[i]);
        for (size_t j = 0; j < pairs.count; j++) {
            if (strcmp(pairs.items[j].expectation, "proved") == 0) {
                PUSH(arena, &proved, pairs.items[j]);
            }
        }
    }
    return proved;
}

static Verdict ask(Arena *arena, const TestPair *pair, Engine engine, uint64_t steps) {
    ValidateOptions options = pair->options;
    options.engine = engine;
    options.steps = steps;
    return validate(arena, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT], options).verdict;
}

static void check_slip(SlipCampaign *campaign, TestPair pair, uint64_t seed) {
    Arena *arena = arena_new();
    Random random = {seed};
    size_t side = random_below(&random, 2);
    pair.sides[side] = mutate(arena, &random, pair.sides[side], MUTATE_CHANGE, FORMS_ALL);
    pair.options.wrong |= random_percent(&random, 20);
    bool proved = ask(arena, &pair, ENGINE_PROOF, PROOF_STEPS) == VERDICT_PROVED;
    bool refuted = ask(arena, &pair, ENGINE_TESTING, TEST_STEPS) == VERDICT_DIFFERENT;
    campaign->proved += proved;
    campaign->refuted += refuted;
    if (proved && refuted) {
        print_pair(arena, "a proof is contradicted", seed, pair.sides, pair.options);
        campaign->faults++;
    }
    arena_free(arena);
}

static void run_campaign(void *data) {
    SlipCampaign *campaign = data;
    Arena *arena = arena_new();
    TestPairs pairs = read_proved_pairs(arena);
    for (uint64_t i = 0; pairs.count > 0 && i < campaign->seeds.count; i++) {
        uint64_t seed = campaign->seeds.first + i;
        check_slip(campaign, pairs.items[seed % pairs.count], seed);
    }
    arena_free(arena);
}

int main(int count, char **arguments) {
    SlipCampaign campaign = {.seeds = seeds_from_arguments(count, arguments, DEFAULT_PAIRS)};
    bool finished = guard_run(run_campaign, &campaign) == GUARD_FINISHED;
    printf("Proved: %zu\nRefuted: %zu\nContradicted proofs: %zu\n", campaign.proved,
           campaign.refuted, campaign.faults);
    return !finished || campaign.faults || !campaign.proved || !campaign.refuted;
}
