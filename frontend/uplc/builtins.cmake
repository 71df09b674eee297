# Puts builtins.lam into the reader, as the bytes of an array.
set(uplc_builtins ${CMAKE_CURRENT_LIST_DIR}/builtins.lam)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${uplc_builtins})
file(READ ${uplc_builtins} uplc_builtins_bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," uplc_builtins_bytes ${uplc_builtins_bytes})
file(CONFIGURE OUTPUT uplc_builtins.inc CONTENT "${uplc_builtins_bytes}\n")
target_include_directories(elam_frontend PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
