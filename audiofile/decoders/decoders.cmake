# Sources that other people's libraries decode.
target_sources(rfa_audiofile PRIVATE
  decoders/absent.c decoders/import.c decoders/flac_frames.c decoders/flac_source.c
  decoders/flac_stream.c decoders/ogg.c)

# rfa_add_decoder(NAME "formats" MODULES module... SOURCES file...) adds the option RFA_WITH_NAME,
# which is on if pkg-config finds the modules. Only their headers are needed: the tools load the
# libraries when a file needs them.
function(rfa_add_decoder name formats)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "MODULES;SOURCES")
  pkg_check_modules(${name} QUIET ${arg_MODULES})
  set(found OFF)
  if(${name}_FOUND)
    set(found ON)
  endif()
  option(RFA_WITH_${name} "Read ${formats}" ${found})
  set_property(SOURCE decoders/absent.c APPEND PROPERTY
               COMPILE_DEFINITIONS RFA_WITH_${name}=$<BOOL:${RFA_WITH_${name}}>)
  if(NOT RFA_WITH_${name})
    message(STATUS "The tools will not read ${formats}: RFA_WITH_${name} is off")
  elseif(NOT found)
    message(FATAL_ERROR "RFA_WITH_${name} needs ${arg_MODULES}")
  else()
    list(TRANSFORM arg_SOURCES PREPEND decoders/)
    target_sources(rfa_audiofile PRIVATE ${arg_SOURCES})
    target_include_directories(rfa_audiofile SYSTEM PRIVATE ${${name}_INCLUDE_DIRS})
  endif()
endfunction()

rfa_add_decoder(SNDFILE "NIST, VOC and other rare formats" MODULES sndfile
                SOURCES sndfile_header.c sndfile_source.c)
rfa_add_decoder(WAVPACK "WavPack" MODULES wavpack>=5 SOURCES wavpack_file.c wavpack_source.c)
rfa_add_decoder(FFMPEG "ALAC, Monkey's Audio and TTA"
                MODULES libavformat>=59.27 libavcodec>=59.37 libavutil>=57.28
                SOURCES alac.c ape_source.c caf_source.c ffmpeg.c mp4_boxes.c mp4_source.c
                        mp4_tags.c tta_source.c)

if(RFA_WITH_WAVPACK OR RFA_WITH_FFMPEG)
  find_path(MD_INCLUDE_DIR md5.h REQUIRED)
  find_library(MD_LIBRARY md REQUIRED)
  target_include_directories(rfa_audiofile SYSTEM PRIVATE ${MD_INCLUDE_DIR})
  target_link_libraries(rfa_audiofile PRIVATE ${MD_LIBRARY})
endif()
