#include "semantics/domain.h"
#include "tests/support/elements.h"
#include "tests/support/suite.h"

static const Domain TREE;
static const Domain TREES =
    DOMAIN(ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(&TREE, &TREES));
static const Domain TREE =
    DOMAIN(ALTERNATIVE_OF_ITEMS(DOMAIN_OF_TAG("node"), &DOMAIN_NATURALS, &TREES),
           ALTERNATIVE_OF_ITEMS(DOMAIN_OF_TAG("i"), &DOMAIN_INTEGERS),
           ALTERNATIVE_OF_ITEMS(DOMAIN_OF_TAG("b"), &DOMAIN_BYTES));

static void tagged_tuples_are_told_apart(void **state) {
    static const char *const inside[] = {"('i, -1)", "('b, '#00)", "('node, 0, (('i, 2), ()))"};
    static const char *const outside[] = {
        "('i, '#00)", "('b, 1)", "('b, 'a)", "('node, -1, ())", "('node, 0, (1, ()))", "()", "{}"};
    for (size_t i = 0; i < LENGTH(inside); i++) {
        assert_true(domain_contains(&TREE, parse_element(*state, inside[i])));
    }
    for (size_t i = 0; i < LENGTH(outside); i++) {
        assert_false(domain_contains(&TREE, parse_element(*state, outside[i])));
    }
    assert_string_equal(alternative_tag(&TREE.alternatives[1]), "i");
    assert_null(alternative_tag(&TREES.alternatives[1]));
}

static void the_coarse_view_covers_every_alternative(void **state) {
    (void)state;
    assert_ptr_equal(domain_item(&TREE, 3, 2), &TREES);
    assert_ptr_equal(domain_item(&TREE, 2, 1), domain_any());
    assert_int_equal(domain_tuple_limit(&TREE), 4);
    assert_false(domain_admits_tuple(&TREE, 1));
    assert_int_equal(domain_range(&DOMAIN_NATURALS), RANGE_NATURAL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(tagged_tuples_are_told_apart),
        TEST(the_coarse_view_covers_every_alternative),
    };
    return run_suite("domain", tests, LENGTH(tests));
}
