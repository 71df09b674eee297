// Decides which input to test next. The work goes in rounds, each four times as long as the last. A
// round first tests many short runs, and then a few long ones.
#include "validate/testing/testing.h"

#include "validate/testing/corpus.h"
#include "validate/testing/schedule.h"

enum {
    LARGEST_PROGRAM = 1 << 22,
    BRIEF_STEPS = 100000,
    BRIEF_STEPS_PER_NODE = 100,
    MOST_BRIEF_STEPS = 3000000,
    FULL_STEPS = 24000000,
    FULL_STEPS_PER_NODE = 30000,
    MOST_STEPS = 300000000,
    CONTRACT_FACTOR = 4,
    FIRST_ROUND = 60000,
    FERTILE_ROUND = 32,
    ENOUGH_IDLE_TESTS = 3000,

    LEAST_FUEL = 1500,
};

static void test_at_random(Schedule *schedule) {
    Tester *tester = schedule->tester;
    uint64_t before = tester->steps;
    KeptInput *kept = draw_below(schedule->drawer, 4) ? corpus_draw(&schedule->corpus) : NULL;
    TestCode *context = tester_copy(tester, kept ? kept->context : schedule->blank);
    if (kept) {
        mutate_input(tester, context, corpus_draw(&schedule->corpus)->context);
    }
    // A few get much more fuel, since a run that stalls in a known loop is forgotten.
    uint64_t fuel = schedule_fuel(schedule, kept);
    while (8 * fuel < smaller(schedule->round / 16, MOST_FUEL) &&
           draw_below(schedule->drawer, 12) == 0) {
        fuel *= 8;
    }
    for (int i = 0; context && i <= MOST_REPAIRS && !schedule_is_over(schedule); i++) {
        TestResult result = corpus_test(&schedule->corpus, context, fuel);
        bool goes_on =
            draw_below(schedule->drawer, 100) < (result.outcome == OUTCOME_REJECTED ? 70 : 25);
        context = goes_on ? steer_once(schedule, context, result.outcome) : NULL;
    }
    if (kept) {
        kept->spent += tester->steps - before;
    }
}

static void test_short_runs(Schedule *schedule, uint64_t steps) {
    Tester *tester = schedule->tester;
    TestCorpus *corpus = &schedule->corpus;
    uint64_t end = tester->steps + steps, steering = 0, start = tester->steps;
    uint64_t tests = corpus->tests, stalls = corpus->stalls;
    while (tester->steps < end && !schedule_is_over(schedule) &&
           !problem_halt_reason(tester->problem)) {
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

static void run_rounds(Schedule *schedule) {
    TestCorpus *corpus = &schedule->corpus;
    bool is_idle = false;
    for (; !schedule_is_over(schedule) && !problem_halt_reason(schedule->tester->problem);
         schedule->round *= 4) {
        uint64_t left = schedule->end - schedule->tester->steps;
        uint64_t steps = left < 2 * schedule->round ? left : schedule->round;
        uint64_t tests = corpus->tests;
        size_t features = corpus->features;
        schedule->scanning_steps = schedule->retrying_steps = 0;
        // What could not be reached from the first inputs may be reached from later ones.
        schedule->most_aims += 1 + schedule->most_aims / 2;
        for (size_t i = 0; i < smaller(corpus->finished.count, 32); i++) {
            PUSH(corpus->arena, &corpus->unsteered, corpus_draw(corpus));
        }
        test_short_runs(schedule, is_idle ? steps / 16 : steps / 2);
        // While short runs keep finding much that is new, they are the better use of the steps.
        bool is_fertile = corpus->features - features >= FERTILE_ROUND;
        test_short_runs(schedule, is_fertile ? steps / 2 - steps / 8 : 0);
        test_long_runs(schedule, is_fertile ? steps / 8 : is_idle ? steps - steps / 16 : steps / 2);
        is_idle = features == corpus->features && corpus->tests - tests >= ENOUGH_IDLE_TESTS;
        if (steps == left) {
            return;
        }
    }
}

static uint64_t budget_for(const Problem *problem, Effort effort) {
    uint64_t size = problem_size(problem);
    // A contract rejects nearly every input, so it takes more tests to get far into it.
    uint64_t factor = problem->options.language->is_validator ? CONTRACT_FACTOR : 1;
    return problem_budget(
        problem, effort == EFFORT_BRIEF
                     ? smaller(BRIEF_STEPS + BRIEF_STEPS_PER_NODE * size, MOST_BRIEF_STEPS)
                     : smaller(FULL_STEPS + factor * FULL_STEPS_PER_NODE * size, MOST_STEPS));
}

void test_programs(Problem *problem, Effort effort) {
    if (problem_size(problem) > LARGEST_PROGRAM) {
        return;
    }
    const Element *witness = problem->result->witness;
    Arena *arena = arena_new();
    Tester *tester = tester_new(arena, problem);
    Schedule *schedule = NEW(arena, Schedule);
    schedule->corpus =
        (TestCorpus){.tester = tester, .arena = arena, .follows_stalls = effort == EFFORT_FULL};
    schedule->tester = tester;
    schedule->drawer = &tester->grower.drawer;
    schedule->drawer->random = (Random){effort};
    schedule->blank = test_code_of_context(arena, NULL, problem->domain);
    schedule->fuel = LEAST_FUEL + problem_size(problem);
    schedule->round = FIRST_ROUND + 10 * problem_size(problem);
    schedule->is_brief = effort == EFFORT_BRIEF;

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
