# Run by CPack on the staged files, to lay each package out as Debian's policy asks.

function(replace_in_files pattern old new)
  file(GLOB paths ${pattern})
  foreach(path IN LISTS paths)
    file(READ ${path} text)
    string(REPLACE "${old}" "${new}" text "${text}")
    file(WRITE ${path} "${text}")
  endforeach()
endfunction()

# CMake uses the multiarch folder only if it was configured for /usr, but GStreamer and VLC look
# nowhere else. CMake's own files stay, since they find the prefix by their depth.
function(move_to_multiarch usr)
  set(lib lib/${CPACK_RFA_MULTIARCH})
  file(GLOB names RELATIVE ${usr}/lib ${usr}/lib/*)
  list(REMOVE_ITEM names cmake)
  file(MAKE_DIRECTORY ${usr}/${lib})
  foreach(name IN LISTS names)
    file(RENAME ${usr}/lib/${name} ${usr}/${lib}/${name})
  endforeach()
  replace_in_files(${usr}/lib/cmake/rfa/*.cmake /lib/librfa /${lib}/librfa)
  replace_in_files(${usr}/${lib}/pkgconfig/*.pc /../include /../../include)
endfunction()

string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)

foreach(component IN LISTS CPACK_COMPONENTS_ALL)
  string(TOUPPER CPACK_DEBIAN_${component}_PACKAGE_NAME name)
  set(usr ${CPACK_TEMPORARY_DIRECTORY}/${component}/usr)
  set(doc ${usr}/share/doc/${${name}})

  file(MAKE_DIRECTORY ${doc})
  file(COPY_FILE ${CPACK_RESOURCE_FILE_LICENSE} ${doc}/copyright)
  file(WRITE ${doc}/changelog "rfa (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Release ${CPACK_PACKAGE_VERSION}.

 -- ${CPACK_PACKAGE_CONTACT}  ${date}
")
  file(GLOB pages ${usr}/share/man/man*/*.[1-8])
  execute_process(COMMAND gzip -9n ${doc}/changelog ${pages} COMMAND_ERROR_IS_FATAL ANY)

  if(CPACK_RFA_MULTIARCH AND EXISTS ${usr}/lib AND NOT EXISTS ${usr}/lib/${CPACK_RFA_MULTIARCH})
    move_to_multiarch(${usr})
  endif()

  # Whatever the umask is.
  execute_process(COMMAND chmod -R u=rwX,go=rX ${usr} COMMAND_ERROR_IS_FATAL ANY)
endforeach()
