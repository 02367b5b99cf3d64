add_library(library_test_support STATIC support.c)
target_include_directories(library_test_support PRIVATE ${PROJECT_SOURCE_DIR}
                           ${PROJECT_SOURCE_DIR}/libcodec ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(library_test_support PRIVATE rfa::static)

function(rfa_add_library_test name)
  rfa_add_test(library_${name} ${name}.c)
  target_link_libraries(test_library_${name} PRIVATE library_test_support)
endfunction()

foreach(name arguments bitstream damage foreign forgery memory reader repeats samples speakers streaming
             threads tracks)
  rfa_add_library_test(${name})
endforeach()
set_tests_properties(library_threads library_memory library_repeats PROPERTIES LABELS threads)
set_tests_properties(library_forgery PROPERTIES TIMEOUT 60)

include(CheckLinkerFlag)
check_linker_flag(C LINKER:--wrap=rfa_packet_encode RFA_LINKER_WRAPS)
if(RFA_LINKER_WRAPS AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
  rfa_add_library_test(verify)
  target_link_options(test_library_verify PRIVATE LINKER:--wrap=rfa_packet_encode)
  rfa_add_library_test(runs)
  target_sources(test_library_runs PRIVATE toy_coder.c)
  foreach(call coder_size coder_init encode decode)
    target_link_options(test_library_runs PRIVATE LINKER:--wrap=rfa_packet_${call})
  endforeach()
  set_tests_properties(library_runs PROPERTIES LABELS threads)
endif()

# Instrumented and cross builds set up the C compiler alone, so C++ could not link with them.
if(NOT CMAKE_CROSSCOMPILING AND NOT RFA_FUZZ AND NOT CMAKE_C_FLAGS MATCHES "sanitize|coverage|-m32")
  include(CheckLanguage)
  check_language(CXX)
  if(CMAKE_CXX_COMPILER)
    enable_language(CXX)
    set_property(DIRECTORY PROPERTY COMPILE_OPTIONS "") # some of the warnings are for C alone
    rfa_add_test(library_cplusplus cplusplus.cpp)
    set_target_properties(test_library_cplusplus PROPERTIES CXX_STANDARD 11 CXX_EXTENSIONS OFF)
    target_compile_options(test_library_cplusplus PRIVATE -Wall -Wextra -Wpedantic -Werror)
  endif()
endif()
