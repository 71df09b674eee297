find_package(Threads REQUIRED)
find_package(PkgConfig QUIET)
if(NOT PKG_CONFIG_FOUND)
  message(FATAL_ERROR "elam needs pkg-config: install the package pkgconf")
endif()

# Finds `module`, such as "gmp>=6.2", as the target PkgConfig::<name>, or stops and names its Debian
# package.
function(elam_require name module package)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
  if(${name}_FOUND)
    return()
  endif()
  string(REGEX REPLACE ">=.*" "" library ${module})
  pkg_check_modules(${name}_ANY QUIET ${library})
  if(${name}_ANY_FOUND)
    message(FATAL_ERROR
      "elam needs ${module}, but found ${${name}_ANY_VERSION}: install a newer ${package}")
  endif()
  message(FATAL_ERROR "elam needs ${module}: install the package ${package}")
endfunction()

elam_require(GMP "gmp>=6.2" libgmp-dev)
