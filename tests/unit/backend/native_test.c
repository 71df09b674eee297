// Each case runs as written, with no optimizer to take the work away from the back end. It runs in
// both tiers, with the usual nursery, a tiny one, and one that is full at every allocation.
#include <string.h>

#include "backend/backend.h"
#include "frontend/read.h"
#include "semantics/eval.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

enum { MEGABYTE = 1 << 20 };

// Small enough that a tail call which takes stack, or a leak, shows within the cases' sizes.
static const RunLimits TIGHT = {.stack_bytes = 256 << 10, .heap_bytes = 256 << 10};
static const RunLimits ROOMY = {.stack_bytes = 32 * MEGABYTE, .heap_bytes = 64 * MEGABYTE};

#define LISTS                                                                                      \
    "let rec range a b = if a > b then () else (a, range (a + 1) b) in "                           \
    "let rec sum xs s = if xs is () then s else sum (snd xs) (s + fst xs) in "                     \
    "let hide x = fst (x, ()) in "

static void expect_of_tier(Arena *arena, const Term *term, bool is_baseline, RunLimits limits,
                           RunStatus status, const char *text) {
    static const size_t nurseries[] = {0, 300, 1};
    NativeCode object = backend_compile(arena, term, &LANGUAGE_LAM, (Io){0},
                                        (CodeOptions){CODE_OBJECT, is_baseline});
    for (size_t i = 0; i < LENGTH(nurseries); i++) {
        limits.nursery_bytes = nurseries[i];
        NativeRun run = backend_run_object(arena, object, (NativeOptions){.limits = limits});
        bool matches = status == RUN_VALUE ? !strcmp(run.text, text) : !!strstr(run.text, text);
        if (run.status != status || !matches) {
            fail_msg("expected %s, but got %s with a nursery of %zu", text, run.text, nurseries[i]);
        }
    }
}

static void expect_ending(Arena *arena, const Term *term, RunLimits limits, RunStatus status,
                          const char *text) {
    expect_of_tier(arena, term, false, limits, status, text);
    expect_of_tier(arena, term, true, limits, status, text);
}

static void expect(Arena *arena, RunLimits limits, const char *program, const char *result) {
    expect_ending(arena, parse(arena, program), limits, RUN_VALUE, result);
}

static void expect_as_interpreted(Arena *arena, const char *program) {
    const Term *term = parse(arena, program);
    Evaluation wanted = evaluate(arena, term, (EvalOptions){0});
    assert_int_equal(wanted.status, EVAL_VALUE);
    expect_ending(arena, term, ROOMY, RUN_VALUE, result_string(arena, wanted.value, &LANGUAGE_LAM));
}

static void values_print(void **state) {
    expect(*state, ROOMY, "(-5, 'ok, (), (1,), (1, (2, ())), fst, delay 1, -18446744073709551616)",
           "(-5, 'ok, (), (1,), (1, (2, ())), <fun>, <thunk>, -18446744073709551616)");
}

#define EDGES                                                                                      \
    "let rec power k = if k == 0 then 1 else 2 * power (k - 1) in "                                \
    "let near k xs = let p = power k in (p - 1, (p, (-p, (-1 - p, xs)))) in "                      \
    "let edges = near 0 (near 31 (near 61 (near 62 (near 63 (near 64 (near 127 (near 128 "         \
    "    ()))))))) in "                                                                            \
    "let rec map f xs = if xs is () then () else (f (fst xs), map f (snd xs)) in "

// Each is a function of its own, since optimized code leaves at the first large integer.
static void expect_for_all(Arena *arena, const char *const *expressions, size_t count,
                           const char *others) {
    Text program = {.arena = arena};
    text_format(&program, EDGES "let each f = map (\\a. map (f a) (%s)) edges in (0", others);
    for (size_t i = 0; i < count; i++) {
        text_format(&program, ", each (\\a b. %s)", expressions[i]);
    }
    text_add(&program, ")");
    expect_as_interpreted(arena, text_string(&program));
}

