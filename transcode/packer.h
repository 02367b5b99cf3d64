/* The library's encoder, between a feed's pieces and a writer. */
#ifndef TRANSCODE_PACKER_H
#define TRANSCODE_PACKER_H

#include "audiofile/sink.h"
#include "transcode/feed.h"
#include "transcode/md5.h"

/* Starts as all zeros. The caller sets out before the first piece. */
typedef struct packer {
    writer out;
    report *log;
    rfa_encoder *encoder;
    rfa_output pending;
    uint64_t frames;
    bool owes_md5;
    audio_md5 sum;
} packer;

/* With wants_md5, the stream gets a sum even if no piece brings one. */
bool packer_open(packer *p, const rfa_info *info, const rfa_options *options, bool wants_md5,
                 report *log);
bool packer_add(packer *p, const piece *next);
bool packer_finish(packer *p);
void packer_close(packer *p);

#endif
