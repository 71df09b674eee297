add_executable(elam-manual main.c man.c bash.c zsh.c)
target_link_libraries(elam-manual PRIVATE elam_cli)

set(files elam.1 elam.bash _elam)
list(TRANSFORM files PREPEND ${PROJECT_BINARY_DIR}/share/)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
add_custom_command(OUTPUT ${files} COMMAND elam-manual ${files} DEPENDS elam-manual
                   COMMENT "Writing the man page and the completion scripts" VERBATIM)
add_custom_target(elam_manual ALL DEPENDS ${files})
