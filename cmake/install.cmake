# The installed tree, which works wherever it is moved, and the Debian package of it. The back end
# and the solver install their own parts into ELAM_PRIVATE_DIR.
include(CMakePackageConfigHelpers)
set(share ${PROJECT_BINARY_DIR}/share)

install(TARGETS elam DESTINATION bin)
install(FILES ${share}/elam.1 DESTINATION share/man/man1)
install(FILES ${share}/elam.bash DESTINATION share/bash-completion/completions RENAME elam)
# Debian's zsh looks in one folder under /usr, and in another under /usr/local.
install(FILES ${share}/_elam DESTINATION share/zsh/site-functions)
install(FILES ${share}/_elam DESTINATION share/zsh/vendor-completions)
install(FILES README.md DESTINATION share/doc/elam OPTIONAL)
install(DIRECTORY docs examples DESTINATION share/doc/elam USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)

install(FILES include/elam.h DESTINATION include)
install(TARGETS libelam EXPORT elam DESTINATION lib)
install(EXPORT elam NAMESPACE elam:: FILE elam-config.cmake DESTINATION lib/cmake/elam)
write_basic_package_version_file(${share}/elam-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${share}/elam-config-version.cmake DESTINATION lib/cmake/elam)
configure_file(cmake/elam.pc.in ${share}/elam.pc @ONLY)
install(FILES ${share}/elam.pc DESTINATION lib/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The elam project")
string(CONCAT CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "elam compiles the call-by-value lambda calculus and pure Scheme to native code.\n"
  "It also compares two programs, and gives either a proof that they mean the\n"
  "same or a small program that tells them apart.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# The shared libraries are found by dpkg-shlibdeps. It cannot see libedit and the cryptography,
# which are loaded when they are needed, or what `elam build` links with.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libedit2, libnettle8, libsodium23, libsecp256k1-1, gcc | c-compiler, libc6-dev, libgmp-dev")
include(CPack)
