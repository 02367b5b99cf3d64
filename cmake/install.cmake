# How other projects find the installed library.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/rfa)
write_basic_package_version_file(rfa-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT rfa NAMESPACE rfa:: FILE rfa-targets.cmake DESTINATION ${config_dir}
        COMPONENT development)
install(FILES cmake/rfa-config.cmake ${PROJECT_BINARY_DIR}/rfa-config-version.cmake
        DESTINATION ${config_dir} COMPONENT development)

# Paths in rfa.pc are relative to the file, so that `cmake --install --prefix` can move it.
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/rfa.pc.in rfa.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/rfa.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT development)

install(FILES cmake/rfa-mime.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages RENAME rfa.xml
        COMPONENT tools)
install(FILES LICENSE TYPE DOC RENAME copyright COMPONENT licence)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/debian.cmake)
endif()
