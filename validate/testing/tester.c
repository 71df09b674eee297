#include "validate/testing/tester.h"

enum { STEPS_PER_TEST = 60, BYTES_PER_STEP = 48, SHORT_LIST = 80 };

Tester *tester_new(Arena *arena, Problem *problem) {
    Tester *tester = NEW(arena, Tester);
    uint32_t sites = 0;
    tester->problem = problem;
    tester->grower.drawer.lasting = tester->grower.depths.arena = arena;
    tester->grower.only_applies = problem->options.language->is_validator;
    drawer_add_programs(&tester->grower.drawer, problem->programs);
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        tester->programs[side] = test_code_of_program(arena, problem->programs[side], &sites);
    }
    return tester;
}

void tester_start_input(Tester *tester) {
    arena_free(tester->grower.drawer.arena);
    grower_start(&tester->grower, arena_new(), SHORT_LIST);
}

void tester_release(Tester *tester, Arena *heir) {
    if (heir && tester->machine.arena) {
        arena_adopt(heir, tester->machine.arena);
    } else {
        arena_free(tester->machine.arena);
    }
    tester->machine = (TestMachine){.grower = &tester->grower, .coverage = &tester->coverage};
}

bool tester_can_see(const Tester *tester, Side side, TestEnding ending) {
    const ValidateOptions *options = &tester->problem->options;
    return (side == SIDE_LEFT || !options->where_left_returns) &&
           (ending == TEST_RETURNED || (ending == TEST_WENT_WRONG && options->wrong));
}

static TestFinding judge(Tester *tester, const TestRun runs[2]) {
    TestEnding left = runs[SIDE_LEFT].ending, right = runs[SIDE_RIGHT].ending;
    if (left == TEST_UNDEFINED || right == TEST_UNDEFINED ||
        !(tester_can_see(tester, SIDE_LEFT, left) || tester_can_see(tester, SIDE_RIGHT, right))) {
        return FINDING_NONE;
    }
    if (left == TEST_STALLED || right == TEST_STALLED) {
        return FINDING_ONE_STALLED;
    }
    bool differ = left != right || (left == TEST_RETURNED &&
                                    test_results_differ(&tester->machine, runs[SIDE_LEFT].value,
                                                        runs[SIDE_RIGHT].value, &tester->steps));
    return differ ? FINDING_DIFFERENCE : FINDING_NONE;
}

TestResult tester_run(Tester *tester, TestCode *context, uint64_t fuel) {
    uint64_t most_fuel = tester->problem->options.fuel;
    fuel = most_fuel && most_fuel < fuel ? most_fuel : fuel;
    tester_release(tester, NULL);
    tester->machine.arena = arena_new();
    coverage_start(&tester->coverage);
    TestResult result = {.outcome = OUTCOME_REJECTED};
    TestRun runs[2];
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        tester->coverage.left_log_count = tester->coverage.log_count;
        TestRun run = runs[side] =
            test_machine_run(&tester->machine, tester->programs[side], context, fuel);
        tester->steps += STEPS_PER_TEST + run.steps;
        result.endings[side] = run.ending;
        if (run.ending == TEST_STALLED) {
            result.outcome = OUTCOME_STALLED;
            continue;
        }
        result.steps = run.steps > result.steps ? run.steps : result.steps;
        if (run.ending == TEST_RETURNED && result.outcome == OUTCOME_REJECTED) {
            result.outcome = OUTCOME_ACCEPTED;
        }
    }
    result.finding = judge(tester, runs);
    return result;
}

TestCode *tester_copy(Tester *tester, TestCode *context) {
    Arena *arena = tester->grower.drawer.arena;
    size_t before = arena_bytes(arena);
    TestCode *copy = test_code_copy(arena, context);
    tester->steps += (arena_bytes(arena) - before) / BYTES_PER_STEP;
    return copy;
}

TestCodes tester_list(Tester *tester, TestCode *context) {
    TestCodes nodes = {0};
    test_code_list(tester->grower.drawer.arena, context, &nodes);
    tester->steps += nodes.count;
    return nodes;
}
