add_test(NAME repl_terminal
         COMMAND ${ELAM_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/repl_terminal.py $<TARGET_FILE:elam>)
set_tests_properties(repl_terminal PROPERTIES TIMEOUT 120)
