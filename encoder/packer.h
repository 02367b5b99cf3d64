/* The library's encoder, writing to a job's output. */
#ifndef ENCODER_PACKER_H
#define ENCODER_PACKER_H

#include "cli/job.h"

/* Starts as all zeros. */
typedef struct packer {
    job *current;
    rfa_encoder *encoder;
    rfa_output pending;
    size_t frame_size;
    uint64_t frames;
} packer;

bool packer_open(packer *p, job *current, const rfa_info *info);
bool packer_add_metadata(packer *p, const metadata *meta);
bool packer_add_extra(packer *p, rfa_extra_kind kind, const void *data, size_t size);
bool packer_add_samples(packer *p, const void *samples, size_t size);

/* Ends the stream and commits the output. */
bool packer_finish(packer *p);
void packer_close(packer *p);

#endif
