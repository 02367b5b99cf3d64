find_package(PkgConfig REQUIRED)
pkg_check_modules(FLAC REQUIRED IMPORTED_TARGET flac>=1.4)

add_library(rfa_audiofile STATIC
  bytes.c container.c flac_sink.c formats.c input.c layout.c origin.c pcm_sink.c report.c
  samples.c sink.c source.c
  chunks/aiff.c chunks/apple.c chunks/au.c chunks/caf.c chunks/chunks.c chunks/wave.c)
target_include_directories(rfa_audiofile PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(rfa_audiofile PUBLIC rfa::static rfa_system PRIVATE PkgConfig::FLAC)
include(decoders/decoders.cmake)
include(tags/tags.cmake)
