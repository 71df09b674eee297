# Each libFuzzer target replays its corpus, and then runs briefly from a fixed seed.
function(elam_fuzz_test target corpus runs)
  file(GLOB inputs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/fuzz/corpus/${corpus}/*)
  add_test(NAME fuzz_${target}_corpus COMMAND fuzz-${target} ${inputs})
  add_test(NAME fuzz_${target}_seeded COMMAND fuzz-${target} -seed=1 -runs=${runs} -verbosity=0 -print_funcs=0 ${ARGN})
  set_tests_properties(fuzz_${target}_corpus fuzz_${target}_seeded PROPERTIES TIMEOUT 120 LABELS fuzz)
endfunction()

if(ELAM_FUZZ)
  elam_fuzz_test(reader reader 3000 -dict=${PROJECT_SOURCE_DIR}/fuzz/corpus/reader.dict)
  elam_fuzz_test(uplc uplc 3000)
  elam_fuzz_test(inliner programs 300)
  elam_fuzz_test(validator programs 50)
  elam_fuzz_test(backend programs 30)
  elam_fuzz_test(lazy reader 60)
  elam_transcript(fuzz_bundle ${CMAKE_CURRENT_SOURCE_DIR}/install/bundle.md --statuses)
endif()

if(NOT ELAM_SANITIZE)
  add_test(NAME fuzz_faults_apply
           COMMAND ${ELAM_PYTHON} ${PROJECT_SOURCE_DIR}/bench/fuzz/planted --check ${CMAKE_C_COMPILER})
endif()
