# Sources that other people's libraries decode.
target_sources(rfa_audiofile PRIVATE decoders/flac_source.c decoders/sndfile_source.c)

# Only the header is needed here: sndfile_source.c loads the library at run time.
pkg_check_modules(SNDFILE REQUIRED sndfile)
target_include_directories(rfa_audiofile SYSTEM PRIVATE ${SNDFILE_INCLUDE_DIRS})
target_link_libraries(rfa_audiofile PRIVATE ${CMAKE_DL_LIBS})
