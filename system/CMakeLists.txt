# All that the tools ask of the operating system. The headers are the same everywhere.
find_package(Threads REQUIRED)
if(WIN32)
  set(side windows)
else()
  set(side posix)
  find_package(Iconv REQUIRED)
endif()
file(GLOB sources CONFIGURE_DEPENDS *.c ${side}/*.c)

add_library(rfa_system STATIC ${sources})
target_include_directories(rfa_system PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(rfa_system PUBLIC Threads::Threads)
if(NOT WIN32)
  # For strdup, strnlen and strcasecmp, which every C library has.
  target_compile_definitions(rfa_system INTERFACE _POSIX_C_SOURCE=200809L)
  target_compile_definitions(rfa_system PRIVATE _GNU_SOURCE _FILE_OFFSET_BITS=64)
  target_link_libraries(rfa_system PRIVATE Iconv::Iconv ${CMAKE_DL_LIBS})
endif()