static void operations_are_exact_around_each_width(void **state) {
    static const char *const binary[] = {
        "a + b",  "a - b",          "a * b",         "b && a / b",     "b && a % b",
        "a == b", "a != b",         "a < b",         "a <= b",         "a > b",
        "a >= b", "@bit_and(a, b)", "@bit_or(a, b)", "@bit_xor(a, b)",
    };
    expect_for_all(*state, binary, LENGTH(binary), "edges");
    static const char *const shifts[] = {"@shift(a, b)", "@shift(a, -b)", "@shift(3, b)",
                                         "@shift(a, -power 70)", "@shift(0, power 70)"};
    expect_for_all(*state, shifts, LENGTH(shifts),
                   "0, (1, (31, (62, (63, (64, (127, (200, ())))))))");
}

static void operations_with_a_constant_are_exact(void **state) {
    static const char *const expressions[] = {
        "if a then 1 else 0",
        "(a + b) / -1",
        "(a + b) / 1",
        "(a + b) / 2",
        "(a + b) / 7",
        "(a + b) / -7",
        "(a + b) % 1",
        "(a + b) % 8",
        "(a + b) % 1000003",
        "(a + b) % -5",
        "(a + b) / 4611686018427387903",
        "(a + b) % 2305843009213693951",
        "7 - a",
        "100 / (a || 3)",
        "3 * a",
        "a * 1099511627776",
        "a + 1099511627776",
        "a < 1099511627776",
        "5 < a",
        "@bit_and(a, 255)",
        "@bit_and(-256, a)",
        "@bit_and(a, 4294967295) + 1",
        "@shift(a, 1)",
        "@shift(a, 40)",
        "@shift(a, 62)",
        "@shift(a, 63)",
        "@shift(a, -1)",
        "@shift(a, -64)",
        "@bit_length(a + b)",
        "@bit_count(a + b)",
        "a + b > 0 && @isqrt(a + b)",
        "a * a + b > 0 && @isqrt(a * a + b)",
    };
    expect_for_all(*state, expressions, LENGTH(expressions), "0, (-1, (1, ()))");
}

// These constants make optimized code compute on 128 bits.
static void wide_operations_are_exact(void **state) {
    static const char *const expressions[] = {
        "(a * b + a) % 18446744073709551616",
        "(a * b + a * b) % 18446744073709551557",
        "(a - b) % 18446744073709551616 / 4294967296",
        "a * b % 2305843009213693951",
        "a * 18446744073709551615 / (b || 7)",
        "a * 18446744073709551615 % (b || 7)",
        "a + 340282366920938463463374607431768211455",
        "@bit_and(@bit_xor(@shift(a, 65), @bit_or(b, @shift(a, -3))), 18446744073709551615)",
        "let c = a * 9223372036854775809 in (c < b, c == b, c >= b, c is int, c - 1, c + -1, c)",
        "let c = a * 9223372036854775809 in (if a < b then c else b, if c then 'yes else 'no)",
        "let c = a * 9223372036854775809 in (if a < b then power 2 else c + 1) + c",
    };
    expect_for_all(*state, expressions, LENGTH(expressions), "edges");
}

static void each_shape_is_told_from_the_others(void **state) {
    // In baseline code too, which a large `big` leads to.
    expect_as_interpreted(
        *state,
        "let test big v = (big + 1, v is int, v is fun, v is atom, v is thunk, v is 'a, "
        "    v is (), v is (_,), v is (_, _), v is (_, _, _), v is (_, _, _, _)) in "
        "let rec map f xs = if xs is () then () else (f (fst xs), map f (snd xs)) in "
        "let values n = (n, (n * 9223372036854775807, (\\x. n, (delay n, (delay 1, ('a, ('b, "
        "    ((), ((n,), ((n, n), ((n, n, n), ()))))))))))) in "
        "(map (test 0) (values 7), map (test 9223372036854775807) (values 7))");
}

static void unknown_calls_take_any_number_of_arguments(void **state) {
    expect_as_interpreted(
        *state,
        LISTS "let k = hide 9 in "
              "let uses f = (f 1 2 3 4 5, hide (f 1) 2 3 4 5, hide (f 1 2) 3 4 5, "
              "              hide (f 1 2 3) 4 5, f 1 (k + 1) 3 (k + 2) 5) in "
              "(uses \\a b c d e. (a, b, c, d, e), uses \\_ b _ d e. (k, b, d, e), "
              " uses \\a. hide \\b c. hide \\d e. (a, b, c, d, e), uses \\a b. hide \\c d e. k)");
}

