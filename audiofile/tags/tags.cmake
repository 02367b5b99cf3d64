# Tags, pictures and their text.
target_sources(rfa_audiofile PRIVATE
  tags/id3.c tags/metadata.c tags/picture.c tags/tag_text.c tags/text.c)
