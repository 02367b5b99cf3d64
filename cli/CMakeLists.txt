file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rfa_cli STATIC ${sources})
target_link_libraries(rfa_cli PUBLIC rfa_transcode)

# rfa_add_tool(NAME SOURCES...) builds a tool, and installs it with its page NAME.1.
function(rfa_add_tool name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE rfa_cli)
  if(RFA_INSTALL)
    install(TARGETS ${name} COMPONENT tools)
    install(FILES ${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT tools)
  endif()
endfunction()
