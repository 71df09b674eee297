elam_require(Z3 "z3>=4.8.12" libz3-dev)

# validate/solver/process.c looks in lib/elam/, in the build tree and the installed one alike.
add_executable(elam-solver main.c)
target_include_directories(elam-solver PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(elam-solver PRIVATE PkgConfig::Z3)
set_target_properties(elam-solver PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${ELAM_PRIVATE_DIR})
add_dependencies(elam_validate elam-solver)
install(TARGETS elam-solver DESTINATION ${ELAM_PRIVATE_DIR})
