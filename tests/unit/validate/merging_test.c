// A pair in tests/merging/ is `proved`, or it is `refused`: it has two meanings, and differs from a
// proved one in just what a rule of docs/merging.md asks for.
#include "tests/support/pairs.h"
#include "tests/support/suite.h"
#include "validate/merging/merging.h"

static void laws_are_proved_and_near_misses_are_not(void **state) {
    TestPairs pairs = read_pairs(*state, "tests/merging/*.txt");
    Solver *solver = solver_new((SolverOptions){0});
    size_t failures = 0;
    for (size_t i = 0; i < pairs.count; i++) {
        const TestPair *pair = &pairs.items[i];
        Proof proof = prove_by_merging(solver, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT],
                                       proof_options_of(*state, pair));
        if (proof.proved != expects_proof(pair)) {
            print_error("%s\n", pair->title);
            failures++;
        }
    }
    solver_free(solver);
    assert_int_equal(failures, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(laws_are_proved_and_near_misses_are_not)};
    return run_suite("merging", tests, LENGTH(tests));
}
