/* Changes an RFA file's tags and pictures, and copies its packets as they are. */
#include "cli/guard.h"
#include "encoder/rfenc.h"

static int write_output(void *user, const void *data, size_t size)
{
    job *current = user;
    return !output_write(&current->out, data, size);
}

static bool write_retagged(job *current, unpacker *stream, const metadata *meta)
{
    const rfa_picture *pictures[METADATA_MAX_PICTURES];
    for (size_t i = 0; i < meta->picture_count; i++) {
        pictures[i] = &meta->pictures[i];
    }
    rfa_sink to = {write_output, current};
    return check_complete(meta, &current->log) && open_guarded_as(current, "rfa", PRODUCT_RFA) &&
           check_status(&current->log, rfa_retag(stream->reader, meta->tags, meta->tag_count,
                                                 pictures, meta->picture_count, &to)) &&
           output_commit(&current->out);
}

bool retag_job(job *current, const void *user)
{
    const encode_request *request = user;
    tag_edits gain = {0};
    unpacker stream = {0};
    metadata meta = {0};
    bool done = gains_as_edits(current, request, &gain) && job_open_rfa(current, &stream, true) &&
                unpacker_check(&stream, rfa_reader_damage(stream.reader), stream.info.frames) &&
                metadata_load(&meta, &stream) &&
                edits_check_cue(&request->edits, &stream.info, &current->log);
    if (done) {
        edits_remove(&request->edits, &meta);
        edits_add(&request->edits, &meta);
        edits_remove(&gain, &meta);
        edits_add(&gain, &meta);
        note_unfit_cue(&meta, &stream.info, &current->log);
        unpacker_note_foreign_tags(&stream, "which is kept as it is");
        if (unpacker_skipped(&stream) & RFA_SKIPPED_BYTES) {
            report_warning(&current->log,
                           "unknown bytes follow the end of the stream, and are kept");
        }
        done = write_retagged(current, &stream, &meta);
    }
    metadata_free(&meta);
    metadata_free(&gain.given);
    unpacker_close(&stream);
    return done;
}
