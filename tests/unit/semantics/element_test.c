#include "tests/support/parse.h"
#include "tests/support/suite.h"

static void elements_print_in_one_form(void **state) {
    static const char *const cases[][2] = {
        {" { 3→4,0->-1 , 3 -> 4 } # a table", "{0 -> -1, 3 -> 4}"},
        {"((), (1,), (2), 'é', thunk {wrong, 1})", "((), (1,), 2, 'é', thunk{1, wrong})"},
        {"{{} -> wrong, 'a→18446744073709551616}", "{'a -> 18446744073709551616, {} -> wrong}"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_string_equal(element_string(*state, parse_element(*state, cases[i][0])),
                            cases[i][1]);
    }
}

static void bad_elements_are_refused_with_a_place(void **state) {
    static const struct {
        const char *text;
        size_t at;
    } cases[] = {
        {"", 0},    {"{1}", 2}, {"{1 -> 2", 7}, {"{wrong -> 1}", 1}, {"(1, wrong)", 4},
        {"1 2", 2}, {"'1", 1},  {"thunk 1", 6}, {"(,)", 1},          {"1.5", 1},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Diagnostic error = {0};
        assert_null(element_read(*state, test_source(*state, cases[i].text), &error));
        assert_int_equal(error.span.start, cases[i].at);
    }
}

static bool below(Arena *arena, const char *a, const char *b) {
    return element_below(parse_element(arena, a), parse_element(arena, b));
}

static void the_order_is_plain_inclusion(void **state) {
    assert_true(below(*state, "({}, thunk{1})", "({1 -> 2}, thunk{1, 2})"));
    assert_false(below(*state, "{0 -> {}}", "{0 -> {1 -> 1}}"));
    assert_false(below(*state, "{}", "thunk{}"));
    assert_false(below(*state, "(1,)", "(1, 1)"));
}

static void consistent_elements_act_like_functions(void **state) {
    static const struct {
        const char *text;
        bool consistent;
    } cases[] = {
        {"{1 -> 2, 2 -> 3}", true},
        {"{1 -> 2, 1 -> 3}", false},
        {"{1 -> 2, 1 -> wrong}", false},
        {"(0, {0 -> {1 -> 2, 1 -> 3}})", false},
        {"{0 -> {1 -> 1}, 0 -> {2 -> 2}}", false},
        {"{0 -> {1 -> 1}, 0 -> {2 -> 2}, 0 -> {1 -> 1, 2 -> 2}}", true},
        {"{{0 -> 1} -> 1, {0 -> 2} -> 2}", true},
        {"{{0 -> 1} -> 1, {1 -> 2} -> 2}", false},
        {"{{0 -> {1 -> 1}} -> 1, {0 -> {2 -> 2}} -> 2}", false},
        {"{({0 -> 1}, {}) -> 1, ({}, {0 -> 1}) -> 1, ({0 -> 0}, {0 -> 0}) -> 0}", true},
        {"thunk{{}, {1 -> 1}}", true},
        {"thunk{1, 2}", false},
        {"{thunk{1} -> 1, thunk{2} -> 2}", true},
        {"{thunk{} -> 1, thunk{2} -> 2}", false},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        if (element_consistent(parse_element(*state, cases[i].text)) != cases[i].consistent) {
            fail_msg("%s", cases[i].text);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(elements_print_in_one_form),
        TEST(bad_elements_are_refused_with_a_place),
        TEST(the_order_is_plain_inclusion),
        TEST(consistent_elements_act_like_functions),
    };
    return run_suite("element", tests, LENGTH(tests));
}
