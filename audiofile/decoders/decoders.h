/* Sources that other people's libraries decode. Each opener sets the source's info, layout, meta
 * and decoder. All exist in every build: one whose library is missing refuses, and names it. */
#ifndef AUDIOFILE_DECODERS_H
#define AUDIOFILE_DECODERS_H

#include "audiofile/source.h"

bool native_flac_open(source *from, identity id);
bool ogg_flac_open(source *from, identity id);
bool wavpack_open(source *from, identity id);
bool mp4_open(source *from, identity id);
bool ape_open(source *from, identity id);
bool tta_open(source *from, identity id);

/* These two go on from chunks_read_head, if the file has chunks. Without FFmpeg, libsndfile reads
 * what ALAC it can. */
bool caf_alac_open(source *from, identity id);
bool sndfile_source_open(source *from);

/* What to call a file that needs libsndfile. */
static inline const char *sndfile_user(identity id)
{
    return id.kind == CONTAINER_CAF    ? "ALAC"
           : id.kind == CONTAINER_AIFC ? "DWVW"
           : id.name                   ? id.name
                                       : "not WAV, AIFF, CAF, AU or FLAC; any other format";
}

/* The packages that a refusal names. */
#define NEEDS_SNDFILE "libsndfile"
#define NEEDS_WAVPACK "libwavpack"
#define NEEDS_FFMPEG "FFmpeg's libavformat and libavcodec"

#endif
