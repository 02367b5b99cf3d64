/* The instance's file, open as an RFA stream. */
#ifndef RFA_WEB_SONG_H
#define RFA_WEB_SONG_H

#include "host.h"
#include "transcode/unpack.h"

/* Decodes up to count frames. */
bool web_read(double frame, size_t count);
size_t web_frames_read(void);
uint32_t web_channels(void);

/* Sums the channels of the frames read, each times its gain. The caller sets the gains. */
const float *web_mix(void);
float *web_gains(void);

#endif
