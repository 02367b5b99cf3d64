/* rfdec -t and --md5. */
#include "cli/terminal.h"
#include "decoder/rfdec.h"
#include "transcode/md5.h"

/* md5sum marks a line in whose name it has escaped backslashes and line ends. */
static bool print_sum(job *current, const uint8_t *digest)
{
    const char *name = current->task->input;
    bool escapes = strpbrk(name, "\\\n\r") != NULL;
    buffer escaped = {0};
    for (; *name; name++) {
        const char *escape = *name == '\\'   ? "\\\\"
                             : *name == '\n' ? "\\n"
                             : *name == '\r' ? "\\r"
                                             : NULL;
        buffer_append(&escaped, escape ? escape : name, escape ? 2 : 1);
    }
    buffer line = {0};
    buffer_append_text(&line, escapes ? "\\" : "");
    buffer_append_text(&line, format_md5(digest).text);
    buffer_append_text(&line, "  ");
    append_visible(&line, buffer_text(&escaped) ? buffer_text(&escaped) : "");
    buffer_append_text(&line, "\n");
    line.failed |= escaped.failed;
    buffer_free(&escaped);
    return print_and_free(&line, &current->log);
}

static bool check_sum(job *current, audio_md5 *sum, const buffer *stored, bool prints)
{
    uint8_t digest[MD5_SIZE];
    audio_md5_finish(sum, digest);
    if (stored->size == MD5_SIZE && memcmp(stored->data, digest, MD5_SIZE) != 0) {
        return REFUSE(&current->log, "its audio has the MD5 sum %s, and not the stored %s",
                      format_md5(digest).text, format_md5(stored->data).text);
    }
    return !prints || print_sum(current, digest);
}

static bool test_stream(job *current, unpacker *stream, contents *held, bool prints)
{
    if (stream->reader && !stream->salvages) {
        /* The walk below says where any damage is. */
        report *log = stream->log;
        stream->log = &(report){0};
        contents_load_extra(held, stream, RFA_EXTRA_MD5);
        held->md5.failed |= stream->log->outcome == OUTCOME_IO;
        stream->log = log;
    }
    /* In a pipe, a sum may yet follow the audio. */
    bool sums = prints || held->md5.size > 0 || !stream->reader || stream->salvages;
    audio_md5 sum;
    held->md5.size = 0;
    for (rfa_event event; unpacker_next(stream, &event);) {
        if (event.type == RFA_EVENT_INFO) {
            audio_md5_start(&sum, event.info);
        } else if (event.type == RFA_EVENT_SAMPLES) {
            current->plain_size += event.size;
            audio_md5_add(&sum, event.data, sums ? event.size : 0);
        } else if (event.type == RFA_EVENT_EXTRA && event.extra_kind == RFA_EXTRA_MD5) {
            contents_take(held, &event);
        }
    }
    size_t spots = stream->damaged_spots;
    if (!report_clean(&current->log) || !contents_check(held, &current->log)) {
        return false;
    }
    unpacker_note_foreign_tags(stream, "which is passed over");
    return spots > 0 ? REFUSE(&current->log, "damaged in %zu place%s", spots, spots == 1 ? "" : "s")
                     : !sums || check_sum(current, &sum, &held->md5, prints);
}

bool test_job(job *current, const void *user)
{
    const decode_request *request = user;
    unpacker stream;
    contents held = {0};
    bool passed = job_open_rfa(current, &stream, false) &&
                  test_stream(current, &stream, &held, request->action == ACTION_MD5);
    current->sample_rate = stream.info.sample_rate;
    current->frames = stream.frame;
    current->packed_size = input_length(&current->in);
    contents_free(&held);
    unpacker_close(&stream);
    return passed;
}
