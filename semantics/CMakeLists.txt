elam_layer(semantics USES elam_core)
