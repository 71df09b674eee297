// Decides which input to test next. The work goes in rounds, each four times as long as the last. A
// round first tests many short runs, and then a few long ones.
#include "validate/testing/testing.h"

#include "validate/testing/corpus.h"
#include "validate/testing/mutate.h"
#include "validate/testing/samples.h"
#include "validate/testing/steer/steer.h"

enum {
    LARGEST_PROGRAM = 1 << 22,
    BRIEF_STEPS = 100000,
    BRIEF_STEPS_PER_NODE = 100,
    MOST_BRIEF_STEPS = 3000000,
    FULL_STEPS = 24000000,
    FULL_STEPS_PER_NODE = 30000,
    MOST_STEPS = 300000000,
    FIRST_ROUND = 60000,
    ROUND_FOR_Z3 = 900000,
    MOST_HARD_QUERIES = 12,
    ENOUGH_IDLE_TESTS = 3000,

    LEAST_FUEL = 1500,
    MOST_FUEL = 5000000,
    FUEL_FACTOR = 6,
    LONGEST_LIST = 60000,
    MOST_REPAIRS = 6,
    FRUITLESS_CLIMBS = 40,
};

typedef struct {
    Corpus corpus;
    Tester *tester;
    Drawer *drawer;
    TestCode *blank; // the context that is all hole
    uint64_t round, end;
    uint64_t fuel; // for a short run
    bool may_use_z3;
    uint64_t hard_queries;
    uint8_t aims[COVERAGE_SIZE][OUTCOME_COUNT]; // how often each feature was steered for
    uint8_t most_aims;
} Schedule;

static size_t below(Schedule *schedule, size_t bound) {
    return random_below(&schedule->drawer->random, bound);
}

static bool is_over(const Schedule *schedule) {
    return schedule->corpus.is_refuted || schedule->tester->steps >= schedule->end;
}

