elam_require(JANSSON "jansson>=2.10" libjansson-dev)
elam_layer(frontend USES elam_semantics PkgConfig::JANSSON)
include(scheme/library.cmake)
include(uplc/builtins.cmake)
