// A pair in tests/proofs/ is `proved`, or it is `refused`: it has two meanings, so a proof of it
// would be wrong.
#include <string.h>

#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "tests/support/pairs.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"
#include "validate/proof/bitwise.h"
#include "validate/proof/proof.h"

// A search that fails uses all its steps. With fewer, it still tries every strategy.
enum { REFUSAL_STEPS = 200000, SLIPS = 2, SLIP_STEPS = 40000 };

// One for the whole suite, since Z3 takes longer to start than most proofs do.
static Solver *solver;

static bool checks_slow_pairs;
static size_t slips_tried;

// A slip in the right program that a run shows must not be proved.
static bool refuses_slips(Arena *arena, const Term *left, const Term *right, ProofOptions options) {
    Random random = {right->size};
    options.steps = SLIP_STEPS;
    for (int i = 0; i < SLIPS; i++) {
        const Term *slip = mutate(arena, &random, right, MUTATE_CHANGE, FORMS_ALL);
        bool is_shown = differential_test(arena, &random, left, slip).kind == MISMATCH_RESULT;
        slips_tried += is_shown;
        if (is_shown && prove(solver, left, slip, options).proved) {
            print_error("proved in error: %s\n", term_string(arena, slip));
            return false;
        }
    }
    return true;
}

static bool meets_expectation(Arena *arena, const TestPair *pair) {
    const Term *left = pair->sides[SIDE_LEFT], *right = pair->sides[SIDE_RIGHT];
    ProofOptions options = proof_options_of(arena, pair);
    if (!expects_proof(pair)) {
        options.steps = REFUSAL_STEPS;
        return !prove(solver, left, right, options).proved;
    }
    if (!prove(solver, left, right, options).proved) {
        return false;
    }
    // What holds with a stricter flag holds without it.
    bool strict = options.wrong || options.all_tables;
    if (strict && !prove(solver, right, left, (ProofOptions){.domain = options.domain}).proved) {
        return false;
    }
    return options.domain || options.where_left_returns ||
           refuses_slips(arena, left, right, options);
}

static void true_pairs_are_proved_and_near_misses_are_not(void **state) {
    TestPairs pairs = read_pairs(*state, "tests/proofs/*.txt");
    size_t failures = 0;
    for (const TestPair *pair = pairs.items; pair < pairs.items + pairs.count; pair++) {
        if ((checks_slow_pairs || !pair->is_slow) &&
            meets_expectation(*state, pair) == pair->is_missed) {
            print_error("%s\n", pair->title);
            failures++;
        }
    }
    assert_int_equal(failures, 0);
    assert_in_range(slips_tried, 80, SIZE_MAX);
}

// Gives 1 if a law gave a number, which must be the primitive's.
static size_t check_law(Algebra *algebra, const Primitive *row, Integer a, Integer b) {
    const Polynomial *law =
        bitwise_law(algebra, row, polynomial_constant(algebra, a), polynomial_constant(algebra, b));
    if (!law || law->count > 0) {
        return 0;
    }
    Constant operands[] = {{.integer = a}, {.integer = b}}, result;
    assert_int_equal(primitive_apply(algebra->arena, row, operands, INTEGER_MAX_BITS, &result),
                     PRIMITIVE_DONE);
    assert_true(integer_equal(law->constant, result.integer));
    return 1;
}

static void the_laws_of_bits_agree_with_the_primitives(void **state) {
    Algebra algebra = {.arena = *state};
    for (size_t i = 0; primitive_at(i); i++) {
        if (!is_bitwise(primitive_at(i))) {
            continue;
        }
        Random random = {i};
        size_t applied = 0;
        for (int j = 0; j < 4000; j++) {
            Integer a = generate_integer(*state, &random, FORMS_ALL);
            applied += check_law(&algebra, primitive_at(i), a,
                                 generate_integer(*state, &random, FORMS_ALL));
        }
        assert_in_range(applied, 1000, SIZE_MAX);
    }
}

// Link `i` of a chain is written by `format`, from i and i - 1. The chain's end differs.
static Proof prove_chain(Arena *arena, const char *start, const char *format, size_t links) {
    Text chain = {.arena = arena};
    text_add(&chain, start);
    for (size_t i = 1; i <= links; i++) {
        text_format(&chain, format, i, i - 1);
    }
    const char *text = text_string(&chain);
    return prove(solver, parse(arena, format_string(arena, "%s (x%zu, y * 2)", text, links)),
                 parse(arena, format_string(arena, "%s (x%zu, y + y)", text, links)),
                 (ProofOptions){.wrong = true});
}

