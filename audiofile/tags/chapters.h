/* Chapters as Vorbis comments have them: CHAPTER001=00:01:02.500, CHAPTER001NAME=... */
#ifndef AUDIOFILE_CHAPTERS_H
#define AUDIOFILE_CHAPTERS_H

#include "audiofile/tags/metadata.h"

/* The number of the chapter that a key belongs to, or -1. */
long chapter_of_key(const char *key);

/* Keeps the chapters that frames [first, end) have some of, shifted and numbered anew. */
void chapters_cut(metadata *meta, uint32_t rate, uint64_t first, uint64_t end, report *log);

#endif
