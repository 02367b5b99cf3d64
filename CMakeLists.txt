cmake_minimum_required(VERSION 3.21)
project(rfa VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Lossless audio codec on the reversible integer FFT")

option(RFA_BUILD_SHARED "Build the shared library beside the static one" ON)
option(RFA_BUILD_TOOLS "Build rfenc and rfdec (needs libFLAC and libsndfile)" ${PROJECT_IS_TOP_LEVEL})
option(RFA_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RFA_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(RFA_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -Wvla $<$<BOOL:${RFA_WERROR}>:-Werror>)
if(EMSCRIPTEN)
  add_compile_options(-msimd128)
  add_link_options(-msimd128)
endif()

include(GNUInstallDirs)
include(tests/fuzz/fuzz.cmake)
add_subdirectory(libcodec)
add_subdirectory(players)
if(RFA_BUILD_TOOLS)
  add_subdirectory(corpus)
endif()

if(RFA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(RFA_INSTALL)
  include(cmake/install.cmake)
endif()
