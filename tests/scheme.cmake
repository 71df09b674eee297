# Chez Scheme gives the results that the Scheme reader is tested against, and agrees with elam on
# generated programs.
add_test(NAME scheme_values_in_chez
         COMMAND sh -c "chezscheme --script scheme/agree.ss < scheme/values.scm"
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME scheme_generated_in_chez COMMAND ${PROJECT_SOURCE_DIR}/bench/scheme/agree 20)
add_test(NAME scheme_cases COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scheme/cases.py $<TARGET_FILE:elam>)
set_tests_properties(scheme_cases scheme_values_in_chez scheme_generated_in_chez PROPERTIES
                     TIMEOUT 120 ENVIRONMENT ELAM_BUILD=${PROJECT_BINARY_DIR})