static uint64_t smaller(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t fuel_for(const Schedule *schedule, const KeptInput *kept) {
    return schedule->fuel + (kept ? smaller(FUEL_FACTOR * kept->steps, MOST_FUEL) : 0);
}

// The changes are for the literals of `context`, and are made to a copy, which is returned.
static TestCode *with_changes(Schedule *schedule, TestCode *context, LiteralChanges changes) {
    TestCode *copy = tester_copy(schedule->tester, context);
    for (size_t i = 0; i < changes.count; i++) {
        TestCode *literal = changes.items[i].literal->copy;
        test_code_make_constant(schedule->drawer->arena, literal, changes.items[i].value);
        // The value may belong to the last test.
        test_code_replace(literal, tester_copy(schedule->tester, literal));
        if (changes.items[i].value.atom) {
            drawer_learn(schedule->drawer, literal->filled_by, changes.items[i].value);
        }
    }
    return copy;
}

static LiteralChanges solve(Schedule *schedule, const LoggedComparison *log, size_t index,
                            Relation relation) {
    const Solver *solver = schedule->tester->problem->solver;
    uint64_t before = solver_use(solver).hard_queries;
    bool may_use_z3 = schedule->may_use_z3 && schedule->round >= ROUND_FOR_Z3 &&
                      schedule->hard_queries < MOST_HARD_QUERIES;
    LiteralChanges changes = steer_by_solving(schedule->tester, log, index, relation, may_use_z3);
    schedule->hard_queries += solver_use(solver).hard_queries - before;
    return changes;
}

// Tests the input with one comparison steered. The solver is asked only if inverting misses.
static void aim(Schedule *schedule, TestCode *context, uint64_t fuel, const LoggedComparison *log,
                size_t index, Relation relation) {
    for (int attempt = 0; attempt < 2 && !is_over(schedule); attempt++) {
        LiteralChanges changes = attempt
                                     ? solve(schedule, log, index, relation)
                                     : steer_by_inverting(schedule->drawer, &log[index], relation);
        schedule->tester->steps += 100;
        if (changes.count > 0) {
            corpus_test(&schedule->corpus, with_changes(schedule, context, changes), fuel);
            if (schedule->tester->coverage.hits[(uint16_t)(log[index].place + relation)]) {
                return;
            }
        }
    }
}

// Aims at every outcome of the input's comparisons that has not been seen, the last ones first.
static void steer_all(Schedule *schedule, KeptInput *kept) {
    Tester *tester = schedule->tester;
    TestCode *context = tester_copy(tester, kept->context);
    uint64_t fuel = fuel_for(schedule, kept);
    tester_run(tester, context, fuel);
    size_t count = tester->coverage.log_count;
    const LoggedComparison *log =
        arena_copy(schedule->drawer->arena, tester->coverage.log, count, sizeof *log);
    tester_release(tester, schedule->drawer->arena);
    for (size_t i = count; i-- > 0 && !is_over(schedule);) {
        for (Relation relation = FAR_BELOW; relation < RELATION_COUNT; relation++) {
            uint32_t feature = log[i].place + relation;
            uint8_t *aims = &schedule->aims[(uint16_t)feature][kept->outcome];
            if (*aims < schedule->most_aims && steer_may_aim(&log[i], relation) &&
                !coverage_has_seen(&tester->coverage, feature, kept->outcome)) {
                ++*aims;
                aim(schedule, context, fuel, log, i, relation);
            }
        }
    }
}

// Steers one comparison of the last test at random. If the input was rejected, it is likely to be
// the last, so that a few such changes mend an input that a mutation has broken.
static TestCode *steer_once(Schedule *schedule, TestCode *context, TestOutcome outcome) {
    const Coverage *coverage = &schedule->tester->coverage;
    size_t count = coverage->log_count;
    size_t back = outcome == OUTCOME_REJECTED && below(schedule, 4) ? below(schedule, 3) / 2
                                                                    : below(schedule, count + 1);
    for (int i = 0; i < RELATION_COUNT && back < count; i++) {
        const LoggedComparison *comparison = &coverage->log[count - 1 - back];
        Relation relation = i == 1 ? LEVEL : (Relation)below(schedule, RELATION_COUNT);
        LiteralChanges changes = steer_may_aim(comparison, relation)
                                     ? steer_by_inverting(schedule->drawer, comparison, relation)
                                     : (LiteralChanges){0};
        if (changes.count > 0) {
            return with_changes(schedule, context, changes);
        }
    }
    return NULL;
}

static void test_at_random(Schedule *schedule) {
    Tester *tester = schedule->tester;
    uint64_t before = tester->steps;
    KeptInput *kept = below(schedule, 4) ? corpus_draw(&schedule->corpus) : NULL;
    TestCode *context = tester_copy(tester, kept ? kept->context : schedule->blank);
    if (kept) {
        mutate_input(tester, context, corpus_draw(&schedule->corpus)->context);
    }
    for (int i = 0; context && i <= MOST_REPAIRS && !is_over(schedule); i++) {
        TestResult result = corpus_test(&schedule->corpus, context, fuel_for(schedule, kept));
        bool goes_on = below(schedule, 100) < (result.outcome == OUTCOME_REJECTED ? 70 : 25);
        context = goes_on ? steer_once(schedule, context, result.outcome) : NULL;
    }
    if (kept) {
        kept->spent += tester->steps - before;
    }
}

static void test_short_runs(Schedule *schedule, uint64_t steps) {
    Tester *tester = schedule->tester;
    Corpus *corpus = &schedule->corpus;
    uint64_t end = tester->steps + steps, steering = 0, start = tester->steps;
    uint64_t tests = corpus->tests, stalls = corpus->stalls;
    while (tester->steps < end && !is_over(schedule) && !problem_halt_reason(tester->problem)) {
        tester_start_input(tester);
        uint64_t before = tester->steps;
        if (corpus->unsteered.count > 0 && 2 * steering <= before - start) {
            steer_all(schedule, POP(&corpus->unsteered));
            steering += tester->steps - before;
        } else {
            test_at_random(schedule);
        }
    }
    if (4 * (corpus->stalls - stalls) > 3 * (corpus->tests - tests)) {
        schedule->fuel = smaller(FUEL_FACTOR * schedule->fuel, MOST_FUEL);
    }
}

// The input with one node at that size: an integer, or the length of what grows in its place.
static TestCode *at_size(Schedule *schedule, TestCode *context, const TestCode *node, size_t size) {
    Grower *grower = &schedule->tester->grower;
    TestCode *copy = tester_copy(schedule->tester, context);
    if (node->kind == TERM_INTEGER) {
        int64_t value = integer_sign(node->constant.integer) < 0 ? -(int64_t)size : (int64_t)size;
        Constant constant = {.integer = integer_from_int64(schedule->drawer->arena, value)};
        if (domain_has_constant(node->domain, constant)) {
            test_code_make_constant(schedule->drawer->arena, node->copy, constant);
        }
    } else {
        test_code_make_hole(node->copy);
        grower_stretch(grower, smaller(size, LONGEST_LIST));
    }
    return copy;
}

// Makes one part of an input larger and larger, for as long as that makes the runs longer and they
// fit in the fuel. Returns whether it did make them longer.
static bool climb(Schedule *schedule, uint64_t most_fuel) {
    Tester *tester = schedule->tester;
    KeptInput *kept = below(schedule, 4) ? corpus_draw(&schedule->corpus) : NULL;
    TestCode *context = tester_copy(tester, kept ? kept->context : schedule->blank);
    TestCodes nodes = tester_list(tester, context);
    if (nodes.count == 0) {
        return false;
    }
    const TestCode *node = mutate_draw_node(tester, nodes);
    uint64_t steps = 0, rungs = 0;
    size_t reached = 0, percent = 300;
    for (size_t size = 6 + below(schedule, 18); !is_over(schedule) && size > reached;) {
        uint64_t fuel = smaller(
            schedule->fuel + FUEL_FACTOR * (kept && !steps ? kept->steps : steps), most_fuel);
        TestResult result =
            corpus_test(&schedule->corpus, at_size(schedule, context, node, size), fuel);
        if (result.outcome == OUTCOME_STALLED) {
            // The time may be exponential in the size, so smaller strides are tried once.
            if (percent < 100 || fuel == most_fuel) {
                break;
            }
            percent = 12;
            size = reached ? reached + 1 : 4;
            continue;
        }
        if (result.steps < steps + (size - reached) / 2 + 1 ||
            (node->kind != TERM_INTEGER && size > LONGEST_LIST)) {
            break;
        }
        steps = result.steps;
        reached = size;
        rungs++;
        uint64_t room = 90 * most_fuel / steps;
        size += room < 140 ? 0 : 1 + size * smaller(percent, room - 100) / 100;
    }
    return rungs > 1;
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
            corpus_keep(&schedule->corpus, context, result, fuel);
        }
    }
    return kept;
}

