elam_require(EDIT libedit libedit-dev) # for its header; the REPL loads the library itself
elam_layer(cli USES elam_fuzz elam_backend elam_validate elam_opt elam_paper EXCEPT main manual)
elam_embed(elam_cli report_css reports/report.css)
target_compile_definitions(elam_cli PUBLIC ${ELAM_IDENTITY})

add_executable(elam main/elam.c)
target_link_libraries(elam PRIVATE elam_cli)
set_target_properties(elam PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(manual)
