# The paper's theorems, as properties.
file(GLOB sources CONFIGURE_DEPENDS paper/*.c)
add_library(elam_theorems OBJECT ${sources})
target_link_libraries(elam_theorems PUBLIC elam_test_support)
add_executable(theorems)
target_link_libraries(theorems PRIVATE elam_theorems)
add_test(NAME theorems COMMAND theorems)
set_tests_properties(theorems PROPERTIES TIMEOUT 120 LABELS unit)

# Shows that a property can fail: links it with a copy of one file in which a definition is broken,
# and expects a counterexample. The copy takes the place of the original in its library.
function(elam_broken property file old new)
  set(source ${PROJECT_SOURCE_DIR}/${file})
  set(copy ${CMAKE_CURRENT_BINARY_DIR}/broken/${property}.c)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/paper/break.cmake)
  add_custom_command(OUTPUT ${copy} DEPENDS ${source} ${script} VERBATIM COMMAND ${CMAKE_COMMAND}
                     -DSOURCE=${source} "-DOLD=${old}" "-DNEW=${new}" -DOUTPUT=${copy} -P ${script})
  add_executable(broken_${property} ${copy})
  target_compile_options(broken_${property} PRIVATE -O0 -w)
  target_link_libraries(broken_${property} PRIVATE elam_theorems)
  add_test(NAME broken_${property} COMMAND broken_${property} ${property})
  set_tests_properties(broken_${property} PROPERTIES
                       TIMEOUT 120 PASS_REGULAR_EXPRESSION "counterexample: ")
endfunction()

if(NOT ELAM_SANITIZE)
  elam_broken(meanings_are_downward_closed semantics/search.c
              "return is_subset(element, value)" "return element == value")
  elam_broken(values_are_closed_under_joins semantics/element.c
              "return set_union(arena, a, b)" "return a")
  elam_broken(types_and_elements_are_isomorphic paper/intersection.c
              "tabof(arena, type->right, table)" "tabof(arena, type->left, table)")
  elam_broken(typing_agrees_with_membership paper/intersection.c
              "equivalent(known, a->right, b->right)" "true")
  elam_broken(coppo_types_are_members_in_that_model paper/model.c
              "v->variable, term_if(arena, NO_SPAN, is_function, expanded, v)" "v->variable, v")
  elam_broken(the_models_agree_on_integer_programs paper/model.c
              "gives_sets && term->kind == TERM_APPLY" "false")
  elam_broken(figure_8_agrees_with_membership semantics/search.c
              "thread.position += 2" "thread.position += 4")
  elam_broken(members_have_derivations paper/derive.c
              "element_join(deriver->arena, old->element, need.element)" "old->element")
  elam_broken(the_three_semantics_agree semantics/eval.c
              "integer_sign(condition->integer) ?" "integer_sign(condition->integer) > 0 ?")
  elam_broken(reduction_preserves_meaning paper/step.c
              "integer_sign(first->integer) ? 1 : 2" "integer_sign(first->integer) ? 2 : 1")
  elam_broken(meaning_is_a_congruence semantics/body.c
              "run(round, thread, (Next){.value = value})" "round_answer(round, thread, value)")
  elam_broken(members_are_in_the_relation_g semantics/search.c
              "table->parts[thread.position], argument" "argument, argument")
  elam_broken(the_optimizer_preserves_meaning opt/paper.c
              "integer_sign(condition->integer) != 0" "integer_sign(condition->integer) == 0")
  elam_broken(widening_loses_no_member semantics/approximate.c
              "a.low - b.high, a.high - b.low" "a.low - b.low, a.high - b.low")
  elam_broken(type_meanings_are_downward_closed paper/type_meaning.c
              "element_below(d, set.items[i])" "element_equal(d, set.items[i])")
  elam_broken(type_meanings_are_compositional paper/type_meaning.c
              "decision->given.sets[index]" "decision->given.sets[0]")
  elam_broken(well_typed_programs_mean_their_type paper/type_meaning.c
              "premise.answer == MEMBER_NO" "false")
  elam_broken(free_theorems_hold core/type.c "return equal" "return equal || a->size == 1")
endif()