static void identical_parts_cost_linear_steps(void **state) {
    const char *links[] = {
        "let x%1$zu = x%2$zu * 3 %% 1001 + x%2$zu in ",
        "let x%1$zu = if x%2$zu < %1$zu then x%2$zu + 1 else x%2$zu / 2 in ",
        "let x%1$zu = f (x%2$zu, \\z. z + %1$zu) in ",
        "f (x%2$zu, %1$zu) \\x%1$zu. ",
        "let rec x%1$zu n = if n < %1$zu then x%2$zu n else x%1$zu (n - 1) + x%2$zu y in ",
        "let x%1$zu = x%2$zu in if y == %1$zu then 'found else ",
    };
    for (size_t i = 0; i < LENGTH(links); i++) {
        Proof small = prove_chain(*state, "\\f y x0. ", links[i], 100);
        Proof large = prove_chain(*state, "\\f y x0. ", links[i], 1000);
        assert_true(small.proved && large.proved);
        assert_in_range(large.steps, 0, 25 * small.steps);
    }
}

static void assert_proves_output(Arena *arena, const Term *program) {
    for (int level = 1; level <= 2; level++) {
        OptimizeOptions options = {.level = level, .depth = DEPTH_AUTOMATIC};
        const Term *output = optimize(arena, program, options).term;
        assert_true(prove(solver, program, output, (ProofOptions){.wrong = true}).proved);
    }
}

static void the_optimizers_are_proved_without_hints(void **state) {
    FoundFiles files = find_files(*state, "bench/programs/*.lam");
    for (size_t i = 0; i < files.count; i++) {
        assert_proves_output(*state, parse_file(*state, files.items[i]).term);
    }
}

static void a_chain_of_closures_is_not_taken_for_recursion(void **state) {
    const char *chain = "\\v. v";
    for (int i = 0; i < 30; i++) {
        chain = format_string(*state, "stage %d (%s)", i, chain);
    }
    const char *stage = "let stage i k = \\v. if v % 2 then k (v * 3 + i) else k (v / 2 + i) in";
    assert_proves_output(*state, parse(*state, format_string(*state, "%s %s", stage, chain)));
}

static bool proves_scheme(Arena *arena, const char *left, const char *right) {
    ReadOptions scheme = {.language = &LANGUAGE_SCHEME};
    return prove(solver, parse_program(arena, left, scheme).term,
                 parse_program(arena, right, scheme).term,
                 (ProofOptions){.domain = LANGUAGE_SCHEME.inputs})
        .proved;
}

static void what_has_no_meaning_does_not_equal_itself(void **state) {
    const char *any = "(lambda (a b) (eq? a b))";
    assert_false(proves_scheme(*state, any, any));
    assert_false(
        proves_scheme(*state, "(let ((p (list 1))) (eq? p p))", "(eq? (list 1) (list 1))"));
    assert_false(proves_scheme(*state,
                               "(define (f n p q) (if (= n 0) (eq? p q) (f (- n 1) p q)))"
                               "(lambda (n) (let ((p (list 1))) (f n p p)))",
                               "(define (f n p q) (if (= n 0) (eq? p q) (f (- n 1) p q)))"
                               "(lambda (n) (f n (list 1) (list 1)))"));
    assert_true(proves_scheme(*state, "(define (same a b) (eq? a b)) (lambda (a) (same a 'b))",
                              "(lambda (a) (eq? 'b a))"));
}

static void a_missing_solver_proves_nothing_and_is_named(void **state) {
    const Term *left = parse(*state, "\\x. (0 - x) / 2"), *right = parse(*state, "\\x. 0 - x / 2");
    assert_true(prove(solver, left, right, (ProofOptions){0}).proved);
    Solver *missing = solver_new((SolverOptions){.program = "/nonexistent"});
    Proof proof = prove(missing, left, right, (ProofOptions){0});
    solver_free(missing);
    assert_false(proof.proved);
    assert_non_null(strstr(proof.reason, "could not be started"));
}

static bool always(void *asked) {
    *(bool *)asked = true;
    return true;
}

static void a_search_that_is_cut_short_proves_nothing(void **state) {
    const Term *left = parse(*state, "let rec f n = if n then n + f (n - 1) else 0 in f 500");
    const Term *right = parse(*state, "125250");
    assert_true(prove(solver, left, right, (ProofOptions){0}).proved);
    Proof proof = prove(solver, left, right, (ProofOptions){.steps = 1000});
    assert_false(proof.proved);
    assert_non_null(strstr(proof.reason, "steps"));
    bool asked = false;
    assert_false(
        prove(solver, left, right, (ProofOptions){.should_stop = always, .data = &asked}).proved);
    assert_true(asked);
}

int main(int argc, char **argv) {
    checks_slow_pairs = argc > 1 && strcmp(argv[1], "--all") == 0;
    const struct CMUnitTest tests[] = {
        TEST(true_pairs_are_proved_and_near_misses_are_not),
        TEST(the_laws_of_bits_agree_with_the_primitives),
        TEST(identical_parts_cost_linear_steps),
        TEST(the_optimizers_are_proved_without_hints),
        TEST(a_chain_of_closures_is_not_taken_for_recursion),
        TEST(what_has_no_meaning_does_not_equal_itself),
        TEST(a_missing_solver_proves_nothing_and_is_named),
        TEST(a_search_that_is_cut_short_proves_nothing),
    };
    solver = solver_new((SolverOptions){0});
    int status = run_suite("proof", tests, LENGTH(tests));
    solver_free(solver);
    return status;
}
