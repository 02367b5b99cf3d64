# A test that lacks a program or file exits with this code. In CI, it fails instead.
set(RFA_SKIP_CODE 77)

# rfa_add_test(NAME SOURCES...) builds a C test that can reach the library's internal headers.
function(rfa_add_test name)
  add_executable(test_${name} ${ARGN})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libcodec
                                                  ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE rfa::static m)
  add_test(NAME ${name} COMMAND test_${name})
  if(NOT "$ENV{CI}" STREQUAL true)
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE ${RFA_SKIP_CODE})
  endif()
endfunction()

set(RFA_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Optional folder of recordings and sample files for extra test cases")

# rfa_add_pytest(NAME PATHS...) runs pytest on files or folders, with tests/support and corpus on the
# module path, and RFA_BUILD_DIR and RFA_SHARED_DIR in the environment.
find_program(RFA_PYTHON python3 HINTS /usr/bin DOC "A Python that has pytest")
function(rfa_add_pytest name)
  add_test(NAME ${name} COMMAND ${RFA_PYTHON} -m pytest -q -rfEs -p harness -p no:cacheprovider
                                -p no:doctest -p no:junitxml -p no:unittest ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support:${PROJECT_SOURCE_DIR}/corpus
                  RFA_BUILD_DIR=${PROJECT_BINARY_DIR} RFA_SHARED_DIR=${RFA_SHARED_DIR}
                  PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 PYTHONPYCACHEPREFIX=${PROJECT_BINARY_DIR}/pycache)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}"
                                          SKIP_RETURN_CODE ${RFA_SKIP_CODE})
endfunction()

if(WIN32)
  add_subdirectory(windows)
  return()
endif()
add_subdirectory(players)
add_subdirectory(library)
add_subdirectory(fuzz)
add_subdirectory(codec)
if(RFA_BUILD_TOOLS)
  add_subdirectory(audiofile)
  add_subdirectory(transcode)
  add_subdirectory(tools)
endif()
add_subdirectory(golden)
add_subdirectory(second_decoder)
