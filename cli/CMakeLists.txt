elam_layer(cli USES elam_core SUBFOLDERS commands repl reports)
foreach(layer backend fuzz validate opt semantics frontend)
  if(TARGET elam_${layer})
    target_link_libraries(elam_cli PUBLIC elam_${layer})
  endif()
endforeach()
target_compile_definitions(elam_cli PUBLIC ${ELAM_IDENTITY})

add_executable(elam main/elam.c)
target_link_libraries(elam PRIVATE elam_cli)
set_target_properties(elam PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The command table's references are weak, so the linker must be asked for those that exist.
file(GLOB commands CONFIGURE_DEPENDS commands/*.c)
foreach(command ${commands})
  get_filename_component(name ${command} NAME_WE)
  string(TOUPPER ${name} name)
  target_link_options(elam_cli INTERFACE "LINKER:--undefined=${name}_COMMAND")
endforeach()

add_subdirectory(manual)
