# Puts library.scm into the reader, as the bytes of an array.
set(scheme_library ${CMAKE_CURRENT_LIST_DIR}/library.scm)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scheme_library})
file(READ ${scheme_library} scheme_library_bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," scheme_library_bytes ${scheme_library_bytes})
file(CONFIGURE OUTPUT scheme_library.inc CONTENT "${scheme_library_bytes}\n")
target_include_directories(elam_frontend PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