static void test_long_runs(Schedule *schedule, uint64_t steps) {
    Tester *tester = schedule->tester;
    uint64_t start = tester->steps, retrying = 0, most_fuel = smaller(steps / 4, MOST_FUEL);
    for (size_t fruitless = 0; tester->steps < start + steps && fruitless < FRUITLESS_CLIMBS &&
                               !is_over(schedule) && !problem_halt_reason(tester->problem);) {
        tester_start_input(tester);
        uint64_t before = tester->steps;
        if (3 * retrying < steps && retry_stalled(schedule, most_fuel)) {
            retrying += tester->steps - before;
        } else {
            fruitless = climb(schedule, most_fuel) ? 0 : fruitless + 1;
        }
    }
}

static void run_rounds(Schedule *schedule) {
    Corpus *corpus = &schedule->corpus;
    bool is_idle = false;
    for (; !is_over(schedule) && !problem_halt_reason(schedule->tester->problem);
         schedule->round *= 4) {
        uint64_t left = schedule->end - schedule->tester->steps;
        uint64_t steps = left < 2 * schedule->round ? left : schedule->round;
        uint64_t tests = corpus->tests;
        size_t features = corpus->features;
        // What could not be reached from the first inputs may be reached from later ones.
        schedule->most_aims += 1 + schedule->most_aims / 2;
        for (size_t i = 0; i < smaller(corpus->finished.count, 32); i++) {
            PUSH(corpus->arena, &corpus->unsteered, corpus_draw(corpus));
        }
        test_short_runs(schedule, is_idle ? steps / 16 : steps / 2);
        test_long_runs(schedule, is_idle ? steps - steps / 16 : steps / 2);
        is_idle = features == corpus->features && corpus->tests - tests >= ENOUGH_IDLE_TESTS;
        if (steps == left) {
            return;
        }
    }
}

static uint64_t budget_for(const Problem *problem, TestingEffort effort) {
    uint64_t size = problem_size(problem);
    return problem_budget(problem,
                          effort == TESTING_BRIEF
                              ? smaller(BRIEF_STEPS + BRIEF_STEPS_PER_NODE * size, MOST_BRIEF_STEPS)
                              : smaller(FULL_STEPS + FULL_STEPS_PER_NODE * size, MOST_STEPS));
}

void test_programs(Problem *problem, TestingEffort effort) {
    if (problem_size(problem) > LARGEST_PROGRAM) {
        return;
    }
    const Element *witness = problem->result->witness;
    Arena *arena = arena_new();
    Tester *tester = tester_new(arena, problem);
    Schedule *schedule = NEW(arena, Schedule);
    schedule->corpus =
        (Corpus){.tester = tester, .arena = arena, .follows_stalls = effort == TESTING_FULL};
    schedule->tester = tester;
    schedule->drawer = &tester->grower.drawer;
    schedule->drawer->random = (Random){effort};
    schedule->blank = test_code_of_context(arena, NULL, problem->domain);
    schedule->fuel = LEAST_FUEL + problem_size(problem);
    schedule->round = FIRST_ROUND + 10 * problem_size(problem);
    schedule->may_use_z3 = effort == TESTING_FULL;

    test_samples(&schedule->corpus);
    schedule->end = tester->steps + budget_for(problem, effort);
    run_rounds(schedule);

    problem->result->tests += schedule->corpus.tests;
    if (problem->result->witness != witness) {
        problem->result->engine = ENGINE_TESTING;
    }
    tester_release(tester, NULL);
    arena_free(schedule->drawer->arena);
    arena_free(arena);
}
