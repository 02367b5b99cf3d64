# Included before any target, because libFuzzer needs all the code instrumented.
option(RFA_FUZZ "Build the libFuzzer targets, with ASan and UBSan (needs clang)" OFF)

if(RFA_FUZZ)
  if(NOT CMAKE_C_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "RFA_FUZZ needs clang: set CMAKE_C_COMPILER")
  endif()
  add_compile_options(-g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=fuzzer-no-link,address,undefined)
endif()

# rfa_add_fuzzer(NAME SOURCES file... SEED_COMMAND word... [LIBRARIES target...] [RUNS count])
#
# With RFA_FUZZ, builds fuzz/fuzz_NAME and adds two tests labelled "fuzz". One runs SEED_COMMAND
# with the folder fuzz/NAME_seeds as its last argument, and the other makes RUNS seeded runs from
# there. Without RFA_FUZZ the sources are only compiled, so that warnings and linters see them.
function(rfa_add_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "RUNS" "SOURCES;SEED_COMMAND;LIBRARIES")
  set(target fuzz_${name})
  if(RFA_FUZZ)
    add_executable(${target} ${arg_SOURCES})
  else()
    add_library(${target} OBJECT ${arg_SOURCES})
  endif()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libcodec
                                               ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${target} PRIVATE ${arg_LIBRARIES} rfa::static)
  if(NOT RFA_FUZZ)
    return()
  endif()

  if(NOT arg_RUNS)
    set(arg_RUNS 2000)
  endif()
  set(folder ${PROJECT_BINARY_DIR}/fuzz)
  set(seeds ${folder}/${name}_seeds)
  file(MAKE_DIRECTORY ${seeds})
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${folder})
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  add_test(NAME ${target}_seeds COMMAND ${arg_SEED_COMMAND} ${seeds})
  add_test(NAME ${target} COMMAND ${target} -seed=1 -runs=${arg_RUNS} -timeout=60 ${seeds}
           WORKING_DIRECTORY ${folder})
  set_tests_properties(${target}_seeds PROPERTIES FIXTURES_SETUP ${target} LABELS fuzz)
  set_tests_properties(${target} PROPERTIES FIXTURES_REQUIRED ${target} LABELS fuzz)
endfunction()
