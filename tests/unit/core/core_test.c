#include <string.h>

#include "core/scope.h"
#include "support/map.h"
#include "tests/support/suite.h"

static Integer parsed(Arena *arena, const char *digits) {
    Integer value = {0};
    assert_true(integer_parse(arena, digits, strlen(digits), &value));
    return value;
}

static void expect(Arena *arena, const char *a, Operator op, const char *b, const char *wanted) {
    Integer result = {0};
    assert_int_equal(integer_apply(arena, op, parsed(arena, a), parsed(arena, b), 200, &result),
                     ARITHMETIC_DONE);
    Text text = {.arena = arena};
    integer_print(&text, result);
    assert_string_equal(text_string(&text), wanted);
}

static void arithmetic_is_exact_at_word_boundaries(void **state) {
    expect(*state, "4611686018427387903", OPERATOR_ADD, "1", "4611686018427387904");
    expect(*state, "-4611686018427387904", OPERATOR_DIVIDE, "-1", "4611686018427387904");
    expect(*state, "4294967296", OPERATOR_MULTIPLY, "-4294967296", "-18446744073709551616");
    expect(*state, "18446744073709551616", OPERATOR_SUBTRACT, "18446744073709551615", "1");
    expect(*state, "-18446744073709551616", OPERATOR_LESS, "3", "1");
    expect(*state, "-7", OPERATOR_DIVIDE, "2", "-3");
    expect(*state, "-7", OPERATOR_REMAINDER, "2", "-1");
}

static void arithmetic_refuses_what_it_cannot_do(void **state) {
    Integer large = parsed(*state, "18446744073709551616"), result = {0};
    assert_int_equal(integer_apply(*state, OPERATOR_DIVIDE, large, integer_small(0), 99, &result),
                     ARITHMETIC_ZERO_DIVISOR);
    assert_int_equal(integer_apply(*state, OPERATOR_MULTIPLY, large, large, 128, &result),
                     ARITHMETIC_TOO_LARGE);
    assert_false(integer_parse(*state, "-", 1, &result));
    assert_false(integer_parse(*state, "1x", 2, &result));
}

static void map_keeps_every_key_as_it_grows(void **state) {
    Map map = {0};
    int values[100];
    for (size_t i = 0; i < LENGTH(values); i++) {
        map_put_string(*state, &map, format_string(*state, "%zu", i), &values[i]);
    }
    for (size_t i = 0; i < LENGTH(values); i++) {
        assert_ptr_equal(map_get_string(&map, format_string(*state, "%zu", i)), &values[i]);
    }
    assert_null(map_get_string(&map, ""));
}

static void the_nearest_binder_wins(void **state) {
    Arena *arena = *state;
    const Variable *x = variable_new(arena, "x"), *y = variable_new(arena, "y");
    const Term *use = term_variable(arena, NO_SPAN, x);
    const Term *inner = term_lambda(arena, NO_SPAN, x, term_lambda(arena, NO_SPAN, x, use));
    const Term *outer = term_lambda(arena, NO_SPAN, x, term_lambda(arena, NO_SPAN, y, use));
    assert_true(term_equal(inner, term_rename(arena, inner)));
    assert_false(term_equal(inner, outer));
    assert_int_equal(term_free_variables(arena, inner).count, 0);
    assert_int_equal(term_free_variables(arena, term_let(arena, NO_SPAN, x, use, use)).count, 1);
}

static void mark(void *flag) {
    *(bool *)flag = true;
}

static void allocate_too_much(void *released) {
    Cleanup cleanup;
    guard_protect(&cleanup, mark, released);
    arena_allocate(arena_new(), SIZE_MAX / 2, 4);
    guard_withdraw(&cleanup);
}

static void an_abort_releases_what_the_task_held(void **state) {
    bool *released = NEW(*state, bool);
    assert_int_equal(guard_run(allocate_too_much, released), GUARD_OUT_OF_MEMORY);
    assert_true(*released);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(arithmetic_is_exact_at_word_boundaries), TEST(arithmetic_refuses_what_it_cannot_do),
        TEST(map_keeps_every_key_as_it_grows),        TEST(the_nearest_binder_wins),
        TEST(an_abort_releases_what_the_task_held),
    };
    return run_suite("core", tests, LENGTH(tests));
}
