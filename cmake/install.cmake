# How other projects find the installed library, and the Debian package.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/rfa)
write_basic_package_version_file(rfa-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT rfa NAMESPACE rfa:: FILE rfa-targets.cmake DESTINATION ${config_dir})
install(FILES cmake/rfa-config.cmake ${PROJECT_BINARY_DIR}/rfa-config-version.cmake
        DESTINATION ${config_dir})

# Paths in rfa.pc are relative to the file, so that `cmake --install --prefix` can move it.
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/rfa.pc.in rfa.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/rfa.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES cmake/rfa-mime.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages RENAME rfa.xml)
install(FILES LICENSE TYPE DOC RENAME copyright)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The RFA authors")
  set(CPACK_PACKAGE_DESCRIPTION
      "The tools rfenc and rfdec, and the library librfa with its headers.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/debian-layout.cmake)
  set(CPACK_RFA_MULTIARCH ${CMAKE_LIBRARY_ARCHITECTURE})
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION sound)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  if(RFA_BUILD_TOOLS)
    set(CPACK_DEBIAN_PACKAGE_DEPENDS libsndfile1) # loaded at run time, unseen by shlibdeps
  endif()
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "shared-mime-info, zlib1g-dev")
  include(CPack)
endif()
