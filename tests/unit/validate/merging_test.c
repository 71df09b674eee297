// A pair in tests/merging/ is `proved`, or it is `refused`: it has two meanings, and differs from a
// proved one in just what a rule of docs/merging.md asks for.
#include <string.h>

#include "tests/support/pairs.h"
#include "tests/support/suite.h"
#include "validate/merging/merging.h"

static void check_file(Arena *arena, const char *name) {
    TestPairs pairs = read_pairs(arena, format_string(arena, "tests/merging/%s", name));
    Solver *solver = solver_new((SolverOptions){0});
    size_t failures = 0;
    for (size_t i = 0; i < pairs.count; i++) {
        const TestPair *pair = &pairs.items[i];
        const Type *type = pair->options.type;
        ProofOptions options = {.wrong = pair->options.wrong,
                                .where_left_returns = pair->options.where_left_returns,
                                .domain = type ? domain_of_type(arena, type) : NULL};
        Proof proof =
            prove_by_merging(solver, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT], options);
        if (proof.proved != (strcmp(pair->expectation, "proved") == 0)) {
            print_error("%s\n", pair->title);
            failures++;
        }
    }
    solver_free(solver);
    assert_int_equal(failures, 0);
}

static void paths_merge_and_failures_are_kept(void **state) {
    check_file(*state, "paths.txt");
}

static void loops_match_and_only_those_that_return_are_dropped(void **state) {
    check_file(*state, "loops.txt");
}

static void laws_of_bytes_hold_and_near_misses_do_not(void **state) {
    check_file(*state, "bytes.txt");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(paths_merge_and_failures_are_kept),
        TEST(loops_match_and_only_those_that_return_are_dropped),
        TEST(laws_of_bytes_hold_and_near_misses_do_not),
    };
    return run_suite("merging", tests, LENGTH(tests));
}
