# The merging prover against the interpreter. The test runs a small share of the campaign.
set(folder ${PROJECT_SOURCE_DIR}/bench/merging)
add_executable(merging_campaign ${folder}/campaign.c ${folder}/loops.c
               ${PROJECT_SOURCE_DIR}/bench/verdicts/tally.c)
target_link_libraries(merging_campaign PRIVATE elam_fuzz)
add_test(NAME merging_campaign COMMAND merging_campaign 80)
set_tests_properties(merging_campaign PROPERTIES TIMEOUT 120)

# The same against the testing engine, on pairs of files.
add_executable(merging_mutants ${folder}/mutants.c)
target_link_libraries(merging_mutants PRIVATE elam_fuzz)
