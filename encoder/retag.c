/* Changes an RFA file's tags and pictures, and copies its packets as they are. */
#include "cli/unpack.h"
#include "encoder/rfenc.h"

static int write_output(void *user, const void *data, size_t size)
{
    job *current = user;
    return !output_write(&current->out, data, size);
}

static bool write_retagged(job *current, job_reader *random, const metadata *meta)
{
    const rfa_picture *pictures[METADATA_MAX_PICTURES];
    for (size_t i = 0; i < meta->picture_count; i++) {
        pictures[i] = &meta->pictures[i];
    }
    rfa_sink to = {write_output, current};
    return check_complete(meta, &current->log) && job_open_output(current, "rfa") &&
           check_status(current,
                        rfa_retag(random->reader, meta->tags, meta->tag_count, pictures,
                                  meta->picture_count, &to),
                        RFA_UNKNOWN_FRAMES) &&
           output_commit(&current->out);
}

bool retag_job(job *current, const void *user)
{
    const tag_edits *edits = &((const encode_request *)user)->edits;
    job_reader random;
    metadata meta = {0};
    bool done = job_reader_require(&random, current) &&
                check_status(current, rfa_reader_damage(random.reader), random.info.frames) &&
                check_status(current, job_reader_metadata(&random, &meta), RFA_UNKNOWN_FRAMES);
    if (done) {
        edits_remove(edits, &meta);
        edits_add(edits, &meta);
        done = write_retagged(current, &random, &meta);
    }
    metadata_free(&meta);
    rfa_reader_close(random.reader);
    return done;
}
