add_library(failing_malloc MODULE failing_malloc.c)
target_compile_options(failing_malloc PRIVATE -fno-builtin)
set_target_properties(failing_malloc PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

rfa_add_test(names names.c)
target_link_libraries(test_names PRIVATE rfa_cli)

# rfenc as on a system that has POSIX and none of Linux's additions. It also asks for macOS's
# flush, which is refused here as it is on some file systems there.
rfa_add_system(plain_system OBJECT _XOPEN_SOURCE=700 F_FULLFSYNC=51)
add_executable(rfenc_plain $<TARGET_OBJECTS:rfenc>)
target_link_libraries(rfenc_plain PRIVATE plain_system rfa_cli)
set_target_properties(rfenc_plain PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# Each test_NAME.py is one test. Most start hundreds of processes, which is slow under a sanitizer.
# There, the quick suite keeps the parts that feed the tools odd and damaged bytes.
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
list(REMOVE_ITEM files test_long.py)
if(NOT EXISTS ${RFA_SHARED_DIR})
  list(FILTER files EXCLUDE REGEX "^test_shared")
endif()
if(CMAKE_C_FLAGS MATCHES "-fsanitize" AND NOT RFA_LONG_TESTS)
  set(files test_inputs.py test_failures.py test_harm.py test_threads.py test_trees.py)
endif()
foreach(file IN LISTS files)
  string(REGEX REPLACE "^test_(.*)\\.py$" "tools_\\1" name ${file})
  rfa_add_pytest(${name} ${file})
endforeach()
set_tests_properties(tools_threads PROPERTIES LABELS threads)

if(RFA_LONG_TESTS)
  rfa_add_pytest(tools_long -s test_long.py)
  set_tests_properties(tools_long PROPERTIES LABELS long TIMEOUT 3600)
endif()
