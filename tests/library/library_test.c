// cmocka.h needs these first.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <elam.h>
#include <pthread.h>
#include <string.h>

static const elam_term *lam(elam_store *store, const char *text) {
    return elam_parse(store, ELAM_LAM, "test", text, strlen(text));
}

static elam_verdict verdict_on(elam_store *store, const elam_term *left, const elam_term *right) {
    const elam_comparison *comparison = elam_compare(store, left, right, NULL);
    assert_non_null(comparison);
    return comparison->verdict;
}

static elam_verdict verdict(elam_store *store, const char *left, const char *right) {
    return verdict_on(store, lam(store, left), lam(store, right));
}

static void expect_text(elam_store *store, const elam_term *term, const char *text) {
    assert_non_null(term);
    assert_string_equal(elam_print(store, term), text);
}

static void expect_error(elam_store *store, const void *result, const char *words) {
    assert_null(result);
    assert_non_null(strstr(elam_error(store), words));
}

static void every_form_can_be_constructed(void **state) {
    elam_store *store = *state;
    const elam_term *x = elam_variable(store, "x"), *f = elam_variable(store, "f");
    const elam_term *big = elam_integer(store, "-18446744073709551616");
    const elam_term *items[] = {elam_atom(store, "ok"), elam_wrong(store)};
    const elam_term *loop = elam_lambda(store, "x", elam_apply(store, f, x));

    expect_text(store, elam_binary(store, "<=", x, big), "x <= -18446744073709551616");
    expect_text(store, elam_if(store, elam_is(store, x, "(_, _)"), x, f),
                "if x is (_, _) then x else f");
    expect_text(store, elam_let(store, "x", elam_delay(store, f), elam_force(store, x)),
                "let x = delay f in force x");
    expect_text(store,
                elam_unpack(store, 2, (const char *[]){"_", "x"}, elam_tuple(store, 2, items), x),
                "let (_, x) = ('ok, wrong) in x");
    expect_text(store, elam_letrec(store, 1, (const char *[]){"f"}, &loop, f),
                "let rec f x = f x in f");
    expect_text(store, elam_tuple(store, 0, NULL), "()");
    assert_null(elam_error(store));
}

static void a_binder_captures_in_parsed_text(void **state) {
    elam_store *store = *state;
    const elam_term *term =
        elam_let(store, "x", elam_integer(store, "2"), lam(store, "x + (\\x. x) 5"));
    expect_text(store, elam_optimize(store, term), "7");
}

static void bad_arguments_are_errors(void **state) {
    elam_store *store = *state;
    const elam_term *one = elam_integer(store, "1");
    expect_error(store, elam_delay(store, NULL), "NULL");
    expect_error(store, lam(store, "1 +"), "test:1:4: error:");
    expect_error(store, elam_integer(store, "1.5"), "'1.5' is not a decimal integer");
    expect_error(store, elam_variable(store, "let"), "'let' is not a valid name");
    expect_error(store, elam_atom(store, "a b"), "'a b' is not a valid name");
    expect_error(store, elam_binary(store, "^", one, one), "'^' is not an operator");
    expect_error(store, elam_is(store, one, "list"), "'list' is not a shape");
    expect_error(store, elam_unpack(store, 2, (const char *[]){"a", "a"}, one, one), "bound twice");
    expect_error(store, elam_letrec(store, 1, (const char *[]){"f"}, &one, one), "not a lambda");
    expect_error(store, elam_compare(store, one, one, "int ->"), "type:1:");
    expect_error(store, elam_parse(store, ELAM_SCHEME, "s", "(set! x 1)", 10), "set!");
    assert_false(elam_set(store, ELAM_SET_LEVEL, 3));
    assert_string_equal(elam_error(store), "the setting takes 0 to 2, not 3");
}

static void the_first_error_survives_a_nest_of_calls(void **state) {
    elam_store *store = *state;
    const elam_term *term = elam_optimize(store, elam_lambda(store, "x", elam_integer(store, "")));
    expect_error(store, elam_compare(store, term, term, NULL), "not a decimal integer");
    expect_error(NULL, elam_wrong(NULL), "out of memory");
}

static void a_difference_comes_with_evidence(void **state) {
    elam_store *store = *state;
    const elam_comparison *comparison =
        elam_compare(store, lam(store, "\\x. x * 0"), lam(store, "\\x. 0"), NULL);
    assert_int_equal(comparison->verdict, ELAM_DIFFERENT);
    assert_string_equal(comparison->witness_in, "right");
    assert_non_null(strstr(comparison->witness, "-> 0"));
    assert_non_null(lam(store, comparison->context));
    assert_non_null(strstr(comparison->report, comparison->witness));
}

static void settings_and_types_change_the_question(void **state) {
    elam_store *store = *state;
    const char *loop = "let rec f x = f x in f 0";
    assert_int_equal(verdict(store, "\\x: int. x * 0", "\\x: int. 0"), ELAM_PROVED);
    assert_int_equal(verdict(store, "wrong", loop), ELAM_PROVED);
    assert_true(elam_set(store, ELAM_SET_WRONG, 1));
    assert_int_equal(verdict(store, "wrong", loop), ELAM_DIFFERENT);
    assert_true(elam_set(store, ELAM_SET_LEVEL, 0));
    expect_text(store, elam_optimize(store, lam(store, "1 + 2")), "1 + 2");
}

