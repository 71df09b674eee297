// The reader's limits. Below them, a reader or printer that was not linear would not finish.
#include <string.h>

#include "core/scope.h"
#include "frontend/lam/print.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

// AddressSanitizer cannot follow a jump out of a very deep stack.
#ifdef ELAM_SANITIZED
enum { SANITIZED = 1, DEEP = 20000 };
#else
enum { SANITIZED = 0, DEEP = 200000 };
#endif

static const NestedText lets = {"\\x.", "let x=x in\n", "x", "", ""};
static const NestedText sum = {"", "1+", "1", "", ""};
static const NestedText list = {"", "(1,", "()", ")", ""};
static const NestedText branches = {"", "if 1 then ", "2 ", "else 3 ", ""};
static const NestedText pattern = {"\\", "(", "x", ",)", ".x"};
static const NestedText type = {"\\x:", "int->", "int", "", ".x"};

static void deep_terms_print_in_linear_space_and_read_back(void **state) {
    (void)state;
    const NestedText nests[] = {lets, sum, list, branches};
    for (size_t i = 0; i < LENGTH(nests); i++) {
        Arena *arena = arena_new();
        const Term *term = parse(arena, nested(arena, nests[i], DEEP));
        Text text = {.arena = arena};
        term_print(&text, term, (PrintOptions){0});
        assert_in_range(text.length, DEEP, 150 * DEEP);
        assert_true(term_equal(term, parse(arena, text_string(&text))));
        arena_free(arena);
    }
}

static void patterns_types_and_comments_nest_deeply(void **state) {
    NestedText instances = {"(", "/\\a.", "\\x:a.x)", "[int]", ""},
               comment = {"", "(*", " ", "*)", "1"};
    assert_int_equal(parse(*state, nested(*state, pattern, DEEP))->size, 2 * DEEP + 2);
    assert_int_equal(parse_program(*state, nested(*state, type, DEEP), (ReadOptions){0}).type->size,
                     4 * DEEP + 3);
    assert_int_equal(parse(*state, nested(*state, instances, DEEP))->size, 2 * DEEP + 2);
    assert_int_equal(parse(*state, nested(*state, comment, 2 * SOURCE_MAX_NESTING))->size, 1);
}

static void deeper_syntax_is_refused(void **state) {
    (void)state;
    if (SANITIZED) {
        skip(); // AddressSanitizer cannot follow a longjmp over more than 64 MiB of stack
    }
    NestedText parentheses = {"", "(", "1", ")", ""},
               wide_pattern = {"\\(", "(),", "()", "", ").1"};
    const NestedText nests[] = {lets, sum, pattern, type, parentheses, wide_pattern};
    for (size_t i = 0; i < LENGTH(nests); i++) {
        Arena *arena = arena_new();
        const char *text = nested(arena, nests[i], SOURCE_MAX_NESTING + 1);
        assert_string_equal(parse_error(arena, text, (ReadOptions){0}).message,
                            "the program is nested too deeply: the limit is 500000 levels");
        arena_free(arena);
    }
}

static void a_long_literal_is_exact(void **state) {
    const char *digits = nested(*state, (NestedText){"-", "1234567890", "", "", ""}, 20000);
    assert_true(strcmp(term_string(*state, parse(*state, digits)), digits) == 0);
}

static void an_endless_file_is_refused(void **state) {
    Diagnostic error;
    assert_null(source_load(*state, "/dev/zero", &error));
    assert_string_equal(error.message, "/dev/zero is too large: the limit is 64 MiB");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(deep_terms_print_in_linear_space_and_read_back),
        TEST(patterns_types_and_comments_nest_deeply),
        TEST(deeper_syntax_is_refused),
        TEST(a_long_literal_is_exact),
        TEST(an_endless_file_is_refused),
    };
    return run_suite("read_limits", tests, LENGTH(tests));
}
