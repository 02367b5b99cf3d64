# Each player uses the public API alone. The native ones are built where their libraries are found.
add_library(rfa_file_source INTERFACE)
target_include_directories(rfa_file_source INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(rfa_file_source INTERFACE _POSIX_C_SOURCE=200809L _FILE_OFFSET_BITS=64)

set(gstreamer_modules gstreamer-audio-1.0>=1.20 gstreamer-tag-1.0)
set(vlc_modules vlc-plugin>=3 vlc-plugin<4)
if(RFA_BUILD_TOOLS)
  find_package(PkgConfig QUIET)
endif()
if(PKG_CONFIG_FOUND)
  pkg_check_modules(HAVE_SDL QUIET sdl2)
  pkg_check_modules(HAVE_GSTREAMER QUIET ${gstreamer_modules})
  pkg_check_modules(HAVE_VLC QUIET ${vlc_modules})
endif()
option(RFA_SDL_PLAYER "Build the SDL2 example, rfplay" ${HAVE_SDL_FOUND})
option(RFA_GSTREAMER "Build the GStreamer plugin" ${HAVE_GSTREAMER_FOUND})
option(RFA_VLC "Build the VLC 3 plugin" ${HAVE_VLC_FOUND})
option(RFA_WEB_PLAYER "Build the web player in web/, through scripts/cross.sh" OFF)

if(RFA_SDL_PLAYER)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(SDL REQUIRED IMPORTED_TARGET sdl2)
  add_executable(rfplay sdl/rfplay.c)
  target_link_libraries(rfplay PRIVATE rfa::static rfa_file_source PkgConfig::SDL)
endif()

# A plugin holds its own hidden copy of the library. It goes in FOLDER of the build folder and of
# the installed lib/, and is an install component of its own.
function(rfa_add_plugin name component folder)
  add_library(${name} MODULE preface.c ${ARGN})
  set_target_properties(${name} PROPERTIES C_VISIBILITY_PRESET hidden
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  target_link_libraries(${name} PRIVATE rfa::static rfa_file_source)
  target_link_options(${name} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
  if(RFA_INSTALL)
    install(TARGETS ${name} DESTINATION ${CMAKE_INSTALL_LIBDIR}/${folder} COMPONENT ${component})
  endif()
endfunction()

if(RFA_GSTREAMER)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(GSTREAMER REQUIRED IMPORTED_TARGET ${gstreamer_modules})
  rfa_add_plugin(gstrfa gstreamer gstreamer-1.0 gstreamer/describe.c gstreamer/element.c
                 gstreamer/output.c gstreamer/pull.c gstreamer/push.c gstreamer/query.c
                 gstreamer/seek.c)
  target_link_libraries(gstrfa PRIVATE PkgConfig::GSTREAMER)
endif()

if(RFA_VLC)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(VLC REQUIRED IMPORTED_TARGET ${vlc_modules})
  rfa_add_plugin(rfa_plugin vlc vlc/plugins/demux vlc/describe.c vlc/plugin.c vlc/source.c)
  target_compile_definitions(rfa_plugin PRIVATE _GNU_SOURCE MODULE_STRING="rfa")
  target_link_libraries(rfa_plugin PRIVATE PkgConfig::VLC)
endif()

if(EMSCRIPTEN)
  include(web/web.cmake)
elseif(RFA_WEB_PLAYER)
  add_custom_target(rfa_web ALL VERBATIM USES_TERMINAL
                    COMMAND ${PROJECT_SOURCE_DIR}/scripts/cross.sh wasm ${PROJECT_BINARY_DIR}/web
                            -DRFA_WERROR=${RFA_WERROR})
endif()
