/* Compresses an audio file, or an RFA file anew. */
#include "audiofile/source.h"
#include "cli/unpack.h"
#include "encoder/packer.h"
#include "encoder/rfenc.h"

#include <stdlib.h>

#define READ_SIZE (256 * KIB)

typedef struct encoding {
    job *current;
    const tag_edits *edits;
    packer out;
    source from;
    uint8_t *block;
    metadata early; /* what was written before the samples */
} encoding;

static bool copy_part(encoding *e, source_part part)
{
    rfa_extra_kind kind = part == SOURCE_HEAD ? RFA_EXTRA_HEAD : RFA_EXTRA_TAIL;
    for (size_t size; (size = source_read(&e->from, part, e->block, READ_SIZE)) > 0;) {
        if (!(part == SOURCE_SAMPLES ? packer_add_samples(&e->out, e->block, size)
                                     : packer_add_extra(&e->out, kind, e->block, size))) {
            return false;
        }
        job_show_progress(e->current);
    }
    return report_clean(&e->current->log);
}

static bool write_early_metadata(encoding *e)
{
    e->early = e->from.meta;
    e->from.meta = (metadata){0};
    edits_remove(e->edits, &e->early);
    edits_add(e->edits, &e->early);
    return packer_add_metadata(&e->out, &e->early);
}

/* A pipe shows the tags after its samples only now. */
static bool write_late_metadata(encoding *e)
{
    edits_remove(e->edits, &e->from.meta);
    metadata_subtract(&e->from.meta, &e->early);
    metadata_free(&e->early);
    return packer_add_metadata(&e->out, &e->from.meta);
}

static bool encode_audio_file(encoding *e, const encode_request *request)
{
    job *current = e->current;
    bool opened = request->raw ? source_open_raw(&e->from, &current->in, &request->raw_layout)
                               : source_open(&e->from, &current->in);
    e->block = malloc(READ_SIZE);
    bool done = opened && (e->block || FAIL_MEMORY(&current->log)) &&
                packer_open(&e->out, current, &e->from.info) && copy_part(e, SOURCE_HEAD) &&
                write_early_metadata(e) && copy_part(e, SOURCE_SAMPLES) &&
                copy_part(e, SOURCE_TAIL) && write_late_metadata(e);
    source_close(&e->from);
    metadata_free(&e->early);
    free(e->block);
    return done;
}

static bool recode_event(void *user, const rfa_event *event)
{
    encoding *e = user;
    if (event->type == RFA_EVENT_EXTRA) {
        return packer_add_extra(&e->out, event->extra_kind, event->data, event->size);
    }
    metadata meta = {0};
    if (event->type == RFA_EVENT_INFO) {
        if (!packer_open(&e->out, e->current, event->info)) {
            return false;
        }
        edits_add(e->edits, &meta);
    } else {
        metadata_add_event(&meta, event);
        edits_remove(e->edits, &meta);
    }
    bool added = packer_add_metadata(&e->out, &meta);
    metadata_free(&meta);
    return added;
}

static bool recode_samples(void *user, const uint8_t *samples, size_t size)
{
    return packer_add_samples(&((encoding *)user)->out, samples, size);
}

bool encode_job(job *current, const void *user)
{
    const encode_request *request = user;
    encoding e = {.current = current, .edits = &request->edits};
    unpack_handler recoder = {recode_event, recode_samples, &e};
    size_t damaged_spots;
    bool done = !request->raw && input_is_rfa(&current->in)
                    ? unpack_stream(current, &recoder, &damaged_spots)
                    : encode_audio_file(&e, request);
    done = done && packer_finish(&e.out);
    packer_close(&e.out);
    return done;
}
