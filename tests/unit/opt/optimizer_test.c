#include <string.h>

#include "frontend/lam/print.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/generate.h"
#include "tests/support/parse.h"
#include "tests/support/stages.h"
#include "tests/support/suite.h"

typedef struct {
    const char *input;
    const char *output; // NULL if it is the input
} Case;

static Optimized proved(Arena *arena, const Term *term, OptimizeOptions options) {
    Optimized optimized = optimize(arena, term, options);
    assert_stages_proved(arena, term, optimized);
    return optimized;
}

static void expect_all(Arena *arena, OptimizeOptions options, const Case *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        assert_term_is(arena, proved(arena, parse(arena, cases[i].input), options).term,
                       cases[i].output ? cases[i].output : cases[i].input);
    }
}

static void it_inlines_and_folds(void **state) {
    static const Case cases[] = {
        {"\\y. (\\x. x + 1) y", "\\y. y + 1"},
        {"\\y. (\\f. f 1 + f 2) (\\x. x * y)", "\\y. 1 * y + 2 * y"},
        {"\\g. (\\x. x + x) (g 0)", "\\g. let x = g 0 in x + x"},
        {"\\y. (\\x y. x - y) y 1", "\\y. y - 1"},
        {"\\a. let (x, y) = (a, 2) in if (x, y) is (_, _) then y else x", "\\a. 2"},
        {"\\a. let t = delay (a + 1) in (force t, 'a == 'b)", "\\a. (a + 1, 0)"},
        {"\\p. fst p + snd p", "\\(a, b). a + b"},
        {"\\x. if x is int then x is fun else x is int", "\\x. if x is int then 0 else 0"},
        {"\\c x. (if c then \\a. a else \\a. 0) x", "\\c x. if c then x else 0"},
        {"let pick = /\\a. \\x: a. x in pick [int] 3", "3"},
    };
    expect_all(*state, OPTIMIZE_DEFAULTS, cases, LENGTH(cases));
}

static void it_drops_only_what_cannot_fail(void **state) {
    static const Case cases[] = {
        {"\\x. let u = (x, \\y. y, x is int) in 1", "\\x. 1"},
        {"\\x. let y = x + 1 in let u = if x < y then x / 2 else 0 in y", "\\x. x + 1"},
        {"\\x. let u = x + 1 in 1", NULL},
        {"\\x. let y = x + 1 in let u = y / x in y", NULL},
        {"\\f. let u = f 0 in 1", NULL},
        {"\\x. let u = if x then 1 else 2 in 1", NULL},
        {"\\f. (f 0, wrong, f 1)", "\\f. let _ = f 0 in wrong"},
        {"(8 / 0, 3 4)", NULL},
    };
    expect_all(*state, OPTIMIZE_DEFAULTS, cases, LENGTH(cases));
}

static void it_keeps_order_work_and_space(void **state) {
    static const Case cases[] = {
        {"\\f. (\\a b. b - a) (f 1) (f 2)", "\\f. let a = f 1 in f 2 - a"},
        {"\\f. let a = f 1 in \\y. a + y", NULL},
        {"\\f c. let a = f 1 in if c then a else 0", NULL},
        {"\\f x. f x", NULL},
        {"let rec f a = if a then f (a - 1) else \\b. b in \\n. let g = f n in g 1 + g 2", NULL},
        // The closure must not come to hold `big`.
        {"let rec f a b = if b then f b (b - 1) else 0 in \\big. f big", NULL},
    };
    expect_all(*state, OPTIMIZE_DEFAULTS, cases, LENGTH(cases));
}

static void it_specializes_and_raises(void **state) {
    static const Case cases[] = {
        {"let rec times f n x = if n then times f (n - 1) (f x) else x in"
         " \\n x. times (\\v. v * 2) n x",
         "\\n x. let rec times n x = if n then times (n - 1) (x * 2) else x in times n x"},
        {"let rec sum (n, s) = if n then sum (n - 1, s + n) else s in \\n. sum (n, 0)",
         "let rec sum n s = if n then sum (n - 1) (s + n) else s in \\n. sum n 0"},
        {"let rec fib n p = if n then let (a, b) = p in fib (n - 1) (b, a + b) else p in"
         " \\n. fib n (0, 1)",
         "let rec fib n a b = if n then fib (n - 1) b (a + b) else (a, b) in \\n. fib n 0 1"},
        {"\\n. (\\f. (\\x. x x) (\\x. f (\\v. x x v))) (\\r n. if n then n * r (n - 1) else 1) n",
         "\\n. let rec r n = if n then n * r (n - 1) else 1 in r n"},
        {"let bind m k = \\s. let (a, s) = m s in k a s in"
         " let rec count n = if n then bind (count (n - 1)) (\\a s. (a + s, s + 1))"
         " else \\s. (0, s) in \\n. count n n",
         "let rec count n s = if n then let (a, s) = count (n - 1) s in (a + s, s + 1)"
         " else (0, s) in \\n. count n n"},
    };
    expect_all(*state, OPTIMIZE_DEFAULTS, cases, LENGTH(cases));
}

