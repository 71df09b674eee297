# cmake -DSOURCE=… -DOLD=… -DNEW=… -DOUTPUT=… -P break.cmake: copies a file with one change.
file(READ ${SOURCE} text)
string(FIND "${text}" "${OLD}" at)
if(at EQUAL -1)
  message(WARNING "${SOURCE} no longer has '${OLD}': mend tests/paper.cmake")
endif()
string(REPLACE "${OLD}" "${NEW}" text "${text}")
file(WRITE ${OUTPUT} "${text}")
