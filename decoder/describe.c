/* rfdec --info, as text or as one line of JSON. */
#include "audiofile/samples.h"
#include "audiofile/tags/id3.h"
#include "cli/terminal.h"
#include "decoder/rfdec.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct description {
    const char *name;
    rfa_info info;
    uint64_t size;
    const char *source; /* the container that is restored byte for byte, or NULL */
    metadata meta;
} description;

/* For numbers and fixed words only: users' text goes through append_visible or append_json. */
static PRINTF_LIKE(2, 3) void append_format(buffer *out, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    buffer_append_text(out, text);
}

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

static void write_json(buffer *out, const description *about)
{
    const rfa_info *info = &about->info;
    buffer_append_text(out, "{\"file\": ");
    append_json(out, about->name, false);
    append_format(out,
                  ", \"size\": %" PRIu64 ", \"sample_rate\": %" PRIu32 ", \"channels\": %" PRIu32
                  ", \"channel_mask\": %" PRIu32 ", \"bits_per_sample\": %" PRIu32
                  ", \"sample_format\": \"%s\", \"frames\": %" PRIu64
                  ", \"seconds\": %.6f, \"packet_frames\": %" PRIu32 ", \"source\": ",
                  about->size, info->sample_rate, info->channels, info->channel_mask,
                  sample_bits(info), samples_name(info).text, info->frames,
                  (double)info->frames / info->sample_rate, info->packet_frames);
    append_format(out, about->source ? "\"%s\"" : "%s", about->source ? about->source : "null");
    buffer_append_text(out, ", \"tags\": {");
    append_json_tags(out, &about->meta);
    buffer_append_text(out, "}, \"pictures\": [");
    append_json_pictures(out, &about->meta);
    buffer_append_text(out, "]}\n");
}

static void write_metadata_text(buffer *out, const metadata *meta)
{
    for (size_t i = 0; i < meta->tag_count; i++) {
        buffer_append_text(out, "  tag       ");
        append_visible(out, meta->tags[i].key);
        buffer_append_text(out, "=");
        append_visible(out, meta->tags[i].value);
        buffer_append_text(out, "\n");
    }
    for (size_t i = 0; i < meta->picture_count; i++) {
        const rfa_picture *picture = &meta->pictures[i];
        append_format(out, "  picture   type %" PRIu32 "%s, ", picture->type,
                      picture->type == 3 ? " (front cover)" : "");
        append_visible(out, picture->mime_type);
        if (picture->width > 0) {
            append_format(out, ", %" PRIu32 "x%" PRIu32, picture->width, picture->height);
        }
        append_format(out, ", %s%s", format_size(picture->size).text,
                      *picture->description ? ", " : "");
        append_visible(out, picture->description);
        buffer_append_text(out, "\n");
    }
    if (meta->flac_blocks.size > 0) {
        append_format(out, "  FLAC      cue sheet or application blocks, %s\n",
                      format_size(meta->flac_blocks.size).text);
    }
}

static void write_text(buffer *out, const description *about)
{
    const rfa_info *info = &about->info;
    append_visible(out, about->name);
    append_format(out, "\n  audio     %" PRIu32 " Hz, %" PRIu32 " channel%s, %" PRIu32 " bits (%s)",
                  info->sample_rate, info->channels, info->channels == 1 ? "" : "s",
                  sample_bits(info), samples_name(info).text);
    if (info->channel_mask != 0) {
        append_format(out, ", channel mask 0x%" PRIX32, info->channel_mask);
    }
    append_format(out, "\n  length    %s, %" PRIu64 " frames in packets of %" PRIu32 "\n",
                  format_position(info->frames, info->sample_rate).text, info->frames,
                  info->packet_frames);
    append_format(out, "  size      %s", format_size(about->size).text);
    if (info->frames > 0) {
        double per_frame = (double)about->size / (double)info->frames;
        append_format(out, ", ratio %.3f, %.0f kbit/s", per_frame / (double)frame_size(info),
                      per_frame * info->sample_rate * 8 / 1000);
    }
    buffer_append_text(out, "\n");
    if (about->source) {
        append_format(out, "  source    %s, restored byte for byte\n", about->source);
    }
    write_metadata_text(out, &about->meta);
}

static rfa_status find_source(job_reader *random, description *about)
{
    buffer head = {0};
    rfa_status status = job_reader_extra(random, RFA_EXTRA_HEAD, &head, ID3_HEADER_SIZE);
    if (status == RFA_OK && head.size > 0) {
        size_t size = (size_t)smaller(id3_size(head.data, head.size), INPUT_VIEW_LIMIT) + 8 * KIB;
        status = job_reader_extra(random, RFA_EXTRA_HEAD, &head, size);
        report ignored = {0};
        input bytes = input_from_memory(&head, &ignored);
        const char *name = container_identify(&bytes).name;
        about->source = name ? name : "unknown";
    }
    buffer_free(&head);
    return status;
}

bool describe_job(job *current, const void *user)
{
    const decode_request *request = user;
    description about = {.name = current->task->input};
    job_reader random;
    bool done =
        job_reader_require(&random, current) &&
        check_status(current, find_source(&random, &about), RFA_UNKNOWN_FRAMES) &&
        check_status(current, job_reader_metadata(&random, &about.meta), RFA_UNKNOWN_FRAMES) &&
        check_complete(&about.meta, &current->log);
    if (done) {
        buffer out = {0};
        about.info = random.info;
        about.size = current->in.size;
        (request->json ? write_json : write_text)(&out, &about);
        done = print_and_free(&out, &current->log) &&
               check_status(current, rfa_reader_damage(random.reader), random.info.frames);
    }
    metadata_free(&about.meta);
    rfa_reader_close(random.reader);
    return done;
}