static void tuples_and_lists_pass_in_either_form(void **state) {
    expect_as_interpreted(
        *state,
        LISTS "let k = hide 9 in "
              "let uses f = (f (1, (k, ())), f (hide (1, (k, ()))), f (1, hide (k, ()))) in "
              "let both (a, b) = (b, a, k) in "
              "(uses \\(a, (b, ())). a - b + k, uses both, uses \\p. p, uses \\p q. p, "
              " both (1, (2, ())), hide (\\(a, b, c). c) (1, 2, k))");
}

static void results_in_registers_become_tuples_when_needed(void **state) {
    expect_as_interpreted(*state,
                          LISTS "let rec split xs = if xs is () then ((), (), 0) else "
                                "    let (a, b, n) = split (snd xs) in ((fst xs, b), a, n + 1) in "
                                "let relay xs = if xs is () then 'none else split xs in "
                                "let (a, b) = if hide 1 then (range 1 2, 2) else (3, 4) in "
                                "(split (range 1 9), relay (range 1 5), a, b)");
}

static void tail_calls_take_no_stack(void **state) {
    static const char *const programs[] = {
        "let rec a n = if n == 0 then 7 else b (n - 1) and b n = a n in a 100000",
        LISTS "let rec f n = if n == 0 then 7 else hide f (n - 1) in f 100000",
        LISTS "let rec f n = hide \\a b. if n == 0 then 7 else hide f (n - 1) a b in f 100000 1 2",
        LISTS "let rec f n = if n == 0 then 7 else force (hide (delay (f (n - 1)))) in f 100000",
        LISTS "let rec f (n, m) = if n == 0 then m else hide f (hide (n - 1, m)) in f (100000, 7)",
        LISTS
        "let rec f n a b c d e g h i j k = "
        "if n == 0 then a else hide f (n - 1) b c d e g h i j k a in f 100000 7 1 2 3 4 5 6 7 8 9",
        "let rec f n x = if n == 0 then 7 else f (n - 1) (x + 1) in f 100000 9223372036854775807",
        "let rec f n = if n == 0 then (7, 0) else g (n - 1) and g n = f n in fst (f 100000)",
    };
    for (size_t i = 0; i < LENGTH(programs); i++) {
        expect(*state, TIGHT, programs[i], "7");
    }
}

static void building_a_list_takes_no_stack(void **state) {
    expect(*state, (RunLimits){.stack_bytes = TIGHT.stack_bytes}, LISTS "sum (range 1 200000) 0",
           "20000100000");
    expect_as_interpreted(
        *state,
        LISTS "let rec add x t = if t is () then ((), x, ()) else let (l, y, r) = t in "
              "    if x < y then (add x l, y, r) else (l, y, add x r) in "
              "let rec fill n t = if n == 0 then t else fill (n - 1) (add (n * 37 % 101) t) in "
              "let rec twice xs = if xs is () then hide 'end else "
              "    if fst xs % 3 then (range 1 3, (fst xs, twice (snd xs))) else twice (snd xs) in "
              "(fill 100 (), twice (range 1 100))");
}

// Each turn makes a list of 16 KB, and keeps something that could wrongly hold it.
static void only_what_code_can_reach_stays_alive(void **state) {
    static const char *const keepers[] = {
        "let n = sum big 0 in \\u. n",
        "let rec small u = i and large u = sum big (small u) in let _ = hide large in small",
        "hide (\\ignored u. u + i) big",
        "let (_, n) = hide (big, i) in delay n",
    };
    for (size_t i = 0; i < LENGTH(keepers); i++) {
        const char *program = format_string(
            *state,
            LISTS "let rec turn i kept = if i == 0 then kept is () else "
                  "let big = range 1 1000 in turn (i - 1) ((%s), kept) in turn 100 ()",
            keepers[i]);
        expect(*state, TIGHT, program, "0");
    }
}

