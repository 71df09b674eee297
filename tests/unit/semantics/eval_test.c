#include "frontend/read.h"
#include "semantics/eval.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

enum { MEGABYTE = 1 << 20 };

static void expect_with(Arena *arena, const char *program, EvalOptions options,
                        const char *wanted) {
    Evaluation result = evaluate(arena, parse(arena, program), options);
    assert_int_equal(result.status, EVAL_VALUE);
    assert_string_equal(result_string(arena, result.value, options.language), wanted);
}

static void expect(Arena *arena, const char *program, const char *wanted) {
    expect_with(arena, program, (EvalOptions){0}, wanted);
}

static EvalStatus status_of(Arena *arena, const char *program, EvalOptions options) {
    return evaluate(arena, parse(arena, program), options).status;
}

static void each_form_has_its_value(void **state) {
    expect(*state, "(-7 / 2, -7 % 2, 'a == 'a, 'a != 'a, 2 <= 1)", "(-3, -1, 1, 0, 0)");
    expect(*state, "((), (1,), \\x. x, delay wrong, 'ok)", "((), (1,), <fun>, <thunk>, 'ok)");
    expect(*state, "let (a, b) = (1, 2) in let a = a - b in force (delay (a, b))", "(-1, 2)");
    expect(*state, "(1 is int, () is (), 'a is 'b, fst is fun, (1, 2) is (_,))", "(1, 1, 0, 1, 0)");
    expect(*state, "if -1 then 4294967296 * 4294967296 else wrong", "18446744073709551616");
    expect(*state,
           "let one = 1 in let rec even n = n == 0 || odd (n - one)"
           "and odd n = n != 0 && (\\u. even) () (n - 1) in (even 7, odd 7)",
           "(0, 1)");
}

static void results_print_as_scheme_does(void **state) {
    expect_with(*state, "((1, 2), ('_true, (\\x. x, ((), ()))))",
                (EvalOptions){.language = &LANGUAGE_SCHEME}, "((1 . 2) #t #<procedure> ())");
}

static void going_wrong_says_what_and_where(void **state) {
    static const struct {
        const char *program, *message;
        size_t start;
    } cases[] = {
        {"1 + 2 3", "a call needs a function, but got the integer 2", 4},
        {"(0, 'a < 'b)", "'<' needs two integers, but got the atom 'a and the atom 'b", 4},
        {"() + 1 / 0", "division by zero", 5},
        {"if (1, 2) then 1 else 2", "a condition needs an integer, but got a pair", 0},
        {"force fst", "'force' needs a thunk, but got a function", 0},
        {"1 wrong", "reached 'wrong'", 2},
        {"1 + x", "'x' is not defined", 4},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Evaluation result = evaluate(*state, parse(*state, cases[i].program), (EvalOptions){0});
        assert_int_equal(result.status, EVAL_WRONG);
        assert_string_equal(result.error.message, cases[i].message);
        assert_int_equal(result.error.span.start, cases[i].start);
    }
    assert_int_equal(status_of(*state, "let (a, b) = (1,) in a", (EvalOptions){0}), EVAL_WRONG);
}

static void fuel_counts_subterms(void **state) {
    Evaluation result = evaluate(*state, parse(*state, "1 + 2 * 3"), (EvalOptions){.fuel = 5});
    assert_int_equal(result.status, EVAL_VALUE);
    assert_int_equal(result.steps, 5);
    assert_int_equal(result.arithmetic, 2);
    assert_int_equal(status_of(*state, "1 + 2 * 3", (EvalOptions){.fuel = 4}), EVAL_OUT_OF_FUEL);
}

static void loops_run_in_constant_space(void **state) {
    expect_with(*state,
                "let rec turn i old = if i == 0 then old 1 else"
                "  let rec inner k = if k == 0 then i else inner (k - 1) in turn (i - 1) inner in "
                "turn 100000 (\\k. 0)",
                (EvalOptions){.memory_bytes = MEGABYTE}, "1");
}

static void collection_keeps_deep_stacks_and_large_integers(void **state) {
    expect(*state,
           "let rec list n = if n == 0 then () else (n * 10000000000000000000, list (n - 1)) in "
           "let rec sum l = if l is () then 0 else let (x, rest) = l in sum rest + x in "
           "sum (list 50000)",
           "12500250000000000000000000000");
}

static void endless_programs_meet_a_limit(void **state) {
    EvalOptions small = {.memory_bytes = MEGABYTE, .integer_bits = 1000};
    assert_int_equal(status_of(*state, "let rec f n = 1 + f n in f 0", small), EVAL_OUT_OF_MEMORY);
    assert_int_equal(status_of(*state, "let rec f l = f (0, l) in f 0", small), EVAL_OUT_OF_MEMORY);
    assert_int_equal(status_of(*state, "let rec f n = f (n * n) in f 2", small),
                     EVAL_INTEGER_TOO_LARGE);
    volatile sig_atomic_t interrupt = 1;
    assert_int_equal(status_of(*state, "1", (EvalOptions){.interrupt = &interrupt}),
                     EVAL_INTERRUPTED);
}

// More variables than a closure lists, each looked up from far away.
static void closures_may_capture_many_variables(void **state) {
    Text program = {.arena = *state};
    for (int i = 0; i < 2000; i++) {
        text_format(&program, "let x%d = %d in ", i, i);
    }
    text_add(&program, "(\\u. \\v. 0");
    for (int i = 0; i < 2000; i++) {
        text_format(&program, " + x%d * %d", i, i);
    }
    expect(*state, format_string(*state, "%s) 0 0", text_string(&program)), "2664667000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_form_has_its_value),
        TEST(results_print_as_scheme_does),
        TEST(going_wrong_says_what_and_where),
        TEST(fuel_counts_subterms),
        TEST(loops_run_in_constant_space),
        TEST(collection_keeps_deep_stacks_and_large_integers),
        TEST(endless_programs_meet_a_limit),
        TEST(closures_may_capture_many_variables),
    };
    return run_suite("eval", tests, LENGTH(tests));
}
