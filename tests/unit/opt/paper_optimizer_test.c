#include <string.h>

#include "tests/support/parse.h"
#include "tests/support/stages.h"
#include "tests/support/suite.h"

static Optimized at_depth(Arena *arena, const char *text, int k) {
    return optimize(arena, parse(arena, text), (OptimizeOptions){.level = 1, .depth = k});
}

static void each_equation_of_figure_7_holds(void **state) {
    static const struct {
        const char *input;
        int k;
        const char *output;
    } cases[] = {
        {"\\x. (1 + 2) * x", 0, "\\x. 3 * x"},
        {"(\\x. x + 1) 2", 0, "(\\x. x + 1) 2"},
        {"(\\x. x + 1) 2", 1, "3"},
        {"let x = 2 in x + 1", 1, "3"},
        {"(\\f. f 1) (\\x. x + 1)", 1, "(\\x. x + 1) 1"},
        {"(\\f. f 1) (\\x. x + 1)", 2, "2"},
        {"(\\x. \\x. x) 1", 1, "\\x. x"},
        {"(\\x. x x) (\\x. x x)", 8, "(\\x. x x) (\\x. x x)"},
        // Only an integer or a closed lambda is a value.
        {"\\y. (\\x. x + 1) y", 8, "\\y. (\\x. x + 1) y"},
        {"\\y. (\\f. f 1) (\\x. y)", 8, "\\y. (\\f. f 1) (\\x. y)"},
        {"((\\x. x) 'a, (\\x. x) ())", 8, "((\\x. x) 'a, (\\x. x) ())"},
        {"\\c. if 2 - 2 then wrong else if c then 1 + 1 else 3", 0, "\\c. if c then 2 else 3"},
        {"(1 / 0, -7 / 2, 'a == 'a, 1 is int)", 1, "(1 / 0, -3, 'a == 'a, 1 is int)"},
        {"let rec f x = f (1 + 1) in f", 1, "let rec f x = f 2 in f"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_term_is(*state, at_depth(*state, cases[i].input, cases[i].k).term, cases[i].output);
    }
}

static void expect_limit(Arena *arena, const char *text, int k, const char *limit) {
    Optimized refused = at_depth(arena, text, k);
    assert_null(refused.term);
    assert_non_null(strstr(refused.failure, limit));
    assert_non_null(at_depth(arena, text, DEPTH_AUTOMATIC).term);
}

static void a_depth_that_does_not_fit_is_refused(void **state) {
    expect_limit(*state, "(\\x. (x x, x x)) (\\x. (x x, x x))", 40, "steps of work");
    expect_limit(*state, "(\\x. (x x, x x)) (\\x. (x x, x x))", 14, "nodes in a term");
    expect_limit(*state,
                 nested(*state, (NestedText){"(\\x. ", "(\\x. x * x) (", "3", ")", ") 0"}, 30), 8,
                 "bits in an integer");
}

static void the_automatic_depth_is_the_largest_that_fits(void **state) {
    assert_non_null(strstr(at_depth(*state, "(\\x. x) 1", DEPTH_AUTOMATIC).stats, "depth: 8\n"));
    const char *wide =
        nested(*state, (NestedText){"(\\s. s s) (\\x. (", "x x, ", "x x))", "", ""}, 9);
    assert_non_null(strstr(at_depth(*state, wide, DEPTH_AUTOMATIC).stats, "depth: 4\n"));
    assert_null(at_depth(*state, wide, 5).term);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_equation_of_figure_7_holds),
        TEST(a_depth_that_does_not_fit_is_refused),
        TEST(the_automatic_depth_is_the_largest_that_fits),
    };
    return run_suite("paper optimizer", tests, LENGTH(tests));
}
