/* rfdec --json. */
#include "audiofile/samples.h"
#include "cli/terminal.h"
#include "decoder/description.h"

#include <inttypes.h>
#include <stdlib.h>

/* Control codes are escaped beyond what JSON asks, since it too is shown in terminals. */
static void append_json(buffer *out, const char *text, bool upper_case)
{
    buffer_append_text(out, "\"");
    while (*text) {
        uint32_t code;
        size_t length = utf8_decode((const uint8_t *)text, strnlen(text, 4), &code);
        if (length == 0 || is_control_code(code)) {
            append_format(out, "\\u%04" PRIx32, length ? code : 0xFFFD);
        } else if (code == '"' || code == '\\') {
            append_format(out, "\\%c", *text);
        } else if (upper_case && code >= 'a' && code <= 'z') {
            buffer_append_be(out, code - 'a' + 'A', 1);
        } else {
            buffer_append(out, text, length);
        }
        text += length ? length : 1;
    }
    buffer_append_text(out, "\"");
}

static void append_json_tags(buffer *out, const metadata *meta)
{
    const rfa_tag **sorted = tags_by_key(meta->tags, meta->tag_count);
    out->failed |= !sorted;
    for (size_t i = 0, count; sorted && i < meta->tag_count; i += count) {
        count = tags_with_same_key(sorted + i, meta->tag_count - i);
        buffer_append_text(out, i > 0 ? ", " : "");
        append_json(out, sorted[i]->key, true);
        for (size_t j = 0; j < count; j++) {
            buffer_append_text(out, j > 0 ? ", " : ": [");
            append_json(out, sorted[i + j]->value, false);
        }
        buffer_append_text(out, "]");
    }
    free(sorted);
}

static void append_json_pictures(buffer *out, const metadata *meta)
{
    for (size_t i = 0; i < meta->picture_count; i++) {
        const rfa_picture *picture = &meta->pictures[i];
        append_format(out, "%s{\"type\": %" PRIu32 ", \"mime_type\": ", i > 0 ? ", " : "",
                      picture->type);
        append_json(out, picture->mime_type, false);
        buffer_append_text(out, ", \"description\": ");
        append_json(out, picture->description, false);
        append_format(out, ", \"width\": %" PRIu32 ", \"height\": %" PRIu32 ", \"size\": %zu}",
                      picture->width, picture->height, picture->size);
    }
}

static void append_member(buffer *out, const char *key, const char *text)
{
    append_format(out, ", \"%s\": %s", key, text ? "" : "null");
    if (text) {
        append_json(out, text, false);
    }
}

static void append_json_tracks(buffer *out, const description *about)
{
    for (size_t i = 0; i < about->track_count; i++) {
        const rfa_track *track = &about->tracks[i];
        append_format(out,
                      "%s{\"number\": %" PRIu32 ", \"start\": %" PRIu64 ", \"frames\": %" PRIu64
                      ", \"pregap\": %" PRIu64,
                      i > 0 ? ", " : "", track->number, track->start, track->frames, track->pregap);
        append_member(out, "title", track->title);
        append_member(out, "performer", track->performer);
        buffer_append_text(out, "}");
    }
}

static void append_json_broadcast(buffer *out, const description *about)
{
    const broadcast_facts *facts = &about->broadcast;
    if (facts->has_time_reference) {
        append_format(out, ", \"time_reference\": %" PRIu64, facts->time_reference);
    } else {
        append_member(out, "time_reference", NULL);
    }
    append_member(out, "scene", facts->scene);
    append_member(out, "take", facts->take);
    bool has_names = false;
    for (uint32_t i = 0; i < about->info.channels; i++) {
        has_names |= facts->track_names[i] != NULL;
    }
    buffer_append_text(out, ", \"track_names\": [");
    for (uint32_t i = 0; has_names && i < about->info.channels; i++) {
        buffer_append_text(out, i > 0 ? ", " : "");
        append_json(out, facts->track_names[i] ? facts->track_names[i] : "", false);
    }
    buffer_append_text(out, "]");
}

void write_json(buffer *out, const description *about)
{
    const rfa_info *info = &about->info;
    buffer_append_text(out, "{\"file\": ");
    append_json(out, about->name, false);
    append_format(out,
                  ", \"size\": %" PRIu64 ", \"sample_rate\": %" PRIu32 ", \"channels\": %" PRIu32
                  ", \"channel_mask\": %" PRIu32 ", \"bits_per_sample\": %" PRIu32
                  ", \"sample_format\": \"%s\", \"frames\": %" PRIu64
                  ", \"seconds\": %.6f, \"packet_frames\": %" PRIu32,
                  about->size, info->sample_rate, info->channels, info->channel_mask,
                  sample_bits(info), samples_name(info).text, info->frames,
                  (double)info->frames / info->sample_rate, info->packet_frames);
    append_member(out, "source", about->source);
    buffer_append_text(out, ", \"tags\": {");
    append_json_tags(out, &about->held.meta);
    buffer_append_text(out, "}, \"pictures\": [");
    append_json_pictures(out, &about->held.meta);
    buffer_append_text(out, "], \"tracks\": [");
    append_json_tracks(out, about);
    buffer_append_text(out, "]");
    append_member(out, "md5", *about->md5.text ? about->md5.text : NULL);
    append_member(out, "speakers", *about->speakers ? about->speakers : NULL);
    append_json_broadcast(out, about);
    buffer_append_text(out, "}\n");
}
