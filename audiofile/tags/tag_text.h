/* Tags as people type them: KEY=value, alone or one a line. */
#ifndef AUDIOFILE_TAG_TEXT_H
#define AUDIOFILE_TAG_TEXT_H

#include "audiofile/report.h"
#include "audiofile/tags/metadata.h"

/* Both add a tag with an empty value too, and log what is wrong as a usage error. */
bool tag_text_read_pair(metadata *meta, const char *pair, report *log);
bool tag_text_read_lines(metadata *meta, const uint8_t *bytes, size_t size, report *log);

#endif
