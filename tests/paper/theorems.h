// The paper's results as seeded property tests. Each also counts the cases that were not trivial,
// and fails if they are too few.
#pragma once

// models.c: Sections 2 to 4, and 7.
void meanings_are_downward_closed(void **state);
void values_are_closed_under_joins(void **state);
void types_and_elements_are_isomorphic(void **state);
void typing_agrees_with_membership(void **state);
void coppo_types_are_members_in_that_model(void **state);
void the_models_agree_on_integer_programs(void **state);
void figure_8_agrees_with_membership(void **state);
void members_have_derivations(void **state);

// adequacy.c: Sections 5 and 6.
void the_three_semantics_agree(void **state);
void reduction_preserves_meaning(void **state);
void meaning_is_a_congruence(void **state);
void members_are_in_the_relation_g(void **state);
void the_optimizer_preserves_meaning(void **state);
void widening_loses_no_member(void **state);

// soundness.c: Section 8.
void type_meanings_are_downward_closed(void **state);
void type_meanings_are_compositional(void **state);
void well_typed_programs_mean_their_type(void **state);
void free_theorems_hold(void **state);
