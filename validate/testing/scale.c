// Long runs. One part of an input, an integer or a list, is given ever larger sizes. Between two
// sizes at which a comparison changes sides, bisection finds the size at which its operands meet.
#include "validate/testing/schedule.h"

enum { LONGEST_LIST = 60000, FRUITLESS_CLIMBS = 40, RUNS_TO_BISECT = 8 };

// An input with one node whose size can be set.
typedef struct {
    Schedule *schedule;
    TestCode *context;
    const TestCode *node;
    bool is_exponent; // the size of an integer is its number of bits
    uint64_t most_fuel;
    size_t size;       // the largest that has finished
    uint64_t steps;    // at that size
    Features features; // of its comparisons at that size
} Ladder;

// The size is an integer's magnitude, or the length of what grows in the node's place.
static TestResult test_at_size(const Ladder *ladder, size_t size, uint64_t fuel) {
    Schedule *schedule = ladder->schedule;
    Arena *arena = schedule->drawer->arena;
    const TestCode *node = ladder->node;
    TestCode *copy = tester_copy(schedule->tester, ladder->context);
    if (node->kind == TERM_INTEGER) {
        int64_t value = integer_sign(node->constant.integer) < 0 ? -(int64_t)size : (int64_t)size;
        Constant constant = {
            .integer = ladder->is_exponent
                           ? draw_wide(schedule->drawer, smaller(size, WIDEST_CONSTANT), size % 2)
                           : integer_from_int64(arena, value)};
        if (domain_has_constant(node->domain, constant)) {
            test_code_make_constant(arena, node->copy, constant);
        }
    } else {
        test_code_make_hole(node->copy);
        grower_stretch(&schedule->tester->grower, smaller(size, LONGEST_LIST));
    }
    return corpus_test(&schedule->corpus, copy, smaller(fuel, ladder->most_fuel));
}

// The feature was seen at the size `high`, and not at the ladder's.
static void bisect(const Ladder *ladder, size_t high, uint64_t fuel, uint32_t feature) {
    for (size_t low = ladder->size; low + 1 < high && !schedule_is_over(ladder->schedule);) {
        size_t middle = low + (high - low) / 2;
        test_at_size(ladder, middle, fuel);
        *(ladder->schedule->tester->coverage.hits[(uint16_t)feature] ? &high : &low) = middle;
    }
}

static bool has_feature(Features features, uint32_t place, Relation relation) {
    for (size_t i = 0; i < features.count; i++) {
        if (features.items[i].place == place && features.items[i].relation == relation) {
            return true;
        }
    }
    return false;
}

// Takes the last test, which had that size, as the ladder's next rung.
static void step_up(Ladder *ladder, size_t size, TestResult result) {
    Schedule *schedule = ladder->schedule;
    Features features = coverage_misses(&schedule->tester->coverage, schedule->drawer->arena);
    for (size_t i = 0; i < features.count && RUNS_TO_BISECT * result.steps < ladder->most_fuel;
         i++) {
        Feature next = features.items[i];
        if (has_feature(ladder->features, next.place, FAR_BELOW + FAR_ABOVE - next.relation) &&
            !has_feature(ladder->features, next.place, next.relation) &&
            // Steering does not aim at stalls, so their counts are free for this.
            schedule_may_aim(schedule, next.place + LEVEL, OUTCOME_STALLED)) {
            bisect(ladder, size, schedule->fuel + 2 * result.steps, next.place + next.relation);
        }
    }
    ladder->size = size;
    ladder->steps = result.steps;
    ladder->features = features;
}

