/* The instance's file, open as an RFA stream. */
#ifndef RFA_WEB_SONG_H
#define RFA_WEB_SONG_H

#include "host.h"
#include "transcode/unpack.h"

/* Decodes up to count frames as interleaved floats. */
bool web_read(double frame, size_t count);
size_t web_frames_read(void);
const float *web_samples(void);
uint32_t web_channels(void);

#endif
