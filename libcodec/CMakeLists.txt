find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)

# Compiled once, for both the shared and the static library.
add_library(rfa_objects OBJECT)
set_target_properties(rfa_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(rfa_objects PUBLIC include . ${PROJECT_SOURCE_DIR})
target_link_libraries(rfa_objects PUBLIC ZLIB::ZLIB Threads::Threads)
include(codec.cmake)
include(stream.cmake)

add_library(rfa_static STATIC $<TARGET_OBJECTS:rfa_objects>)
set_target_properties(rfa_static PROPERTIES EXPORT_NAME static)
add_library(rfa::static ALIAS rfa_static)
set(libraries rfa_static)

if(RFA_BUILD_SHARED)
  target_compile_definitions(rfa_objects PRIVATE RFA_BUILD_SHARED)
  add_library(rfa_shared SHARED $<TARGET_OBJECTS:rfa_objects>)
  set_target_properties(rfa_shared PROPERTIES EXPORT_NAME rfa VERSION ${PROJECT_VERSION}
                                              SOVERSION ${PROJECT_VERSION_MAJOR})
  add_library(rfa::rfa ALIAS rfa_shared)
  list(APPEND libraries rfa_shared)
endif()

foreach(library IN LISTS libraries)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME rfa)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ZLIB::ZLIB Threads::Threads)
endforeach()

if(RFA_INSTALL)
  install(TARGETS ${libraries} EXPORT rfa
          RUNTIME COMPONENT library
          LIBRARY COMPONENT library NAMELINK_COMPONENT development
          ARCHIVE COMPONENT development)
  install(DIRECTORY include/ TYPE INCLUDE COMPONENT development)
endif()
