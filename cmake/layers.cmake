# Makes the C files under the current folder the static library elam_<name>. EXCEPT names the
# subfolders that are built as something else.
function(elam_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;EXCEPT")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
  foreach(folder ${layer_EXCEPT})
    list(FILTER sources EXCLUDE REGEX "^${folder}/")
  endforeach()
  list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  add_library(elam_${name} STATIC ${sources})
  target_include_directories(elam_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(elam_${name} PUBLIC ${layer_USES})
endfunction()

# Lets the target's C files include NAME.inc, which lists the bytes of a file.
function(elam_embed target name file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
  file(CONFIGURE OUTPUT ${name}.inc CONTENT "${bytes}\n")
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
