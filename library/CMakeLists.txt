# Symbols are hidden by default, so the library exports only what elam.h declares.
add_library(libelam SHARED compare.c construct.c store.c text.c)
target_include_directories(libelam PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_definitions(libelam PRIVATE ${ELAM_IDENTITY})
target_link_libraries(libelam PRIVATE elam_validate elam_opt elam_frontend)
set_target_properties(libelam PROPERTIES
  OUTPUT_NAME elam EXPORT_NAME elam VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
