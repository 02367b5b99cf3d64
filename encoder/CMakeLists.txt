rfa_add_tool(rfenc edits.c encode.c gain.c loudness.c main.c match.c names.c removal.c retag.c)

# Only the header is needed here, since --replay-gain loads the library itself.
find_path(EBUR128_INCLUDE_DIR ebur128.h)
if(EBUR128_INCLUDE_DIR)
  target_include_directories(rfenc SYSTEM PRIVATE ${EBUR128_INCLUDE_DIR})
  target_compile_definitions(rfenc PRIVATE RFA_HAVE_EBUR128)
endif()
