# Run by CPack on the staged files.
set(usr ${CPACK_TEMPORARY_DIRECTORY}/usr)

# Debian keeps man pages compressed.
file(GLOB pages ${usr}/share/man/man*/*.[1-8])
if(pages)
  execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()

# Debian's GStreamer looks for plugins in the multiarch folder alone.
if(CPACK_RFA_MULTIARCH AND EXISTS ${usr}/lib/gstreamer-1.0)
  file(MAKE_DIRECTORY ${usr}/lib/${CPACK_RFA_MULTIARCH})
  file(RENAME ${usr}/lib/gstreamer-1.0 ${usr}/lib/${CPACK_RFA_MULTIARCH}/gstreamer-1.0)
endif()
