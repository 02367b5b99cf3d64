/* FLAC out, through libFLAC. */
#include "audiofile/flac.h"
#include "audiofile/samples.h"
#include "audiofile/sink.h"

#include <FLAC/metadata.h>
#include <FLAC/stream_encoder.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#define MAX_BLOCK_SIZE ((1U << 24) - 1)
#define RESERVED_SIZE 256 /* of the comments, for the speakers and the encoder's name */
#define PADDING_SIZE 8192 /* room to edit tags in place */
#define SEEK_SECONDS 10
#define MAX_SEEK_POINTS 10000
#define BLOCK_SAMPLES 8192

struct flac_sink {
    sink *to;
    FLAC__StreamEncoder *encoder;
    FLAC__StreamMetadata *blocks[METADATA_MAX_PICTURES + 3];
    uint32_t block_count;
    uint32_t bits;
    unsigned icons; /* a bit for each type that is there */
    uint64_t position, size;
    bool abandoned;
};

static bool put(flac_sink *flac, const void *data, size_t size)
{
    const writer *out = &flac->to->out;
    uint64_t position = flac->position;
    flac->position += size;
    if (position < flac->size) {
        return out->overwrite(out->user, position, data, size);
    }
    flac->size = flac->position;
    return out->append(out->user, data, size);
}

/* The carried blocks go in after STREAMINFO, which is never the last block. */
static bool put_carried_blocks(flac_sink *flac)
{
    const buffer *blocks = &flac->to->stored_meta.flac_blocks;
    for (size_t at = 0, size; at < blocks->size; at += size) {
        size_t left = blocks->size - at;
        size = FLAC_BLOCK_HEADER_SIZE;
        size += left >= size ? load_be(blocks->data + at + 1, 3) : 0;
        if (size > left) {
            return REFUSE(flac->to->log, "its FLAC metadata blocks are broken");
        }
        uint8_t type = blocks->data[at] & ~FLAC_LAST_BLOCK;
        if (flac_block_is_carried(type) &&
            !(put(flac, &type, 1) && put(flac, blocks->data + at + 1, size - 1))) {
            return false;
        }
    }
    return true;
}

static FLAC__StreamEncoderWriteStatus on_write(const FLAC__StreamEncoder *encoder,
                                               const FLAC__byte data[], size_t size,
                                               uint32_t samples, uint32_t frame, void *user)
{
    (void)encoder;
    (void)samples;
    (void)frame;
    flac_sink *flac = user;
    bool written = !flac->abandoned && put(flac, data, size) &&
                   (flac->size != FLAC_STREAMINFO_END || put_carried_blocks(flac));
    return written ? FLAC__STREAM_ENCODER_WRITE_STATUS_OK
                   : FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
}

static FLAC__StreamEncoderSeekStatus on_seek(const FLAC__StreamEncoder *encoder,
                                             FLAC__uint64 offset, void *user)
{
    (void)encoder;
    ((flac_sink *)user)->position = offset;
    return FLAC__STREAM_ENCODER_SEEK_STATUS_OK;
}

static FLAC__StreamEncoderTellStatus on_tell(const FLAC__StreamEncoder *encoder,
                                             FLAC__uint64 *offset, void *user)
{
    (void)encoder;
    *offset = ((flac_sink *)user)->position;
    return FLAC__STREAM_ENCODER_TELL_STATUS_OK;
}

static FLAC__StreamMetadata *add_block(flac_sink *flac, FLAC__MetadataType type)
{
    FLAC__StreamMetadata *block = FLAC__metadata_object_new(type);
    if (block) {
        flac->blocks[flac->block_count++] = block;
    }
    return block;
}

/* FLAC's names are ASCII from space to '}'. */
static bool is_name_letter(char letter)
{
    return (uint8_t)letter >= ' ' && (uint8_t)letter <= '}' && letter != '=';
}

static bool is_mask(const rfa_tag *tag)
{
    return strcasecmp(tag->key, FLAC_MASK_KEY) == 0;
}

/* Set directly, since libFLAC's setters take quadratic time. The block frees the text. */
static bool add_comment(report *log, FLAC__StreamMetadata *block, uint32_t *count,
                        const rfa_tag *tag)
{
    size_t size = strlen(tag->key) + 1 + strlen(tag->value);
    size_t room = MAX_BLOCK_SIZE - (is_mask(tag) ? 0 : RESERVED_SIZE);
    if (block->length + size > room) {
        report_loss(log, "the tag %.64s is left out, since FLAC holds at most 16 MiB of tags",
                    tag->key);
        return true;
    }
    buffer text = {0};
    bool is_renamed = false;
    for (const char *c = tag->key; *c; c++) {
        is_renamed |= !is_name_letter(*c);
        buffer_append(&text, is_name_letter(*c) ? c : "_", 1);
    }
    if (is_renamed && buffer_text(&text)) {
        report_loss(log, "the tag %.64s becomes %.64s, since FLAC's names are ASCII", tag->key,
                    buffer_text(&text));
    }
    buffer_append_text(&text, "=");
    buffer_append_text(&text, tag->value);
    if (!buffer_text(&text)) {
        buffer_free(&text);
        return FAIL_MEMORY(log);
    }
    FLAC__StreamMetadata_VorbisComment_Entry *entry =
        &block->data.vorbis_comment.comments[(*count)++];
    free(entry->entry);
    *entry = (FLAC__StreamMetadata_VorbisComment_Entry){(uint32_t)size, text.data};
    block->length += (uint32_t)size;
    return true;
}

