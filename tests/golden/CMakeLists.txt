find_package(ZLIB REQUIRED)

rfa_add_test(golden check.c)
target_link_libraries(test_golden PRIVATE library_test_support ZLIB::ZLIB)
set_tests_properties(golden PROPERTIES WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/files)

add_executable(golden_write write.c)
target_link_libraries(golden_write PRIVATE library_test_support ZLIB::ZLIB m)
target_include_directories(golden_write PRIVATE $<TARGET_PROPERTY:test_golden,INCLUDE_DIRECTORIES>)
