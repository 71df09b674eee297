# Each program is built and run, and must say what it expects.
file(GLOB programs CONFIGURE_DEPENDS programs/*.lam programs/*.py ${PROJECT_SOURCE_DIR}/examples/*.lam)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WLE)
  # Built programs are never instrumented, so sanitizers would only watch the compiler, slowly.
  if(NOT (ELAM_SANITIZE AND name MATCHES "^(big|deep|leak|tail)_"))
    add_test(NAME native_${name} COMMAND ${ELAM_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/native_program.py
             $<TARGET_FILE:elam> ${program})
    set_tests_properties(native_${name} PROPERTIES TIMEOUT 180 LABELS native)
  endif()
endforeach()
