elam_layer(frontend USES elam_core SUBFOLDERS lam scheme)
include(scheme/library.cmake)
