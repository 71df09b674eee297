# It links the shared library alone, as a client does.
add_executable(library_test library/library_test.c)
target_link_libraries(library_test PRIVATE libelam PkgConfig::CMOCKA Threads::Threads)
add_test(NAME library_test COMMAND library_test)

if(NOT ELAM_SANITIZE)
  elam_transcript(package ${CMAKE_CURRENT_SOURCE_DIR}/install/package.md --statuses)
  elam_transcript(dependencies ${CMAKE_CURRENT_SOURCE_DIR}/install/dependencies.md --statuses)
endif()
