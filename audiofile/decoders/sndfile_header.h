/* What a file's header states and libsndfile does not heed. It takes the length of most formats
 * from the size of the file, so that it misses a cut and plays chunks at the end as samples. */
#ifndef AUDIOFILE_SNDFILE_HEADER_H
#define AUDIOFILE_SNDFILE_HEADER_H

#include "audiofile/decoders/import.h"

typedef struct stated_audio {
    /* The caller sets these. */
    input *in;
    uint64_t start, data_start, end;
    size_t channels, frame_size;

    uint64_t frames;    /* RFA_UNKNOWN_FRAMES if the header has no length */
    bool is_bounded;    /* what follows those frames is known to be no audio */
    uint64_t rest;      /* if so, where bytes start that are no part of the format */
    const char *unread; /* a variant that libsndfile gets wrong, or NULL */
    const char *fault;  /* damage after the stated frames, or NULL */
} stated_audio;

void aiff_state(stated_audio *audio);
void avr_state(stated_audio *audio);
void mat4_state(stated_audio *audio);
void mat5_state(stated_audio *audio);
void mpc_state(stated_audio *audio);
void nist_state(stated_audio *audio);
void paf_state(stated_audio *audio);
void sds_state(stated_audio *audio);
void svx_state(stated_audio *audio);
void voc_state(stated_audio *audio);
void wve_state(stated_audio *audio);
void xi_state(stated_audio *audio);

/* libsndfile gives silence for a last SDS packet that is not full. Given a file's first bytes, this
 * rounds the length in them up to whole packets. */
#define SDS_HEADER_SIZE 21
void sds_round_length(uint8_t header[SDS_HEADER_SIZE]);

#endif
