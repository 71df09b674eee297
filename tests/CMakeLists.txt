elam_require(CMOCKA "cmocka>=1.1" libcmocka-dev)
find_program(ELAM_PYTHON python3 HINTS /usr/bin)
if(NOT ELAM_PYTHON)
  message(FATAL_ERROR "elam's tests need Python 3: install the package python3")
endif()

# Adds a test that runs a Markdown page; further arguments go to transcript.py.
function(elam_transcript name page)
  add_test(NAME ${name} COMMAND ${ELAM_PYTHON} ${PROJECT_SOURCE_DIR}/tests/transcript.py
           --build ${PROJECT_BINARY_DIR} ${ARGN} ${page})
endfunction()

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(elam_test_support STATIC ${support})
target_compile_definitions(elam_test_support PUBLIC
  ELAM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" ELAM_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(elam_test_support PUBLIC PkgConfig::CMOCKA
  elam_fuzz elam_backend elam_validate elam_opt elam_paper)

if(ELAM_SANITIZE)
  target_compile_definitions(elam_test_support PUBLIC ELAM_SANITIZED)
endif()

# Each NAME_test.c under unit/ is a CMocka suite.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS unit/*_test.c)
foreach(suite ${suites})
  get_filename_component(name ${suite} NAME_WE)
  add_executable(${name} ${suite})
  target_link_libraries(${name} PRIVATE elam_test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 120 LABELS unit)
endforeach()

# Each NAME.cmake adds the tests that need more than that.
file(GLOB groups CONFIGURE_DEPENDS *.cmake)
foreach(group ${groups})
  include(${group})
endforeach()
