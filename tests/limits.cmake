# The sanitizers need far more address space and stack than these pages allow.
if(NOT ELAM_SANITIZE)
  file(GLOB pages CONFIGURE_DEPENDS limits/*.md)
  foreach(page ${pages})
    get_filename_component(name ${page} NAME_WE)
    elam_transcript(limits_${name} ${page} --statuses)
  endforeach()
endif()
