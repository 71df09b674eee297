# The benchmarks of verdicts are built with the tests, which run a small share of each.
function(elam_verdict_benchmark name source seeds)
  set(folder ${PROJECT_SOURCE_DIR}/bench/verdicts)
  add_executable(${name} ${folder}/${source} ${folder}/tally.c)
  target_link_libraries(${name} PRIVATE elam_fuzz)
  add_test(NAME ${name} COMMAND ${name} ${seeds})
  set_tests_properties(${name} PROPERTIES TIMEOUT 120)
endfunction()

elam_verdict_benchmark(verdict_campaign campaign.c 30)
# Here a test of one operand of a comparison fills the hole of the other.
add_test(NAME verdict_campaign_shared_hole COMMAND verdict_campaign 1 7261)
elam_verdict_benchmark(proof_reach reach.c 4)
elam_verdict_benchmark(bounded_reach bounded.c 20)
elam_verdict_benchmark(large_mutants mutants.c 1)
elam_verdict_benchmark(proof_slips slips.c 8)
target_link_libraries(proof_slips PRIVATE elam_test_support)
