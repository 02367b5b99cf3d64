# The Debian packages that cpack makes, one for each install component.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The RFA authors <maintainers@rfa.invalid>" CACHE STRING
    "The packages' maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/debian-layout.cmake)
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_RFA_MULTIARCH ${CMAKE_LIBRARY_ARCHITECTURE})
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_COMPONENTS_ALL)

# rfa_add_package(COMPONENT NAME SECTION SUMMARY TEXT [DEPENDS ...] [RECOMMENDS ...] ...) Each other
# keyword is a field too. Libraries that are linked need not be named.
function(rfa_add_package component name section summary text)
  set(lists DEPENDS RECOMMENDS SUGGESTS ENHANCES BREAKS REPLACES)
  cmake_parse_arguments(PARSE_ARGV 5 arg "" "" "${lists}")
  string(TOUPPER CPACK_DEBIAN_${component} prefix)
  set(CPACK_COMPONENTS_ALL ${CPACK_COMPONENTS_ALL} ${component} PARENT_SCOPE)
  set(${prefix}_PACKAGE_NAME ${name} PARENT_SCOPE)
  set(${prefix}_PACKAGE_SECTION ${section} PARENT_SCOPE)
  set(${prefix}_DESCRIPTION "lossless audio codec RFA - ${summary}
RFA compresses audio with a reversible integer FFT, and gives back every byte.

${text}" PARENT_SCOPE)
  foreach(field IN LISTS lists)
    if(arg_${field})
      list(JOIN arg_${field} ", " value)
      set(${prefix}_PACKAGE_${field} ${value} PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# Release 1.0 was one package, rfa. Its files have moved, and it now depends on where they went.
set(takes_over BREAKS "rfa (<< 1.1.0)" REPLACES "rfa (<< 1.1.0)")
set(this_version "(= ${PROJECT_VERSION})")
set(this_or_later "(>= ${PROJECT_VERSION})")
set(successors "librfa-dev ${this_or_later}")

set(library)
if(RFA_BUILD_SHARED)
  set(name librfa${PROJECT_VERSION_MAJOR})
  set(library "${name} ${this_version}")
  list(APPEND successors "${name} ${this_or_later}")
  rfa_add_package(library ${name} libs "shared library"
                  "This package has the library that encodes, decodes and seeks." ${takes_over})
  set(control ${PROJECT_BINARY_DIR}/debian)
  file(WRITE ${control}/shlibs "librfa ${PROJECT_VERSION_MAJOR} ${name} ${this_or_later}\n")
  file(WRITE ${control}/triggers "activate-noawait ldconfig\n")
  set(CPACK_DEBIAN_LIBRARY_PACKAGE_CONTROL_EXTRA ${control}/shlibs ${control}/triggers)
endif()

rfa_add_package(development librfa-dev libdevel "development files"
                "This package has the headers, the static library, and the files that
pkg-config and CMake read." DEPENDS ${library} zlib1g-dev ${takes_over})

if(RFA_BUILD_TOOLS)
  # The tools load these at run time, where dpkg-shlibdeps does not see them.
  set(needed)
  set(optional shared-mime-info)
  if(RFA_WITH_SNDFILE)
    list(APPEND needed libsndfile1)
  endif()
  if(RFA_WITH_WAVPACK)
    list(APPEND optional "libwavpack1 (>= 5)")
  endif()
  if(RFA_WITH_FFMPEG)
    foreach(name libavcodec libavformat libavutil)
      string(REGEX MATCH "^[0-9]+" major ${FFMPEG_${name}_VERSION})
      list(APPEND optional ${name}${major})
      list(APPEND successors ${name}${major}) # for ALAC beyond 16-bit stereo, which 1.0 took
    endforeach()
  endif()
  if(EBUR128_INCLUDE_DIR)
    list(APPEND optional libebur128-1)
  endif()
  list(APPEND successors "rfa-tools ${this_or_later}")
  rfa_add_package(tools rfa-tools sound "command-line tools"
                  "This package has rfenc and rfdec, which convert, check and tag files."
                  DEPENDS ${needed} RECOMMENDS ${optional} ${takes_over})
endif()

if(RFA_GSTREAMER)
  list(APPEND successors "gstreamer1.0-rfa ${this_or_later}")
  rfa_add_package(gstreamer gstreamer1.0-rfa sound "GStreamer plugin"
                  "This package lets players that are built on GStreamer play .rfa files."
                  SUGGESTS rfa-tools ${takes_over})
endif()

if(RFA_VLC)
  # VLC loads only plugins whose entry point has its own version, as in vlc_entry__3_0_0f.
  find_file(RFA_VLC_PLUGIN_HEADER vlc_plugin.h HINTS ${VLC_INCLUDE_DIRS} REQUIRED)
  file(STRINGS ${RFA_VLC_PLUGIN_HEADER} line REGEX "define MODULE_SYMBOL ")
  string(REGEX MATCH "[0-9][0-9a-z_]*" abi "${line}")
  string(REPLACE _ - abi "${abi}")
  rfa_add_package(vlc vlc-plugin-rfa video "VLC plugin"
                  "This package lets the VLC media player play .rfa files."
                  DEPENDS vlc-plugin-abi-${abi} SUGGESTS rfa-tools ENHANCES vlc)
endif()

rfa_add_package(licence rfa oldlibs "transitional package"
                "This transitional package brings in all that rfa 1.0 held. It can be removed."
                DEPENDS ${successors})
set(CPACK_DEBIAN_LICENCE_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_LICENCE_PACKAGE_SHLIBDEPS OFF)

set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
