# Each lazy program is tried in its three forms.
file(GLOB programs CONFIGURE_DEPENDS lazy/*.lam)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WLE)
  add_test(NAME lazy_${name} COMMAND ${ELAM_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/lazy/check.py
           $<TARGET_FILE:elam> ${program})
  set_tests_properties(lazy_${name} PROPERTIES TIMEOUT 180 LABELS native)
endforeach()
