#include "transcode/packer.h"

#include "audiofile/samples.h"
#include "transcode/contents.h"

#include <stdlib.h>

#define WRITE_SIZE (256 * KIB)

static bool check(packer *p, rfa_status status)
{
    /* Only verification finds damage while encoding. */
    if (status == RFA_ERROR_DAMAGED) {
        return REFUSE(p->log, "verification failed: a packet decodes to other samples");
    }
    return check_status(p->log, status);
}

static bool flush(packer *p)
{
    size_t size = p->pending.position;
    p->pending.position = 0;
    return p->out.append(p->out.user, p->pending.data, size);
}

bool packer_open(packer *p, const rfa_info *info, const rfa_options *options, bool wants_md5,
                 report *log)
{
    *p =
        (packer){.log = log, .pending = {malloc(WRITE_SIZE), WRITE_SIZE, 0}, .owes_md5 = wants_md5};
    audio_md5_start(&p->sum, info);
    rfa_status status =
        p->pending.data ? rfa_encoder_open(info, options, &p->encoder) : RFA_ERROR_MEMORY;
    if (status == RFA_ERROR_LIMIT && options->packet_frames > 0) {
        return FAIL(log, OUTCOME_USAGE,
                    "--packet-frames is beyond the format's limit for this many channels");
    }
    return check(p, status);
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

static bool add_samples(packer *p, view samples)
{
    p->frames += samples.size / frame_size(&p->sum.info);
    if (p->owes_md5) {
        audio_md5_add(&p->sum, samples.data, samples.size);
    }
    /* Someone may be listening at the end of a pipe. */
    return drive(p, samples.data, samples.size) && (p->out.overwrite || flush(p));
}

static bool add_extra(packer *p, rfa_extra_kind kind, const void *data, size_t size)
{
    p->owes_md5 &= kind != RFA_EXTRA_MD5;
    return size == 0 ||
           (check(p, rfa_encoder_add_extra(p->encoder, kind, data, size)) && drive(p, "", 0));
}

static bool add_metadata(packer *p, const metadata *meta)
{
    if (!check_complete(meta, p->log) ||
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
    return add_extra(p, RFA_EXTRA_FLAC, meta->flac_blocks.data, meta->flac_blocks.size);
}

bool packer_add(packer *p, const piece *next)
{
    switch (next->type) {
    case PIECE_SAMPLES:
        return add_samples(p, next->bytes);
    case PIECE_EXTRA:
        return add_extra(p, next->kind, next->bytes.data, next->bytes.size);
    default:
        return add_metadata(p, next->meta);
    }
}

bool packer_finish(packer *p)
{
    if (p->owes_md5) {
        uint8_t digest[MD5_SIZE];
        audio_md5_finish(&p->sum, digest);
        if (!add_extra(p, RFA_EXTRA_MD5, digest, sizeof digest)) {
            return false;
        }
    }
    for (int done = 0; !done;) {
        if (!check(p, rfa_encoder_finish(p->encoder, &p->pending, &done)) || !flush(p)) {
            return false;
        }
    }
    return true;
}

void packer_close(packer *p)
{
    rfa_encoder_close(p->encoder);
    free(p->pending.data);
}
