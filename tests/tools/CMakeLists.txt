add_library(failing_malloc MODULE failing_malloc.c)
target_compile_options(failing_malloc PRIVATE -fno-builtin)
set_target_properties(failing_malloc PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# These start hundreds of processes, which is slow under a sanitizer. There, the quick suite keeps
# the parts that feed the tools odd and damaged bytes.
set(parts inputs failures threads)
if(RFA_LONG_TESTS OR NOT CMAKE_C_FLAGS MATCHES "-fsanitize")
  list(APPEND parts convert tags usage shared)
endif()
foreach(part IN LISTS parts)
  rfa_add_pytest(tools_${part} test_${part}.py)
endforeach()
set_tests_properties(tools_threads PROPERTIES LABELS threads)

if(RFA_LONG_TESTS)
  rfa_add_pytest(tools_long -s test_long.py)
  set_tests_properties(tools_long PROPERTIES LABELS long TIMEOUT 3600)
endif()
