// theorems [NAME]: runs every property, or the one that is named.
#include "tests/paper/theorems.h"

#include "tests/support/suite.h"

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {
        TEST(meanings_are_downward_closed),
        TEST(values_are_closed_under_joins),
        TEST(types_and_elements_are_isomorphic),
        TEST(typing_agrees_with_membership),
        TEST(coppo_types_are_members_in_that_model),
        TEST(the_models_agree_on_integer_programs),
        TEST(figure_8_agrees_with_membership),
        TEST(members_have_derivations),
        TEST(the_three_semantics_agree),
        TEST(reduction_preserves_meaning),
        TEST(meaning_is_a_congruence),
        TEST(members_are_in_the_relation_g),
        TEST(the_optimizer_preserves_meaning),
        TEST(widening_loses_no_member),
        TEST(type_meanings_are_downward_closed),
        TEST(type_meanings_are_compositional),
        TEST(well_typed_programs_mean_their_type),
        TEST(free_theorems_hold),
    };
    if (count > 1) {
        cmocka_set_test_filter(arguments[1]);
    }
    return run_suite("theorems", tests, LENGTH(tests));
}
