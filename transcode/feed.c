#include "transcode/feed.h"

#include "transcode/contents.h"
#include "transcode/extension.h"

#include <stdlib.h>

#define READ_SIZE (256 * KIB)

enum {
    STAGE_HEAD,
    STAGE_SPEAKERS,
    STAGE_MD5,
    STAGE_EXTENSION,
    STAGE_EARLY_METADATA,
    STAGE_SAMPLES,
    STAGE_TAIL,
    STAGE_LATE_SPEAKERS,
    STAGE_LATE_MD5,
    STAGE_LATE_METADATA,
    STAGE_DONE
};

static piece extra(rfa_extra_kind kind, view bytes)
{
    return (piece){.type = PIECE_EXTRA, .kind = kind, .bytes = bytes};
}

/* ---- From an audio file ---- */

static view read_part(feed *from, source_part part)
{
    return (view){from->block, source_read(&from->audio, part, from->block, READ_SIZE)};
}

static view read_head(feed *from)
{
    view bytes = read_part(from, SOURCE_HEAD);
    if (bytes.size > 0 && !from->has_head) {
        input stored = input_from_memory(&from->audio.head, from->log);
        from->head =
            stored.window.size > 0 ? container_identify(&stored).kind : from->audio.id.kind;
        from->has_head = true;
    }
    return bytes;
}

/* Some things are known before the samples, or else after them. */
static view once(view bytes, bool *was_given)
{
    bytes.size = *was_given ? 0 : bytes.size;
    *was_given |= bytes.size > 0;
    return bytes;
}

static view read_extension(const feed *from)
{
    const char *text = extension_to_store(from->extension, from->audio.id.kind, from->head);
    return (view){(const uint8_t *)text, strlen(text)};
}

static piece read_stage(feed *from)
{
    source *audio = &from->audio;
    switch (from->stage) {
    case STAGE_HEAD:
        return extra(RFA_EXTRA_HEAD, read_head(from));
    case STAGE_SPEAKERS:
    case STAGE_LATE_SPEAKERS:
        from->layout = audio->layout;
        return extra(RFA_EXTRA_SPEAKERS,
                     once(layout_extra(&from->layout, &from->info), &from->gave_speakers));
    case STAGE_MD5:
    case STAGE_LATE_MD5:
        return extra(RFA_EXTRA_MD5, once((view){audio->md5, audio->has_md5 ? sizeof audio->md5 : 0},
                                         &from->gave_md5));
    case STAGE_EXTENSION:
        return extra(RFA_EXTRA_EXTENSION, read_extension(from));
    case STAGE_EARLY_METADATA:
        from->early = audio->meta;
        audio->meta = (metadata){0};
        return (piece){.type = PIECE_EARLY_METADATA, .meta = &from->early};
    case STAGE_SAMPLES:
        return (piece){.type = PIECE_SAMPLES, .bytes = read_part(from, SOURCE_SAMPLES)};
    case STAGE_TAIL:
        return extra(RFA_EXTRA_TAIL, read_part(from, SOURCE_TAIL));
    default:
        metadata_subtract(&audio->meta, &from->early);
        return (piece){.type = PIECE_LATE_METADATA, .meta = &audio->meta};
    }
}

static bool next_of_audio(feed *from, piece *next)
{
    while (from->stage < STAGE_DONE && report_clean(from->log)) {
        *next = read_stage(from);
        bool comes_in_parts =
            from->stage == STAGE_HEAD || from->stage == STAGE_SAMPLES || from->stage == STAGE_TAIL;
        from->stage += !comes_in_parts || next->bytes.size == 0;
        if (next->meta || next->bytes.size > 0) {
            return true;
        }
    }
    return false;
}

/* ---- From an RFA file ---- */

static piece give_event(feed *from)
{
    const rfa_event *event = &from->event;
    view bytes = {event->data, event->size};
    from->has_event = false;
    if (event->type == RFA_EVENT_SAMPLES) {
        return (piece){.type = PIECE_SAMPLES, .bytes = bytes};
    }
    from->has_head |= event->extra_kind == RFA_EXTRA_HEAD;
    if (event->extra_kind == RFA_EXTRA_SPEAKERS && bytes.size == from->info.channels) {
        from->layout = layout_from_speakers(bytes.data, from->info.channels);
    }
    return extra(event->extra_kind, bytes);
}

static void note_what_was_skipped(feed *from)
{
    unpacker_note_foreign_tags(&from->rfa, "which is left out");
    if (unpacker_skipped(&from->rfa) & RFA_SKIPPED_CHUNK) {
        report_loss(from->log, "an optional chunk from a newer release is left out");
    }
}

static bool next_of_rfa(feed *from, piece *next)
{
    const rfa_event *event = &from->event;
    bool is_early = from->stage < STAGE_SAMPLES;
    while (!from->has_event && unpacker_next(&from->rfa, &from->event)) {
        from->has_event = !metadata_take_event(is_early ? &from->early : &from->late, event) &&
                          (event->type == RFA_EVENT_EXTRA || event->type == RFA_EVENT_SAMPLES);
    }
    bool may_be_early =
        from->has_event && event->type == RFA_EVENT_EXTRA && event->extra_kind != RFA_EXTRA_TAIL;
    if (is_early && !may_be_early) {
        from->stage = STAGE_SAMPLES;
        *next = (piece){.type = PIECE_EARLY_METADATA, .meta = &from->early};
    } else if (from->has_event) {
        *next = give_event(from);
    } else if (from->stage < STAGE_DONE && report_clean(from->log)) {
        from->stage = STAGE_DONE;
        note_what_was_skipped(from);
        *next = (piece){.type = PIECE_LATE_METADATA, .meta = &from->late};
    } else {
        return false;
    }
    return true;
}

static bool open_rfa(feed *from, input *in, const rfa_options *codec)
{
    if (!unpacker_open(&from->rfa, in, codec) || !unpacker_next(&from->rfa, &from->event)) {
        return false;
    }
    from->info = from->rfa.info;
    if (from->info.channel_mask != 0) {
        from->layout = layout_from_mask(from->info.channel_mask, from->info.channels);
    }
    return true;
}

/* ---- From either ---- */

bool feed_open(feed *from, input *in, const feed_request *request)
{
    *from = (feed){.log = in->log, .extension = request->extension};
    from->is_rfa = !request->raw_layout && input_is_rfa(in);
    if (from->is_rfa) {
        return open_rfa(from, in, &request->codec);
    }
    bool opened = request->raw_layout ? source_open_raw(&from->audio, in, request->raw_layout)
                                      : source_open(&from->audio, in);
    from->info = from->audio.info;
    from->block = malloc(READ_SIZE);
    return opened && (from->block || FAIL_MEMORY(from->log));
}

bool feed_next(feed *from, piece *next)
{
    return (from->is_rfa ? next_of_rfa(from, next) : next_of_audio(from, next)) &&
           report_clean(from->log);
}

void feed_close(feed *from)
{
    source_close(&from->audio);
    unpacker_close(&from->rfa);
    metadata_free(&from->early);
    metadata_free(&from->late);
    free(from->block);
}
