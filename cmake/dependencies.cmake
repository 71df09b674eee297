find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

# Finds a library as the target PkgConfig::<name>, or stops and names its Debian package.
function(elam_require name module package)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
  if(NOT ${name}_FOUND)
    message(FATAL_ERROR "elam needs ${module}: install the package ${package}")
  endif()
endfunction()

elam_require(GMP "gmp>=6.2" libgmp-dev)
