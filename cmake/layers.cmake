# Makes the C files of the current folder the static library elam_<name>.
function(elam_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;SUBFOLDERS")
  list(TRANSFORM layer_SUBFOLDERS APPEND "/*.c")
  file(GLOB sources CONFIGURE_DEPENDS *.c ${layer_SUBFOLDERS})
  add_library(elam_${name} STATIC ${sources})
  target_include_directories(elam_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(elam_${name} PUBLIC ${layer_USES})
endfunction()