// Goes up for as long as that makes the runs longer and they fit in the fuel. Returns whether it
// did make them longer. `steps` are those of the input as it was.
static bool climb(Ladder *ladder, uint64_t steps) {
    Schedule *schedule = ladder->schedule;
    size_t rungs = 0, percent = 300;
    for (size_t size = 6 + draw_below(schedule->drawer, 18);
         !schedule_is_over(schedule) && size > ladder->size;) {
        uint64_t fuel = schedule->fuel + FUEL_FACTOR * (rungs ? ladder->steps : steps);
        TestResult result = test_at_size(ladder, size, fuel);
        if (result.outcome == OUTCOME_STALLED) {
            // The time may be exponential in the size, so smaller strides are tried once.
            if (percent < 100 || fuel >= ladder->most_fuel) {
                break;
            }
            percent = 12;
            size = ladder->size ? ladder->size + 1 : 4;
            continue;
        }
        if (result.steps <= ladder->steps + ladder->steps / 16 ||
            (ladder->node->kind != TERM_INTEGER && size > LONGEST_LIST) || size > INT64_MAX / 512) {
            break;
        }
        step_up(ladder, size, result);
        rungs++;
        uint64_t room = 90 * ladder->most_fuel / ladder->steps;
        size += room < 140 ? 0 : 1 + size * smaller(percent, room - 100) / 100;
    }
    return rungs > 1;
}

// Tries every size in turn, for a difference at one size that no comparison leads to.
static void sweep(const Ladder *ladder, uint64_t steps) {
    Schedule *schedule = ladder->schedule;
    uint64_t end = schedule->tester->steps + steps, longest = 0;
    for (size_t size = 0; schedule->tester->steps < end && !schedule_is_over(schedule); size++) {
        TestResult result = test_at_size(ladder, size, schedule->fuel + FUEL_FACTOR * longest);
        longest = result.steps > longest ? result.steps : longest;
    }
}

// Returns whether the node that it drew makes runs longer. The first such integer is also swept.
static bool scale_some_node(Schedule *schedule, uint64_t most_fuel, bool *has_swept) {
    Tester *tester = schedule->tester;
    KeptInput *kept = draw_below(schedule->drawer, 4) ? corpus_draw(&schedule->corpus) : NULL;
    Ladder ladder = {.schedule = schedule, .most_fuel = most_fuel};
    ladder.is_exponent = draw_below(schedule->drawer, 3) == 0;
    ladder.context = tester_copy(tester, kept ? kept->context : schedule->blank);
    TestCodes nodes = tester_list(tester, ladder.context);
    ladder.node = nodes.count > 0 ? mutate_draw_node(tester, nodes) : NULL;
    if (!ladder.node || !climb(&ladder, kept ? kept->steps : 0)) {
        return false;
    }
    if (ladder.node->kind == TERM_INTEGER && !ladder.is_exponent && !*has_swept) {
        sweep(&ladder, most_fuel / 2);
        *has_swept = true;
    }
    return true;
}

// Gives more fuel to an input that stalled. It stays in the corpus if it stalls again.
static bool retry_stalled(Schedule *schedule, uint64_t most_fuel) {
    KeptInput *kept = corpus_take_stalled(&schedule->corpus, most_fuel / 2);
    if (kept) {
        uint64_t fuel = smaller(2 * FUEL_FACTOR * kept->steps, most_fuel);
        TestCode *context = tester_copy(schedule->tester, kept->context);
        size_t stalled = schedule->corpus.stalled.count;
        TestResult result = corpus_test(&schedule->corpus, context, fuel);
        if (result.outcome == OUTCOME_STALLED && stalled == schedule->corpus.stalled.count) {
            corpus_keep(&schedule->corpus, context, result, fuel, kept->has_feature);
        }
    }
    return kept;
}

void test_long_runs(Schedule *schedule, uint64_t steps) {
    Tester *tester = schedule->tester;
    uint64_t start = tester->steps, retrying = 0, most_fuel = smaller(steps / 4, MOST_FUEL);
    bool has_swept = false;
    for (size_t fruitless = 0; tester->steps < start + steps && fruitless < FRUITLESS_CLIMBS &&
                               !schedule_is_over(schedule) &&
                               !problem_halt_reason(tester->problem);) {
        tester_start_input(tester);
        uint64_t before = tester->steps;
        if (3 * retrying < steps && retry_stalled(schedule, most_fuel)) {
            retrying += tester->steps - before;
        } else {
            fruitless = scale_some_node(schedule, most_fuel, &has_swept) ? 0 : fruitless + 1;
        }
    }
}
