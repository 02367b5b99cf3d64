/* Loudness after ITU-R BS.1770, through libebur128, which is loaded only when it is asked for. */
#ifndef ENCODER_LOUDNESS_H
#define ENCODER_LOUDNESS_H

#include "transcode/feed.h"

typedef struct loudness {
    double lufs; /* not finite for silence, or for less than 0.4 s */
    double peak; /* the largest sample, where full scale is 1 */
} loudness;

typedef void meter; /* the library's state */

/* Call this first, before any thread starts. */
bool loudness_load(report *log);

/* Takes all of a feed's pieces. The meter that is returned holds 10 numbers a second, and is NULL
 * after an error or for audio that the library does not take. */
meter *loudness_measure(feed *from, const watcher *progress, loudness *found);

/* The loudness of the meters' audio played in a row. */
double loudness_join(meter **meters, size_t count);
void loudness_free(meter *done);

#endif
