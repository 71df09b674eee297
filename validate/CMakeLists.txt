elam_layer(validate USES elam_frontend elam_semantics EXCEPT z3)
add_subdirectory(z3)
