#include "encoder/packer.h"

#include "audiofile/samples.h"
#include "cli/unpack.h"

#include <stdlib.h>

#define WRITE_SIZE (256 * KIB)

static bool check(packer *p, rfa_status status)
{
    /* Only verification finds damage while encoding. */
    if (status == RFA_ERROR_DAMAGED) {
        return REFUSE(&p->current->log, "verification failed: a packet decodes to other samples");
    }
    return check_status(p->current, status, RFA_UNKNOWN_FRAMES);
}

static bool flush(packer *p)
{
    size_t size = p->pending.position;
    p->pending.position = 0;
    return output_write(&p->current->out, p->pending.data, size);
}

bool packer_open(packer *p, job *current, const rfa_info *info)
{
    p->current = current;
    p->frame_size = frame_size(info);
    p->pending = (rfa_output){malloc(WRITE_SIZE), WRITE_SIZE, 0};
    current->sample_rate = info->sample_rate;
    rfa_status status =
        p->pending.data ? rfa_encoder_open(info, &current->codec, &p->encoder) : RFA_ERROR_MEMORY;
    if (status == RFA_ERROR_LIMIT && current->codec.packet_frames > 0) {
        return FAIL(&current->log, OUTCOME_USAGE,
                    "--packet-frames is beyond the format's limit for this many channels");
    }
    return check(p, status) && job_open_output(current, "rfa");
}

/* Runs the encoder until it has taken all and has nothing more to give. */
static bool drive(packer *p, const void *samples, size_t size)
{
    rfa_input from = {samples, size, 0};
    bool full;
    do {
        if (!check(p, rfa_encoder_write(p->encoder, &from, &p->pending))) {
            return false;
        }
        full = p->pending.position == p->pending.size;
        if (full && !flush(p)) {
            return false;
        }
    } while (full || from.position < from.size);
    return true;
}

bool packer_add_samples(packer *p, const void *samples, size_t size)
{
    p->frames += size / p->frame_size;
    /* Someone may be listening at the end of a pipe. */
    return drive(p, samples, size) && (p->current->out.seekable || flush(p));
}

bool packer_add_extra(packer *p, rfa_extra_kind kind, const void *data, size_t size)
{
    return size == 0 ||
           (check(p, rfa_encoder_add_extra(p->encoder, kind, data, size)) && drive(p, "", 0));
}

bool packer_add_metadata(packer *p, const metadata *meta)
{
    if (!check_complete(meta, &p->current->log) ||
        (meta->tag_count > 0 &&
         !check(p, rfa_encoder_add_tags(p->encoder, meta->tags, meta->tag_count)))) {
        return false;
    }
    for (size_t i = 0; i < meta->picture_count; i++) {
        if (!check(p, rfa_encoder_add_picture(p->encoder, &meta->pictures[i])) ||
            !drive(p, "", 0)) {
            return false;
        }
    }
    return packer_add_extra(p, RFA_EXTRA_FLAC, meta->flac_blocks.data, meta->flac_blocks.size);
}

bool packer_finish(packer *p)
{
    job *current = p->current;
    for (int done = 0; !done;) {
        if (!check(p, rfa_encoder_finish(p->encoder, &p->pending, &done)) || !flush(p)) {
            return false;
        }
    }
    current->frames = p->frames;
    current->plain_size = input_length(&current->in);
    current->packed_size = current->out.size;
    return output_commit(&current->out);
}

void packer_close(packer *p)
{
    rfa_encoder_close(p->encoder);
    free(p->pending.data);
}
