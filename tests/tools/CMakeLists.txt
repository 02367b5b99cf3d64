add_library(failing_malloc MODULE failing_malloc.c)
target_compile_options(failing_malloc PRIVATE -fno-builtin)
set_target_properties(failing_malloc PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

rfa_add_pytest(tools --ignore=test_long.py --ignore=test_threads.py)
rfa_add_pytest(tools_threads test_threads.py)
set_tests_properties(tools_threads PROPERTIES LABELS threads)

if(RFA_LONG_TESTS)
  rfa_add_pytest(tools_long -s test_long.py)
  set_tests_properties(tools_long PROPERTIES LABELS long TIMEOUT 3600)
endif()
