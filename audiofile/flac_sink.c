/* FLAC out, through libFLAC. */
#include "audiofile/flac.h"
#include "audiofile/samples.h"
#include "audiofile/sink.h"

#include <FLAC/metadata.h>
#include <FLAC/stream_encoder.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define STREAMINFO_END 42 /* the magic, a block header and 34 bytes */
#define MAX_BLOCK_SIZE ((1U << 24) - 1)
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
    const buffer *blocks = &flac->to->meta->flac_blocks;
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
                   (flac->size != STREAMINFO_END || put_carried_blocks(flac));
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
static bool set_comment(FLAC__StreamMetadata *block, uint32_t index, const rfa_tag *tag)
{
    buffer text = {0};
    for (const char *c = tag->key; *c; c++) {
        buffer_append(&text, (uint8_t)*c >= ' ' && (uint8_t)*c <= '}' ? c : "_", 1);
    }
    buffer_append_text(&text, "=");
    buffer_append_text(&text, tag->value);
    if (!buffer_text(&text)) {
        buffer_free(&text);
        return false;
    }
    /* Set directly, since libFLAC's setters take quadratic time. The block frees the text. */
    block->data.vorbis_comment.comments[index].entry = text.data;
    block->data.vorbis_comment.comments[index].length = (uint32_t)text.size;
    block->length += (uint32_t)text.size;
    return true;
}

static bool add_comments(flac_sink *flac)
{
    const metadata *meta = flac->to->meta;
    const rfa_info *info = &flac->to->info;
    char mask[16];
    snprintf(mask, sizeof mask, "0x%04" PRIX32, info->channel_mask);
    bool needs_mask = info->channel_mask != 0 &&
                      info->channel_mask != flac_implied_mask(info->channels) &&
                      !metadata_find(meta, FLAC_MASK_KEY);
    uint32_t count = (uint32_t)meta->tag_count + needs_mask;
    FLAC__StreamMetadata *block = add_block(flac, FLAC__METADATA_TYPE_VORBIS_COMMENT);
    if (!block || !FLAC__metadata_object_vorbiscomment_resize_comments(block, count)) {
        return FAIL_MEMORY(flac->to->log);
    }
    for (uint32_t i = 0; i < count; i++) {
        free(block->data.vorbis_comment.comments[i].entry);
        block->data.vorbis_comment.comments[i].entry = NULL;
        if (!set_comment(block, i,
                         i < meta->tag_count ? &meta->tags[i] : &(rfa_tag){FLAC_MASK_KEY, mask})) {
            return FAIL_MEMORY(flac->to->log);
        }
    }
    return block->length <= MAX_BLOCK_SIZE ||
           REFUSE(flac->to->log, "the tags are more than the 16 MiB that FLAC holds");
}

static bool add_picture(flac_sink *flac, const rfa_picture *picture)
{
    size_t size = picture->size + strlen(picture->mime_type) + strlen(picture->description) + 32;
    if (size > MAX_BLOCK_SIZE) {
        report_warning(flac->to->log, "a picture is left out, since FLAC holds at most 16 MiB");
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
    fields->type = (FLAC__StreamMetadata_Picture_Type)picture->type;
    fields->width = picture->width;
    fields->height = picture->height;
    fields->depth = picture->depth;
    fields->colors = picture->colors;
    return true;
}

static bool add_seek_table(flac_sink *flac)
{
    const rfa_info *info = &flac->to->info;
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
    for (size_t i = 0; i < flac->to->meta->picture_count; i++) {
        if (!add_picture(flac, &flac->to->meta->pictures[i])) {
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
    const rfa_info *info = &flac->to->info;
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

bool flac_sink_open(sink *to)
{
    const rfa_info *info = &to->info;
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

bool flac_sink_write(flac_sink *flac, const uint8_t *samples, size_t size)
{
    const rfa_info *info = &flac->to->info;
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

bool flac_sink_finish(flac_sink *flac)
{
    return (FLAC__stream_encoder_finish(flac->encoder) || fail_encoder(flac)) &&
           report_clean(flac->to->log);
}

void flac_sink_close(flac_sink *flac)
{
    flac->abandoned = true;
    if (flac->encoder) {
        FLAC__stream_encoder_delete(flac->encoder);
    }
    for (uint32_t i = 0; i < flac->block_count; i++) {
        FLAC__metadata_object_delete(flac->blocks[i]);
    }
    free(flac);
}
