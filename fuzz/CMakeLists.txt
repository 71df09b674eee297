elam_layer(fuzz USES elam_validate elam_opt elam_paper EXCEPT targets)

add_executable(shares EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/bench/fuzz/shares.c)
target_link_libraries(shares PRIVATE elam_fuzz)

option(ELAM_FUZZ "Build the libFuzzer targets, which need clang" OFF)
if(ELAM_FUZZ)
  add_subdirectory(targets)
endif()

add_executable(scheme_programs ${PROJECT_SOURCE_DIR}/bench/scheme/programs.c)
target_link_libraries(scheme_programs PRIVATE elam_fuzz)
