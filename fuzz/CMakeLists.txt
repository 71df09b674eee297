elam_layer(fuzz USES $<TARGET_NAME_IF_EXISTS:elam_validate> $<TARGET_NAME_IF_EXISTS:elam_opt> elam_semantics elam_frontend elam_core SUBFOLDERS scheme)

option(ELAM_FUZZ "Build the libFuzzer targets, which need clang" OFF)
if(ELAM_FUZZ)
  add_subdirectory(targets)
endif()