static void tests_move_to_where_tuples_are_made(void **state) {
    static const Case cases[] = {
        {"\\c x. let r = if c then () else (x, 1) in if r is () then 0 else fst r + snd r",
         "\\c x. if c then 0 else x + 1"},
        {"\\c f. let r = if c then ('none,) else f 0 in"
         " let s = if r is (_,) then () else (r, 2) in if s is () then 0 else snd s",
         "\\c f. if c then 0 else let r = f 0 in if r is (_,) then 0 else 2"},
        {"\\c. let r = if c then ('a, 1) else ('b, 2) in let (tag, n) = r in"
         " if tag == 'a then \\y. n else \\y. y",
         "\\c. if c then \\y. 1 else \\y. y"},
    };
    expect_all(*state, OPTIMIZE_DEFAULTS, cases, LENGTH(cases));
}

static void the_depth_bounds_inlining(void **state) {
    const char *text = "let f x = x + 1 in let g x = f (f x) in \\x. g (g x)";
    static const Case none[] = {{"(\\x. x + (1 + 1)) 3", "let f x = x + 2 in f 3"}};
    expect_all(*state, (OptimizeOptions){.level = 2, .depth = 0}, none, LENGTH(none));
    Optimized flat = proved(*state, parse(*state, text), (OptimizeOptions){.level = 2, .depth = 0});
    assert_non_null(
        strstr(flat.stats, "stopped by the depth budget (-k): 4 (g 2 times, f 2 times)"));
    Optimized deep = proved(*state, parse(*state, text), OPTIMIZE_DEFAULTS);
    assert_term_is(*state, deep.term, "\\x. x + 1 + 1 + 1 + 1");
    assert_non_null(strstr(deep.stats, "inlined: 6 (g 2 times, f 4 times)"));
}

static void a_pass_that_is_off_leaves_no_stage(void **state) {
    const Term *term = parse(*state, "let rec id x = x and f (a, b) = if a then f (b, id a) else"
                                     " \\s. s + b + 1 in \\n. let r = if n then () else (n,) in"
                                     " if r is () then f (n, n) n else f (n, 1) 2");
    term =
        term_pair(*state, NO_SPAN, term, parse(*state, "\\g. let t = delay! (g 2) in force t t"));
    for (size_t pass = 0; optimize_pass_name(pass); pass++) {
        for (unsigned is_off = 0; is_off < 2; is_off++) {
            OptimizeOptions options = {2, DEPTH_AUTOMATIC, is_off << pass};
            Stages stages = proved(*state, term, options).stages;
            bool has_run = false;
            for (size_t i = 0; i < stages.count; i++) {
                has_run |= strcmp(stages.items[i].pass, optimize_pass_name(pass)) == 0;
            }
            assert_int_equal(has_run, !is_off);
        }
    }
}

static void growth_is_bounded(void **state) {
    NestedText doubling = {"\\g. let f x = g (g x) in ", "let f x = f (f x) in ", "f", "", ""};
    const Term *term = parse(*state, nested(*state, doubling, 200));
    Optimized optimized = proved(*state, term, OPTIMIZE_DEFAULTS);
    assert_in_range(optimized.term->size, 1, 3 * term->size + 4000);
    assert_non_null(strstr(optimized.stats, "stopped by the"));
}

static void no_function_absorbs_a_whole_program(void **state) {
    NestedText chain = {"let f x = x in ", "let f x = f (x + 1) * 3 in ", "f", "", ""};
    const Term *term =
        proved(*state, parse(*state, nested(*state, chain, 1000)), OPTIMIZE_DEFAULTS).term;
    for (; term->kind == TERM_LET; term = term->let.body) {
        assert_in_range(term->let.value->size, 1, 3000);
    }
    assert_in_range(term->size, 1000, 3000);
}

static void every_program_of_the_project_is_proved(void **state) {
    FoundFiles files = find_files(*state, "{bench/*,examples,tests/programs}/*.{lam,scm}");
    for (size_t i = 0; i < files.count; i++) {
        proved(*state, parse_file(*state, files.items[i]).term, OPTIMIZE_DEFAULTS);
    }
}

static void random_programs_are_proved_and_do_no_more_work(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        Arena *arena = arena_new();
        Random random = {seed};
        GenerateOptions shape = {20 + random_below(&random, 200), FORMS_ALL, seed % 3};
        const Term *term = generate_program(arena, &random, shape).term;
        OptimizeOptions options = OPTIMIZE_DEFAULTS;
        if (seed % 4 == 0) {
            options.depth = (int)random_below(&random, 4);
            options.disabled = (unsigned)random_next(&random);
        }
        Mismatch mismatch =
            differential_test(arena, &random, term, proved(arena, term, options).term);
        if (mismatch.kind != MISMATCH_NONE) {
            fail_msg("%s\n%s", term_string(arena, term), mismatch_report(arena, &mismatch));
        }
        arena_free(arena);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(it_inlines_and_folds),
        TEST(it_drops_only_what_cannot_fail),
        TEST(it_keeps_order_work_and_space),
        TEST(it_specializes_and_raises),
        TEST(tests_move_to_where_tuples_are_made),
        TEST(the_depth_bounds_inlining),
        TEST(a_pass_that_is_off_leaves_no_stage),
        TEST(growth_is_bounded),
        TEST(no_function_absorbs_a_whole_program),
        TEST(every_program_of_the_project_is_proved),
        TEST(random_programs_are_proved_and_do_no_more_work),
    };
    return run_suite("optimizer", tests, LENGTH(tests));
}