static bool add_comments(flac_sink *flac)
{
    const metadata *meta = &flac->to->stored_meta;
    report *log = flac->to->log;
    FLAC__StreamMetadata *block = add_block(flac, FLAC__METADATA_TYPE_VORBIS_COMMENT);
    if (!block ||
        !FLAC__metadata_object_vorbiscomment_resize_comments(block, (uint32_t)meta->tag_count)) {
        return FAIL_MEMORY(log);
    }
    uint32_t count = 0;
    for (size_t i = 0; i < meta->tag_count; i++) {
        if (!add_comment(log, block, &count, &meta->tags[i])) {
            return false;
        }
    }
    return FLAC__metadata_object_vorbiscomment_resize_comments(block, count) || FAIL_MEMORY(log);
}

/* libFLAC refuses the whole file for a picture that breaks FLAC's rules. An icon of type 1 must be
 * a PNG of 32 by 32, and each of the two kinds of icon may come only once. */
static uint32_t legal_type(flac_sink *flac, const rfa_picture *picture)
{
    enum {
        OTHER,
        PNG_ICON,
        ICON
    };
    if (picture->type != PNG_ICON && picture->type != ICON) {
        return picture->type;
    }
    bool fits = picture->type == ICON || (strcmp(picture->mime_type, "image/png") == 0 &&
                                          picture->width == 32 && picture->height == 32);
    if (!fits || flac->icons >> picture->type & 1) {
        report_loss(flac->to->log,
                    "an icon becomes a picture of type 0, since it breaks FLAC's rules for icons");
        return OTHER;
    }
    flac->icons |= 1U << picture->type;
    return picture->type;
}

static bool add_picture(flac_sink *flac, const rfa_picture *picture)
{
    size_t size = picture->size + strlen(picture->mime_type) + strlen(picture->description) + 32;
    if (size > MAX_BLOCK_SIZE) {
        report_loss(flac->to->log, "a picture is left out, since FLAC holds at most 16 MiB");
        return true;
    }
    FLAC__StreamMetadata *block = add_block(flac, FLAC__METADATA_TYPE_PICTURE);
    if (!block ||
        !FLAC__metadata_object_picture_set_mime_type(block, (char *)picture->mime_type, true) ||
        !FLAC__metadata_object_picture_set_description(block, (FLAC__byte *)picture->description,
                                                       true) ||
        (picture->size > 0 &&
         !FLAC__metadata_object_picture_set_data(block, (FLAC__byte *)picture->data,
                                                 (uint32_t)picture->size, true))) {
        return FAIL_MEMORY(flac->to->log);
    }
    FLAC__StreamMetadata_Picture *fields = &block->data.picture;
    fields->type = (FLAC__StreamMetadata_Picture_Type)legal_type(flac, picture);
    fields->width = picture->width;
    fields->height = picture->height;
    fields->depth = picture->depth;
    fields->colors = picture->colors;
    const char *violation;
    if (!FLAC__format_picture_is_legal(fields, &violation)) {
        report_loss(flac->to->log, "a picture is left out, since in FLAC its %s", violation);
        FLAC__metadata_object_delete(flac->blocks[--flac->block_count]);
    }
    return true;
}

static bool add_seek_table(flac_sink *flac)
{
    const rfa_info *info = &flac->to->stored;
    if (!flac->to->out.overwrite || info->frames == RFA_UNKNOWN_FRAMES || info->frames == 0) {
        return true;
    }
    uint64_t points = info->frames / ((uint64_t)info->sample_rate * SEEK_SECONDS) + 1;
    FLAC__StreamMetadata *block = add_block(flac, FLAC__METADATA_TYPE_SEEKTABLE);
    return (block &&
            FLAC__metadata_object_seektable_template_append_spaced_points(
                block, (uint32_t)smaller(points, MAX_SEEK_POINTS), info->frames) &&
            FLAC__metadata_object_seektable_template_sort(block, true)) ||
           FAIL_MEMORY(flac->to->log);
}