static void a_frame_drops_what_it_no_longer_needs(void **state) {
    static const char *const starts[] = {"0", "9223372036854775807"}; // the second falls back
    for (size_t i = 0; i < LENGTH(starts); i++) {
        const char *program = format_string(
            *state,
            LISTS "let rec down i k = if i == 0 then 0 else "
                  "let big = range (k - k) 1000 in let n = sum big k - k in "
                  "let inner = hide \\u. if fst big then sum big 0 else 1 + down (i - 1) k in "
                  "if n < 0 then sum big 0 else 1 + inner () in down 100 %s",
            starts[i]);
        expect(*state, TIGHT, program, "200");
    }
}

static void going_wrong_says_what_and_where(void **state) {
    static const char *const cases[][2] = {
        {"1 + 2 3",
         "test:1:5: error: a call needs a function, but got 2\n    1 + 2 3\n        ^~~\n"},
        {"(0, 'a < 1)", "1:5: error: '<' needs two integers, but got 'a"},
        {"'a == 1", "1:1: error: '==' needs two integers or two atoms, but got 1"},
        {"(1 / 0, wrong)", "1:2: error: division by zero\n"},
        {"if (1, 2) then 1 else 2", "1:4: error: a condition needs an integer, but got (1, 2)"},
        {"let (a, b) = (1,) in a", "error: the pattern needs a tuple of 2, but got (1,)"},
        {"force fst", "1:1: error: 'force' needs a thunk, but got <fun>"},
        {"fst (\\x. x, 0) 1 2", "error: a call needs a function, but got 1"},
        {"fst (\\x. wrong, 0) 1 (1 / 0)", "1:10: error: reached 'wrong'"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        expect_ending(*state, parse(*state, cases[i][0]), ROOMY, RUN_WRONG, cases[i][1]);
    }
}

static void each_limit_ends_the_run(void **state) {
    const Term *recursion = parse(*state, "let rec f n = 1 + f n in f 0");
    expect_ending(*state, recursion, TIGHT, RUN_OUT_OF_STACK, "out of stack: the limit is 256K");
    const Term *roots = parse(*state, "let rec f a b c = (f b c a, f a b c) in f fst snd ()");
    expect_ending(*state, roots, TIGHT, RUN_OUT_OF_STACK, "out of stack");
    const Term *large =
        parse(*state, "let rec f n = (n * n) + f n in f 99999999999999999999999999");
    expect_ending(*state, large, (RunLimits){.stack_bytes = 64 << 10}, RUN_OUT_OF_STACK,
                  "of stack");
    const Term *allocation = parse(*state, "let rec f xs = f (1, xs) in f ()");
    expect_ending(*state, allocation, TIGHT, RUN_OUT_OF_MEMORY, "out of memory: the limit is 256K");
}

// Too much code for LLVM, so these functions have only baseline code.
static void functions_that_llvm_does_not_get_work_alike(void **state) {
    const char *more = nested(*state, (NestedText){"", " + k", "", "", ""}, 2000);
    expect_as_interpreted(
        *state, format_string(*state,
                              LISTS "let k = hide 1 in let one a = a%s in let two a b = a - b%s in "
                                    "let pair (a, b) = (b, a%s) in let late = delay (0%s) in "
                                    "let rec ping n = if n then pong (n - 1) else 0%s "
                                    "and pong n = hide ping n in "
                                    "(one 1, hide one 2, hide two 3 4, hide (two 5) 6, "
                                    " hide pair (7, 8), force (hide late), hide pong 9)",
                              more, more, more, more, more));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(values_print),
        TEST(operations_are_exact_around_each_width),
        TEST(operations_with_a_constant_are_exact),
        TEST(wide_operations_are_exact),
        TEST(each_shape_is_told_from_the_others),
        TEST(unknown_calls_take_any_number_of_arguments),
        TEST(tuples_and_lists_pass_in_either_form),
        TEST(results_in_registers_become_tuples_when_needed),
        TEST(tail_calls_take_no_stack),
        TEST(building_a_list_takes_no_stack),
        TEST(only_what_code_can_reach_stays_alive),
        TEST(a_frame_drops_what_it_no_longer_needs),
        TEST(going_wrong_says_what_and_where),
        TEST(each_limit_ends_the_run),
        TEST(functions_that_llvm_does_not_get_work_alike),
    };
    return run_suite("native", tests, LENGTH(tests));
}
