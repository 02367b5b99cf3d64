/* Tags as people type them and metaflac exports them: KEY=value, alone or in a file. */
#ifndef AUDIOFILE_TAG_TEXT_H
#define AUDIOFILE_TAG_TEXT_H

#include "audiofile/report.h"
#include "audiofile/tags/metadata.h"

/* All add a tag with an empty value too, and log what is wrong as a usage error. */
bool tag_text_read_pair(metadata *meta, const char *pair, report *log);
bool tag_text_read_lines(metadata *meta, const uint8_t *bytes, size_t size, report *log);

/* A whole text file as the value of a key, which ends at a '=' or with the string. */
bool tag_text_read_value(metadata *meta, const char *key, const uint8_t *bytes, size_t size,
                         report *log);

#endif
