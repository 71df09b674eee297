elam_layer(opt USES elam_core)
