/* What a stream says ahead of its audio, for players that decode it as it arrives. With random
 * access, rfa_reader gives all of this. */
#ifndef RFA_PLAYERS_PREFACE_H
#define RFA_PLAYERS_PREFACE_H

#include <rfa.h>

typedef struct preface_bytes {
    char *data;
    size_t size;
} preface_bytes;

/* Starts zeroed. */
typedef struct preface {
    rfa_info info; /* channels is 0 until the header is whole */
    preface_bytes speakers, flac_blocks, sheet;
} preface;

/* Looks for the header in the stream's first bytes. A decoder's sample type is fixed when it opens,
 * yet the right one depends on the header. */
rfa_status preface_read_header(preface *self, const void *start, size_t size, int last);

/* Keeps what an event tells of speakers and tracks. */
rfa_status preface_take(preface *self, const rfa_event *event);

rfa_status preface_speakers(const preface *self, uint8_t *speakers);

/* As rfa_tracks_parse, with the default options. */
rfa_status preface_tracks(const preface *self, rfa_track **tracks, size_t *count,
                          rfa_cue_fault *fault);

void preface_clear(preface *self);

#endif
