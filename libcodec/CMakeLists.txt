find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)

# Compiled once, for both the shared and the static library.
add_library(rfa_objects OBJECT)
set_target_properties(rfa_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(rfa_objects PUBLIC include . ${PROJECT_SOURCE_DIR})
target_link_libraries(rfa_objects PUBLIC ZLIB::ZLIB Threads::Threads)
include(codec.cmake)

add_library(rfa_static STATIC $<TARGET_OBJECTS:rfa_objects>)
set_target_properties(rfa_static PROPERTIES OUTPUT_NAME rfa)
target_include_directories(rfa_static PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(rfa_static PRIVATE ZLIB::ZLIB Threads::Threads)
add_library(rfa::static ALIAS rfa_static)
