set(ELAM_FUZZ_ENGINE "$ENV{LIB_FUZZING_ENGINE}" CACHE STRING
    "A fuzzing engine to link; CFLAGS must then instrument the code for it")

if(ELAM_FUZZ_ENGINE)
  enable_language(CXX) # engines are written in it
  separate_arguments(engine UNIX_COMMAND "${ELAM_FUZZ_ENGINE}")
elseif(CMAKE_C_COMPILER_ID STREQUAL "Clang")
  set(engine -fsanitize=fuzzer)
  # Tracing comparisons guides only the mutation of bytes, and would halve the speed.
  set(guidance -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  foreach(layer support core frontend semantics paper opt validate module)
    target_compile_options(elam_${layer} PRIVATE ${guidance})
  endforeach()
else()
  message(FATAL_ERROR "ELAM_FUZZ needs CC=clang-19, and the package libclang-rt-19-dev")
endif()

add_library(elam_target OBJECT target.c)
add_library(elam_target_programs OBJECT programs.c)
target_link_libraries(elam_target PUBLIC elam_fuzz)
target_link_libraries(elam_target_programs PUBLIC elam_fuzz)

# Makes the executable fuzz/fuzz-<name>. One level down, it still finds the build's lib/elam.
function(elam_fuzz_target name)
  cmake_parse_arguments(PARSE_ARGV 1 target "" "" "SOURCES;USES")
  add_executable(fuzz-${name} ${target_SOURCES})
  target_link_libraries(fuzz-${name} PRIVATE elam_target ${target_USES} ${engine})
  set_target_properties(fuzz-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
  if(ELAM_FUZZ_ENGINE)
    set_target_properties(fuzz-${name} PROPERTIES LINKER_LANGUAGE CXX)
  endif()
endfunction()

elam_fuzz_target(reader SOURCES reader.c)
elam_fuzz_target(uplc SOURCES uplc.c)
elam_fuzz_target(inliner SOURCES inliner.c USES elam_target_programs)
elam_fuzz_target(validator SOURCES validator.c USES elam_target_programs)
elam_fuzz_target(backend SOURCES backend.c USES elam_target_programs elam_backend)
elam_fuzz_target(lazy SOURCES lazy.c USES elam_backend)

# Two more inliner targets, for bench/fuzz. Their own copies of opt/'s files come first, so the
# linker does not take those from the library.
set(planted ${PROJECT_BINARY_DIR}/fuzz/planted.c)
file(TOUCH ${planted})
elam_fuzz_target(planted SOURCES inliner.c ${planted} USES elam_target_programs)
target_compile_options(fuzz-planted PRIVATE ${guidance} -w)

get_target_property(opt_sources elam_opt SOURCES)
set(profiling -fprofile-instr-generate -fcoverage-mapping)
elam_fuzz_target(coverage SOURCES inliner.c ${opt_sources} USES elam_target_programs ${profiling})
target_compile_options(fuzz-coverage PRIVATE ${profiling})

set_target_properties(fuzz-planted fuzz-coverage PROPERTIES EXCLUDE_FROM_ALL ON)
