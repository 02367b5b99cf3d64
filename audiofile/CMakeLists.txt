find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(FLAC REQUIRED IMPORTED_TARGET flac>=1.4)
# Only the header is needed here: sndfile_source.c loads the library at run time.
pkg_check_modules(SNDFILE REQUIRED sndfile)

add_library(rfa_audiofile STATIC
  aiff.c apple.c au.c bytes.c caf.c chunks.c container.c flac_sink.c flac_source.c id3.c input.c
  metadata.c picture.c report.c samples.c sink.c sndfile_source.c source.c tag_text.c text.c wave.c)
target_include_directories(rfa_audiofile PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(rfa_audiofile SYSTEM PRIVATE ${SNDFILE_INCLUDE_DIRS})
target_compile_definitions(rfa_audiofile PUBLIC _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_link_libraries(rfa_audiofile PUBLIC rfa::static Threads::Threads
                                    PRIVATE PkgConfig::FLAC ${CMAKE_DL_LIBS})
