elam_layer(validate USES elam_semantics elam_core SUBFOLDERS search evidence proof replay solver)
add_subdirectory(z3)
