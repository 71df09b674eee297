elam_layer(frontend USES elam_semantics)
include(scheme/library.cmake)
