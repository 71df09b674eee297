if(NOT ELAM_SANITIZE)
  add_test(NAME browser COMMAND ${ELAM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/browser.py $<TARGET_FILE:elam>)
endif()
