# Tags, pictures, cue sheets and their text.
find_package(ZLIB REQUIRED)
target_sources(rfa_audiofile PRIVATE
  tags/metadata.c tags/names.c tags/notes.c tags/picture.c tags/sorted.c tags/tag_text.c tags/text.c
  tags/ape.c tags/id3.c tags/id3_date.c tags/id3_frames.c tags/id3_writer.c tags/trailer.c
  tags/vorbis.c
  tags/chapters.c tags/cue.c tags/cue_block.c tags/cue_cut.c tags/cue_text.c tags/cue_track.c)
target_link_libraries(rfa_audiofile PRIVATE rfa_system ZLIB::ZLIB)
