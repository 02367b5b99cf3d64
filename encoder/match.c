#include "encoder/match.h"

#include "audiofile/samples.h"

#define SMALLEST_STREAM 65 /* a header and an end */

static bool is_same_format(const rfa_info *a, const rfa_info *b)
{
    return a->sample_rate == b->sample_rate && a->channels == b->channels &&
           a->encoding == b->encoding && a->bytes_per_sample == b->bytes_per_sample &&
           a->big_endian == b->big_endian;
}

void matcher_open(matcher *m, const char *path, const feed *from, const rfa_options *codec)
{
    rfa_options salvaging = *codec;
    salvaging.salvage = 1;
    *m = (matcher){.from = from};
    if (input_open_path(&m->in, path, &m->log) && unpacker_open(&m->stream, &m->in, &salvaging) &&
        contents_load_extra(&m->held, &m->stream, RFA_EXTRA_SPEAKERS) &&
        metadata_load(&m->held.meta, &m->stream)) {
        m->differs = !is_same_format(&m->stream.info, &from->info);
    }
}

static bool decode_more(matcher *m)
{
    rfa_event event;
    while (m->samples.size == 0 && unpacker_next(&m->stream, &event)) {
        if (event.type == RFA_EVENT_DAMAGE) {
            m->lost_size += event.lost_frames * frame_size(&m->stream.info);
        } else if (event.type == RFA_EVENT_SAMPLES) {
            m->samples = (view){event.data, event.size};
        }
    }
    return m->samples.size > 0;
}

static void compare_samples(matcher *m, view given)
{
    while (given.size > 0 && !m->differs && decode_more(m)) {
        size_t size = (size_t)smaller(given.size, m->samples.size);
        size_t lost = (size_t)smaller(size, m->lost_size);
        m->lost_size -= lost;
        m->differs = memcmp(given.data + lost, m->samples.data + lost, size - lost) != 0;
        given = (view){given.data + size, given.size - size};
        m->samples = (view){m->samples.data + size, m->samples.size - size};
    }
    m->is_shorter |= given.size > 0;
}

/* Reads the stored head or tail from where the source's has come to. */
static size_t read_stored(matcher *m, rfa_extra_kind kind, uint8_t *bytes, size_t size)
{
    size_t got = 0;
    rfa_status status = rfa_reader_extra(m->stream.reader, kind, m->sizes[kind], bytes, size, &got);
    bool is_damage = status == RFA_ERROR_DAMAGED || status == RFA_ERROR_TRUNCATED;
    return !is_damage && check_status(&m->log, status) ? got : 0;
}

static void compare_extra(matcher *m, rfa_extra_kind kind, view given)
{
    for (size_t at = 0, size; at < given.size && !m->differs; at += size) {
        uint8_t stored[16 * KIB];
        size = (size_t)smaller(sizeof stored, given.size - at);
        size_t got = read_stored(m, kind, stored, size);
        m->differs = memcmp(stored, given.data + at, got) != 0;
        m->is_shorter |= got < size;
        m->sizes[kind] += size;
    }
}

bool matcher_add(matcher *m, const piece *next)
{
    if (m->differs || !report_clean(&m->log)) {
        return false;
    }
    if (next->meta) {
        m->lacks_tags |= !metadata_covers(&m->held.meta, next->meta, &m->log);
        buffer_append(&m->flac_blocks, next->meta->flac_blocks.data, next->meta->flac_blocks.size);
    } else if (next->type == PIECE_SAMPLES) {
        compare_samples(m, next->bytes);
    } else if (next->kind <= RFA_EXTRA_TAIL) {
        compare_extra(m, next->kind, next->bytes);
    }
    return true;
}

static bool is_same(const buffer *stored, view given)
{
    return stored->size == given.size &&
           (given.size == 0 || memcmp(stored->data, given.data, given.size) == 0);
}

static bool has_same_meaning(const matcher *m)
{
    const feed *from = m->from;
    return !m->lacks_tags && m->stream.info.channel_mask == from->info.channel_mask &&
           is_same(&m->held.source.speakers, layout_extra(&from->layout, &from->info)) &&
           is_same(&m->held.meta.flac_blocks, (view){m->flac_blocks.data, m->flac_blocks.size});
}

static verdict judge(matcher *m)
{
    uint8_t byte;
    bool is_longer = !m->differs && report_clean(&m->log) &&
                     (decode_more(m) || read_stored(m, RFA_EXTRA_HEAD, &byte, 1) > 0 ||
                      read_stored(m, RFA_EXTRA_TAIL, &byte, 1) > 0);
    if (!report_clean(&m->log)) {
        /* Too little of it is left to hold a packet. */
        return m->in.size <= SMALLEST_STREAM && (m->in.size == 0 || input_is_rfa(&m->in))
                   ? MATCH_BROKEN
                   : MATCH_UNREADABLE;
    }
    /* Whatever follows the stream may be another recording. */
    if (m->differs || is_longer || (unpacker_skipped(&m->stream) & RFA_SKIPPED_BYTES)) {
        return MATCH_OTHER_AUDIO;
    }
    if (m->stream.damaged_spots > 0) {
        return MATCH_BROKEN;
    }
    /* Where every byte is there, other tags are the user's own edits. */
    return m->is_shorter                                      ? MATCH_OTHER_AUDIO
           : feed_is_verbatim(m->from) || has_same_meaning(m) ? MATCH_SAME
                                                              : MATCH_OTHER_TAGS;
}

verdict matcher_close(matcher *m, const char *path)
{
    verdict found = report_clean(m->from->log) ? judge(m) : MATCH_UNREADABLE;
    if (m->flac_blocks.failed) {
        (void)FAIL_MEMORY(m->from->log);
    } else if (m->log.outcome == OUTCOME_IO) {
        report_error(m->from->log, OUTCOME_IO, "%s: %s", path, m->log.error);
    }
    buffer_free(&m->flac_blocks);
    contents_free(&m->held);
    unpacker_close(&m->stream);
    input_close(&m->in);
    return found;
}