static void an_optimization_is_proved(void **state) {
    elam_store *store = *state;
    const elam_term *input =
        lam(store, "let rec map f l = if l is () then () else (f (fst l), map f (snd l)) in "
                   "map (\\x. x + y)");
    const elam_term *output = elam_optimize(store, input);
    assert_string_not_equal(elam_print(store, input), elam_print(store, output));
    assert_int_equal(elam_compare(store, input, output, NULL)->verdict, ELAM_PROVED);
}

static void deep_terms_work_and_exponential_ones_are_refused(void **state) {
    elam_store *store = *state;
    const elam_term *deep = elam_variable(store, "x"), *shared = deep;
    for (int i = 0; i < 200000; i++) {
        deep = elam_delay(store, deep);
    }
    assert_true(strlen(elam_print(store, deep)) > 200000 * strlen("delay"));
    for (int i = 0; i < 64; i++) {
        shared = elam_apply(store, shared, shared);
    }
    expect_error(store, shared, "more than");
}

// Returns its argument if all went well: CMocka's assertions are not for other threads.
static void *compare_alone(void *success) {
    elam_store *store = elam_store_new();
    for (int i = 0; i < 5; i++) {
        const elam_term *left = lam(store, "(\\f x. f (f x)) (\\x. x + 1)");
        const elam_comparison *same = elam_compare(store, left, elam_optimize(store, left), NULL);
        const elam_comparison *other = elam_compare(store, left, lam(store, "\\x. x + 3"), NULL);
        if (!same || same->verdict != ELAM_PROVED || !other || other->verdict != ELAM_DIFFERENT) {
            success = NULL;
        }
    }
    elam_store_free(store);
    return success;
}

static void stores_work_at_once(void **state) {
    enum { THREADS = 4 };
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, compare_alone, *state), 0);
    }
    for (size_t i = 0; i < THREADS; i++) {
        void *result = NULL;
        pthread_join(threads[i], &result);
        assert_non_null(result);
    }
}

static void lazy_programs_are_read_printed_and_compared(void **state) {
    elam_store *store = *state;
    const char *text = "let first = \\a\\b. a in \\x. first x x";
    const elam_term *lazy = elam_parse(store, ELAM_LAZY, "text", text, strlen(text));
    const elam_term *packed = elam_parse(store, ELAM_BLC, "packed", "\x20", 1);
    const elam_term *other = elam_parse(store, ELAM_BLC, "bits", "000010", 6);
    assert_string_equal(elam_print_lazy(store, elam_optimize(store, lazy), ELAM_LAZY), "\\x. x");
    assert_string_equal(elam_print_lazy(store, packed, ELAM_BLC), "0010");
    assert_int_equal(elam_compare(store, lazy, packed, NULL)->verdict, ELAM_PROVED);
    assert_string_equal(elam_compare(store, lazy, other, NULL)->context, "\\p. p");
    expect_error(store, elam_print_lazy(store, lam(store, "1"), ELAM_LAZY), "not a lazy program");
    expect_error(store,
                 elam_print_lazy(store, elam_parse(store, ELAM_LAZY, "open", "x", 1), ELAM_BLC),
                 "free variable");
}

static void a_built_term_is_a_lam_program(void **state) {
    elam_store *store = *state;
    const elam_term *one = elam_integer(store, "1");
    assert_int_equal(verdict_on(store, one, lam(store, "1")), ELAM_PROVED);
    assert_int_equal(verdict_on(store, elam_parse(store, ELAM_LAZY, "test", "\\x.x", 4), one),
                     ELAM_DIFFERENT);
    expect_error(store, elam_print_lazy(store, one, ELAM_LAZY), "not a lazy program");
}

static const elam_term *scheme(elam_store *store, const char *text) {
    return elam_parse(store, ELAM_SCHEME, "test", text, strlen(text));
}

static void scripts_are_compared_by_what_they_print(void **state) {
    elam_store *store = *state;
    const elam_term *script = scheme(store, "(display \"a\") (display \"b\")");
    assert_int_equal(verdict_on(store, script, scheme(store, "(display \"ab\")")), ELAM_PROVED);
    assert_int_equal(verdict_on(store, script, scheme(store, "(display \"ac\")")), ELAM_DIFFERENT);
    assert_int_equal(verdict_on(store, script, elam_optimize(store, script)), ELAM_PROVED);
}

static int open_store(void **state) {
    *state = elam_store_new();
    return *state == NULL;
}

static int close_store(void **state) {
    elam_store_free(*state);
    return 0;
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, open_store, close_store)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_form_can_be_constructed),
        TEST(a_binder_captures_in_parsed_text),
        TEST(bad_arguments_are_errors),
        TEST(the_first_error_survives_a_nest_of_calls),
        TEST(a_difference_comes_with_evidence),
        TEST(settings_and_types_change_the_question),
        TEST(an_optimization_is_proved),
        TEST(deep_terms_work_and_exponential_ones_are_refused),
        TEST(lazy_programs_are_read_printed_and_compared),
        TEST(a_built_term_is_a_lam_program),
        TEST(scripts_are_compared_by_what_they_print),
        TEST(stores_work_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL) != 0;
}