static bool add_blocks(flac_sink *flac)
{
    if (!add_comments(flac) || !add_seek_table(flac)) {
        return false;
    }
    for (size_t i = 0; i < flac->to->stored_meta.picture_count; i++) {
        if (!add_picture(flac, &flac->to->stored_meta.pictures[i])) {
            return false;
        }
    }
    FLAC__StreamMetadata *padding = add_block(flac, FLAC__METADATA_TYPE_PADDING);
    if (padding) {
        padding->length = PADDING_SIZE;
    }
    return (padding &&
            FLAC__stream_encoder_set_metadata(flac->encoder, flac->blocks, flac->block_count)) ||
           FAIL_MEMORY(flac->to->log);
}

static bool fail_encoder(flac_sink *flac)
{
    return FAIL(flac->to->log, OUTCOME_IO, "libFLAC failed: %s",
                FLAC__stream_encoder_get_resolved_state_string(flac->encoder));
}

static bool start_encoder(flac_sink *flac)
{
    const rfa_info *info = &flac->to->stored;
    FLAC__StreamEncoder *encoder = flac->encoder;
    bool seekable = flac->to->out.overwrite != NULL;
    FLAC__stream_encoder_set_channels(encoder, info->channels);
    FLAC__stream_encoder_set_bits_per_sample(encoder, flac->bits);
    FLAC__stream_encoder_set_sample_rate(encoder, info->sample_rate);
    FLAC__stream_encoder_set_compression_level(encoder, 5);
    FLAC__stream_encoder_set_streamable_subset(encoder, false);
    FLAC__stream_encoder_set_total_samples_estimate(encoder,
                                                    info->frames >> 36 == 0 ? info->frames : 0);
    FLAC__StreamEncoderInitStatus status = FLAC__stream_encoder_init_stream(
        encoder, on_write, seekable ? on_seek : NULL, seekable ? on_tell : NULL, NULL, flac);
    if (status == FLAC__STREAM_ENCODER_INIT_STATUS_ENCODER_ERROR) {
        return fail_encoder(flac);
    }
    return status == FLAC__STREAM_ENCODER_INIT_STATUS_OK ||
           REFUSE(flac->to->log, "FLAC cannot hold it: %s",
                  FLAC__StreamEncoderInitStatusString[status]);
}

static bool open_flac(sink *to)
{
    const rfa_info *info = &to->stored;
    if (!is_integer(info)) {
        return REFUSE(to->log,
                      "FLAC holds only integers, so writing these %s samples would change "
                      "them; choose .wav, .aifc or .caf",
                      info->encoding == RFA_ENCODING_FLOAT ? "float" : samples_name(info).text);
    }
    if (info->channels > FLAC__MAX_CHANNELS || info->sample_rate == 0 ||
        !FLAC__format_sample_rate_is_valid(info->sample_rate)) {
        return REFUSE(to->log, "FLAC cannot hold %" PRIu32 " channels at %" PRIu32 " Hz",
                      info->channels, info->sample_rate);
    }
    flac_sink *flac = to->flac = calloc(1, sizeof *flac);
    if (!flac) {
        return FAIL_MEMORY(to->log);
    }
    flac->to = to;
    flac->bits = sample_bits(info) < FLAC__MIN_BITS_PER_SAMPLE ? FLAC__MIN_BITS_PER_SAMPLE
                                                               : sample_bits(info);
    flac->encoder = FLAC__stream_encoder_new();
    return (flac->encoder || FAIL_MEMORY(to->log)) && add_blocks(flac) && start_encoder(flac);
}

static bool write_flac(sink *to, const uint8_t *samples, size_t size)
{
    flac_sink *flac = to->flac;
    const rfa_info *info = &flac->to->stored;
    int32_t values[BLOCK_SAMPLES];
    size_t frames = size / frame_size(info);
    for (size_t done = 0, count; done < frames; done += count) {
        count = (size_t)smaller(frames - done, BLOCK_SAMPLES / info->channels);
        if (!samples_unpack(values, samples + done * frame_size(info), count * info->channels, info,
                            flac->bits)) {
            return REFUSE(flac->to->log, "%" PRIu32 "-bit FLAC would drop bits that are in use",
                          flac->bits);
        }
        if (!FLAC__stream_encoder_process_interleaved(flac->encoder, values, (uint32_t)count)) {
            return fail_encoder(flac);
        }
    }
    return true;
}

static bool finish_flac(sink *to)
{
    flac_sink *flac = to->flac;
    return (FLAC__stream_encoder_finish(flac->encoder) || fail_encoder(flac)) &&
           report_clean(flac->to->log);
}

static void close_flac(sink *to)
{
    flac_sink *flac = to->flac;
    if (!flac) {
        return;
    }
    flac->abandoned = true;
    if (flac->encoder) {
        FLAC__stream_encoder_delete(flac->encoder);
    }
    for (uint32_t i = 0; i < flac->block_count; i++) {
        FLAC__metadata_object_delete(flac->blocks[i]);
    }
    free(flac);
}

const sample_writer flac_writer = {open_flac, write_flac, finish_flac, close_flac};
