# The rows on byte strings, and the builtins of Plutus Core, against references in Python.
add_test(NAME primitives_in_python
         COMMAND ${ELAM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/primitives.py $<TARGET_FILE:elam>)
add_test(NAME uplc_builtins_in_python
         COMMAND ${ELAM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/uplc/builtins_test.py $<TARGET_FILE:elam>)

# Pairs of scripts with known verdicts.
add_test(NAME uplc_pairs
         COMMAND ${ELAM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/uplc/pairs_test.py $<TARGET_FILE:elam>)
set_tests_properties(primitives_in_python uplc_builtins_in_python uplc_pairs PROPERTIES TIMEOUT 120)
