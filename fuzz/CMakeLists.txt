elam_layer(fuzz USES elam_semantics $<TARGET_NAME_IF_EXISTS:elam_frontend> elam_core SUBFOLDERS scheme)
