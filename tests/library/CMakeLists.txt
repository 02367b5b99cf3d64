add_library(library_test_support STATIC support.c)
target_include_directories(library_test_support PRIVATE ${PROJECT_SOURCE_DIR}
                           ${PROJECT_SOURCE_DIR}/libcodec ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(library_test_support PRIVATE rfa::static)

foreach(name bitstream streaming reader)
  rfa_add_test(library_${name} ${name}.c)
  target_link_libraries(test_library_${name} PRIVATE library_test_support)
endforeach()
