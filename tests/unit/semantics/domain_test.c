#include "semantics/domain.h"
#include "tests/support/parse.h"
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

static const Domain *domain_from(Arena *arena, const char *type) {
    return domain_of_type(arena, parse_type(arena, type));
}

static void types_describe_data(void **state) {
    static const struct {
        const char *type, *inside, *outside;
    } cases[] = {
        {"nat", "0", "-1"},
        {"bool", "1", "2"},
        {"'a | 'b | ()", "'b", "'c"},
        {"bytes | string", "'#00", "'a"},
        {"list (atom | nat)", "('a, (1, ()))", "('a, (1, 2))"},
        {"list list int", "((1, ()), ())", "(1, ())"},
        {"rec t. 'leaf | (t, int, t)", "('leaf, 1, ('leaf, 2, 'leaf))", "('leaf, 1, 2)"},
        {"rec t. t | int", "1", "()"},
        {"rec a. int | (rec b. a | (b,))", "((1,),)", "((),)"},
        {"rec t. () | thunk (int, t)", "thunk{(1, thunk{(2, ())})}", "thunk{(1, 2)}"},
        {"(int, int) | ('a, any)", "('a, {})", "(1, 'a)"},
        {"nat | () -> bool", "{() -> 1, 3 -> 0}", "{-1 -> 1}"},
        {"(int -> int) | ('a -> 'a)", "{'a -> 'a}", "{'a -> 'a, 1 -> 1}"},
        {"forall nat. list nat", "thunk{('a, ())}", "('a, ())"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const Type *type = parse_type(*state, cases[i].type);
        const Domain *domain = domain_of_type(*state, type);
        assert_string_equal(type_string(*state, type), cases[i].type);
        if (!domain_contains(domain, parse_element(*state, cases[i].inside))) {
            fail_msg("%s lacks %s", cases[i].type, cases[i].inside);
        }
        assert_false(domain_contains(domain, parse_element(*state, cases[i].outside)));
    }
}

static void one_domain_lies_in_another(void **state) {
    static const char *const chain[] = {"list bool", "rec t. () | (nat, t)", "list (int | 'a)",
                                        "rec t. int | atom | () | (t, t)", "any"};
    for (size_t i = 0; i < LENGTH(chain); i++) {
        for (size_t j = 0; j < LENGTH(chain); j++) {
            assert_int_equal(
                domain_lies_in(domain_from(*state, chain[i]), domain_from(*state, chain[j])),
                i <= j);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(tagged_tuples_are_told_apart),
        TEST(types_describe_data),
        TEST(one_domain_lies_in_another),
        TEST(the_coarse_view_covers_every_alternative),
    };
    return run_suite("domain", tests, LENGTH(tests));
}
