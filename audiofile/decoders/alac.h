/* What ALAC needs in both its containers. It has no checksum, so only counts can vouch for it. */
#ifndef AUDIOFILE_ALAC_H
#define AUDIOFILE_ALAC_H

#include "audiofile/decoders/ffmpeg.h"

typedef struct alac_count {
    uint64_t frames, packets, bytes;
    uint32_t packet_frames; /* of a whole packet */
    uint32_t last_frames;
} alac_count;

/* Opens the file and the codec, and counts the frames from the packets' own headers. That leaves
 * the importer at its end, where checks of the count report, until it is rewound. */
bool alac_open(ffmpeg_source *av, alac_count *count);
bool alac_rewind(ffmpeg_source *av);

/* Whether a stated length ends in the last packet, which writers also take to be empty or whole. If
 * not, it refuses. */
bool alac_check_length(ffmpeg_source *av, const alac_count *count, uint64_t stated);

/* Sets the speakers and the order of channels, given the body of a 'chan' chunk, if any. */
void alac_set_layout(ffmpeg_source *av, view chunk_body);

#endif
