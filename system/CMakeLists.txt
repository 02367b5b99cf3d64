# All that the tools ask of the operating system. The headers are the same everywhere.

# rfa_add_system(TARGET KIND DEFINITION...) builds the side for this platform.
function(rfa_add_system target kind)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  find_package(Threads REQUIRED)
  if(WIN32)
    file(GLOB sources CONFIGURE_DEPENDS ${here}/*.c ${here}/windows/*.c)
    set(libraries "")
  else()
    file(GLOB sources CONFIGURE_DEPENDS ${here}/*.c ${here}/posix/*.c)
    find_package(Iconv REQUIRED)
    set(libraries Iconv::Iconv ${CMAKE_DL_LIBS})
  endif()
  add_library(${target} ${kind} ${sources})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE _FILE_OFFSET_BITS=64 ${ARGN})
  target_link_libraries(${target} PUBLIC Threads::Threads PRIVATE ${libraries})
endfunction()

if(WIN32)
  set(RFA_BUILT_IN_MODULES "" CACHE STRING "Static libraries to link in, instead of loading DLLs")
  list(JOIN RFA_BUILT_IN_MODULES " " names)
  rfa_add_system(rfa_system STATIC _WIN32_WINNT=0x0602 WIN32_LEAN_AND_MEAN
                 "BUILT_IN_MODULES=\"${names}\"")
  foreach(name IN LISTS RFA_BUILT_IN_MODULES)
    find_library(RFA_MODULE_${name} ${name} REQUIRED)
    target_link_options(rfa_system INTERFACE
                        LINKER:--whole-archive,${RFA_MODULE_${name}},--no-whole-archive
                        LINKER:--export-all-symbols)
  endforeach()
else()
  rfa_add_system(rfa_system STATIC _GNU_SOURCE)
  # Other code gets strdup, strnlen and strcasecmp, which every C library has, and no extension.
  target_compile_definitions(rfa_system INTERFACE _POSIX_C_SOURCE=200809L)
endif()
