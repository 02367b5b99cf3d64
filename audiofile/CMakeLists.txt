find_package(PkgConfig REQUIRED)
pkg_check_modules(FLAC REQUIRED IMPORTED_TARGET flac>=1.4)

add_library(rfa_audiofile STATIC
  bytes.c carry.c container.c flac_sink.c formats.c input.c layout.c origin.c pcm_sink.c
  pcm_source.c report.c samples.c sink.c source.c source_header.c
  annotations/adm.c annotations/aiff_marks.c annotations/annotations.c annotations/broadcast.c
  annotations/caf_marks.c annotations/ixml.c annotations/wave_marks.c annotations/xml.c
  chunks/aiff.c chunks/apple.c chunks/apple_layout.c chunks/au.c chunks/caf.c chunks/chunks.c
  chunks/data_end.c chunks/foreign.c chunks/form.c chunks/wave.c chunks/wave_header.c
  chunks/wave_tags.c)
target_include_directories(rfa_audiofile PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(rfa_audiofile PUBLIC rfa::static rfa_system PRIVATE PkgConfig::FLAC)
include(decoders/decoders.cmake)
include(tags/tags.cmake)
