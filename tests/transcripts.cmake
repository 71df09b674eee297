# The command line's tests and the manual's examples are both pages for transcript.py.
file(GLOB pages CONFIGURE_DEPENDS cli/*.md)
foreach(page ${pages})
  get_filename_component(name ${page} NAME_WE)
  elam_transcript(cli_${name} ${page} --statuses)
endforeach()

# Sanitizers would only repeat, slowly, what the pages above cover.
if(NOT ELAM_SANITIZE)
  file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
  foreach(page ${pages})
    get_filename_component(name ${page} NAME_WE)
    file(STRINGS ${page} examples REGEX "^```console$")
    if(examples)
      elam_transcript(docs_${name} ${page})
    endif()
  endforeach()
endif()
