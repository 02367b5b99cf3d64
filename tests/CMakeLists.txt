# rfa_add_test(NAME SOURCES...) builds a C test that can reach the library's internal headers.
function(rfa_add_test name)
  add_executable(test_${name} ${ARGN})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libcodec
                                                  ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE rfa::static m)
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

set(RFA_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Optional folder of recordings and sample files for extra test cases")
