cmake_minimum_required(VERSION 3.25)
project(elam VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A native compiler for the lambda calculus that validates its own optimizer")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -Wswitch-enum)

option(ELAM_WERROR "Treat warnings as errors" OFF)
option(ELAM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(ELAM_TESTS "Build the tests" OFF)
if(ELAM_WERROR)
  add_compile_options(-Werror)
endif()
if(ELAM_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

set(ELAM_IDENTITY ELAM_VERSION="${PROJECT_VERSION}" ELAM_DESCRIPTION="${PROJECT_DESCRIPTION}")

# Fixed, because elam finds its parts by their places relative to its own file.
set(ELAM_PRIVATE_DIR lib/elam)

include(cmake/dependencies.cmake)
include(cmake/layers.cmake)

foreach(folder support core semantics frontend paper opt validate backend fuzz cli library)
  add_subdirectory(${folder})
endforeach()
include(cmake/install.cmake)

if(ELAM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
