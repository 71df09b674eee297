# elam_backend only loads the module, which holds the compiler, a runtime for `run`, and LLVM.
elam_layer(backend USES elam_core ${CMAKE_DL_LIBS} EXCEPT baseline lazy llvm lower runtime)
set(private_dir ${PROJECT_BINARY_DIR}/${ELAM_PRIVATE_DIR})

# Plain llvm-config may belong to an older LLVM.
find_program(LLVM_CONFIG NAMES llvm-config-19 llvm-config)
if(LLVM_CONFIG)
  execute_process(COMMAND ${LLVM_CONFIG} --version --includedir --libdir OUTPUT_VARIABLE llvm)
  string(REPLACE "\n" ";" llvm "${llvm}")
  list(POP_FRONT llvm llvm_version llvm_include_dir llvm_library_dir)
endif()
if(NOT llvm_version MATCHES "^19\\." OR NOT EXISTS ${llvm_include_dir}/llvm-c/Core.h)
  unset(LLVM_CONFIG CACHE)
  message(FATAL_ERROR "elam needs LLVM 19: install the package llvm-19-dev")
endif()
find_library(LLVM_LIBRARY NAMES LLVM-19 LLVM HINTS ${llvm_library_dir} REQUIRED)

file(GLOB_RECURSE runtime CONFIGURE_DEPENDS runtime/*.c)
file(GLOB_RECURSE compiler CONFIGURE_DEPENDS baseline/*.c lazy/*.c lower/*.c llvm/*.c)

add_library(elam_module MODULE ${compiler} ${runtime})
target_include_directories(elam_module SYSTEM PRIVATE ${llvm_include_dir})
target_link_libraries(elam_module PRIVATE elam_core ${LLVM_LIBRARY})
set_target_properties(elam_module PROPERTIES
  PREFIX "" OUTPUT_NAME elam-backend LIBRARY_OUTPUT_DIRECTORY ${private_dir})

# Programs link this with plain `cc`, so it is never instrumented.
# It has the table of primitives too, with what their functions need.
file(GLOB table CONFIGURE_DEPENDS ../core/primitives/*.c)
add_library(elam_runtime STATIC ${runtime} ${table} ../core/primitive.c ../core/constant.c
  ../core/integer.c ../support/arena.c ../support/guard.c ../support/map.c ../support/memory.c
  ../support/text.c)
target_include_directories(elam_runtime PRIVATE ${PROJECT_SOURCE_DIR} ${GMP_INCLUDE_DIRS})
target_compile_options(elam_runtime PRIVATE -O2 -fno-sanitize=all -fno-lto)
set_target_properties(elam_runtime PROPERTIES
  OUTPUT_NAME elam-runtime ARCHIVE_OUTPUT_DIRECTORY ${private_dir})

add_dependencies(elam_backend elam_module elam_runtime)
install(TARGETS elam_module elam_runtime DESTINATION ${ELAM_PRIVATE_DIR})
