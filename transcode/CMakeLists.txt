# From audio files to RFA and back, over inputs and writers: no names, terminal or threads.
find_path(MD_INCLUDE_DIR md5.h REQUIRED)
find_library(MD_LIBRARY md REQUIRED)

add_library(rfa_transcode STATIC channel_list.c contents.c convert.c export.c extension.c feed.c
                                 md5.c packer.c position.c unpack.c values.c)
target_include_directories(rfa_transcode SYSTEM PUBLIC ${MD_INCLUDE_DIR})
target_link_libraries(rfa_transcode PUBLIC rfa_audiofile ${MD_LIBRARY})
