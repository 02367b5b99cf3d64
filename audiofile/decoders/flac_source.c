/* FLAC in, through libFLAC. */
#include "audiofile/flac.h"
#include "audiofile/samples.h"
#include "audiofile/source.h"

#include <FLAC/stream_decoder.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

typedef struct flac_source {
    source *from;
    FLAC__StreamDecoder *decoder;
    buffer block; /* the samples of the latest FLAC frame */
    size_t block_used;
    uint64_t frames;
    bool lost_sync; /* harmless only if nothing follows and the audio is complete */
    bool has_md5;
    bool finished;
} flac_source;

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *decoder, FLAC__byte *data,
                                             size_t *size, void *user)
{
    (void)decoder;
    source *from = ((flac_source *)user)->from;
    *size = input_read_fully(from->in, data, *size);
    if (!report_clean(from->log)) {
        return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
    }
    return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                     : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

static bool refuse_damage(flac_source *flac, const char *cause)
{
    uint32_t rate = flac->from->info.sample_rate;
    uint64_t seconds = rate ? flac->frames / rate : 0;
    return REFUSE(flac->from->log, "the FLAC file is damaged at %" PRIu64 ":%02u: %s", seconds / 60,
                  (unsigned)(seconds % 60), cause);
}

static bool take_frame(flac_source *flac, const FLAC__FrameHeader *header,
                       const FLAC__int32 *const *channels)
{
    const rfa_info *info = &flac->from->info;
    if (flac->lost_sync) {
        return refuse_damage(flac, "a frame is broken");
    }
    if (header->channels != info->channels || header->bits_per_sample != sample_bits(info) ||
        header->sample_rate != info->sample_rate) {
        return REFUSE(flac->from->log, "the FLAC stream changes its rate, depth or channels");
    }
    if (header->blocksize > info->frames - flac->frames) {
        return refuse_damage(flac, "it is longer than its header says");
    }
    flac->block.size = 0;
    flac->block_used = 0;
    if (!buffer_reserve(&flac->block, header->blocksize * frame_size(info))) {
        return FAIL_MEMORY(flac->from->log);
    }
    for (size_t c = 0; c < info->channels; c++) {
        samples_pack(flac->block.data + c * info->bytes_per_sample, frame_size(info),
                     info->bytes_per_sample, channels[c], header->blocksize,
                     32 - sample_bits(info));
    }
    flac->block.size = header->blocksize * frame_size(info);
    flac->frames += header->blocksize;
    return true;
}

static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder *decoder,
                                               const FLAC__Frame *frame,
                                               const FLAC__int32 *const channels[], void *user)
{
    (void)decoder;
    flac_source *flac = user;
    return report_clean(flac->from->log) && take_frame(flac, &frame->header, channels)
               ? FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE
               : FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
}

static void on_error(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status,
                     void *user)
{
    (void)decoder;
    flac_source *flac = user;
    if (status == FLAC__STREAM_DECODER_ERROR_STATUS_FRAME_CRC_MISMATCH) {
        refuse_damage(flac, "a frame fails its CRC");
    } else if (status == FLAC__STREAM_DECODER_ERROR_STATUS_BAD_METADATA) {
        /* libFLAC also says this when it has no memory for a block. */
        if (errno == ENOMEM) {
            report_error(flac->from->log, OUTCOME_IO, "out of memory");
        }
        refuse_damage(flac, "a metadata block is broken");
    }
    flac->lost_sync = true;
}

static void read_stream_info(flac_source *flac, const FLAC__StreamMetadata_StreamInfo *stream)
{
    static const uint8_t no_md5[sizeof stream->md5sum];
    rfa_info *info = &flac->from->info;
    info->frames = stream->total_samples ? stream->total_samples : RFA_UNKNOWN_FRAMES;
    info->sample_rate = stream->sample_rate;
    info->channels = stream->channels;
    info->channel_mask = stream->channels > 2 ? flac_implied_mask(stream->channels) : 0;
    set_depth(info, (stream->bits_per_sample + 7) / 8, stream->bits_per_sample);
    flac->has_md5 = memcmp(stream->md5sum, no_md5, sizeof no_md5) != 0;
}

/* Keys keep their case, and empty values stay, so that the comments come back the same. */
static void read_comment(metadata *meta, const FLAC__StreamMetadata_VorbisComment_Entry *entry)
{
    buffer text = {0};
    if (entry->length > 0) {
        text_append(&text, entry->entry, entry->length, CHARSET_BYTES);
    }
    char *key = buffer_text(&text);
    char *equals = key ? strchr(key, '=') : NULL;
    if (equals && equals != key) {
        *equals = 0;
        metadata_add_tag(meta, key, equals + 1);
    } else if (key && *key) {
        metadata_add_tag(meta, "COMMENT", key);
    }
    meta->out_of_memory |= text.failed;
    buffer_free(&text);
}

static const char *as_utf8(buffer *text, const void *string)
{
    if (string) {
        text_append(text, string, strlen(string), CHARSET_BYTES);
    }
    return buffer_text(text);
}

static void read_picture(metadata *meta, const FLAC__StreamMetadata_Picture *block)
{
    buffer mime = {0};
    buffer description = {0};
    rfa_picture picture = {.type = block->type,
                           .width = block->width,
                           .height = block->height,
                           .depth = block->depth,
                           .colors = block->colors,
                           .mime_type = as_utf8(&mime, block->mime_type),
                           .description = as_utf8(&description, block->description),
                           .data = block->data,
                           .size = block->data_length};
    if (picture.mime_type && picture.description) {
        metadata_add_picture(meta, &picture);
    } else {
        meta->out_of_memory = true;
    }
    buffer_free(&mime);
    buffer_free(&description);
}

static void on_metadata(const FLAC__StreamDecoder *decoder, const FLAC__StreamMetadata *block,
                        void *user)
{
    (void)decoder;
    flac_source *flac = user;
    metadata *meta = &flac->from->meta;
    if (block->type == FLAC__METADATA_TYPE_STREAMINFO && flac->from->info.channels == 0) {
        read_stream_info(flac, &block->data.stream_info);
    } else if (block->type == FLAC__METADATA_TYPE_PICTURE) {
        read_picture(meta, &block->data.picture);
    } else if (block->type == FLAC__METADATA_TYPE_VORBIS_COMMENT) {
        for (uint32_t i = 0; i < block->data.vorbis_comment.num_comments; i++) {
            read_comment(meta, &block->data.vorbis_comment.comments[i]);
        }
    }
}

/* libFLAC hands out parsed blocks only, so the ones that we carry are copied beforehand. */
static bool copy_carried_blocks(source *from, uint64_t offset)
{
    buffer *blocks = &from->meta.flac_blocks;
    for (int count = 0; count < CHUNKS_MAX; count++) {
        view header = input_view(from->in, offset, FLAC_BLOCK_HEADER_SIZE);
        if (header.size < FLAC_BLOCK_HEADER_SIZE) {
            return REFUSE(from->log, "the FLAC metadata is cut short%s",
                          from->in->seekable ? "" : ", or over the 64 MiB that a pipe allows");
        }
        uint8_t first = header.data[0];
        size_t size = FLAC_BLOCK_HEADER_SIZE + load_be(header.data + 1, 3);
        if (flac_block_is_carried(first & ~FLAC_LAST_BLOCK)) {
            if (blocks->size + size > METADATA_MAX_FLAC_BYTES) {
                return REFUSE(from->log, "more than 32 MiB of FLAC application blocks");
            }
            size_t start = blocks->size;
            view block = input_view(from->in, offset, size);
            buffer_append(blocks, block.data, block.size);
            if (blocks->size > start) {
                blocks->data[start] &= ~FLAC_LAST_BLOCK;
            }
        }
        if (first & FLAC_LAST_BLOCK) {
            return !blocks->failed || FAIL_MEMORY(from->log);
        }
        offset += size;
    }
    return REFUSE(from->log, "more than %d FLAC metadata blocks", CHUNKS_MAX);
}

static bool check_state(flac_source *flac, bool succeeded)
{
    if (FLAC__stream_decoder_get_state(flac->decoder) ==
        FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR) {
        return FAIL_MEMORY(flac->from->log);
    }
    return (succeeded || refuse_damage(flac, "it is broken or cut short")) &&
           report_clean(flac->from->log);
}

static void check_ending(flac_source *flac)
{
    uint64_t stated = flac->from->info.frames;
    flac->finished = true;
    if (stated != RFA_UNKNOWN_FRAMES ? flac->frames != stated : flac->lost_sync && !flac->has_md5) {
        refuse_damage(flac, "it is cut short");
    } else if (!FLAC__stream_decoder_finish(flac->decoder)) {
        report_error(flac->from->log, OUTCOME_BAD_INPUT,
                     "the FLAC file is damaged: its audio does not match its MD5 sum");
    } else if (flac->lost_sync) {
        report_warning(flac->from->log, "the bytes after the last FLAC frame are not kept");
    }
}

static size_t read_samples(source *from, uint8_t *data, size_t size)
{
    flac_source *flac = from->decoder.state;
    size_t total = 0;
    size -= size % frame_size(&from->info);
    while (total < size && !flac->finished && report_clean(from->log)) {
        size_t count = (size_t)smaller(size - total, flac->block.size - flac->block_used);
        if (count > 0) {
            memcpy(data + total, flac->block.data + flac->block_used, count);
            flac->block_used += count;
            total += count;
        } else if (FLAC__stream_decoder_get_state(flac->decoder) ==
                   FLAC__STREAM_DECODER_END_OF_STREAM) {
            check_ending(flac);
        } else {
            bool went_on = FLAC__stream_decoder_process_single(flac->decoder);
            /* Stopping inside a frame is judged with the ending. */
            flac->lost_sync |= !went_on;
            check_state(flac, went_on || FLAC__stream_decoder_get_state(flac->decoder) ==
                                             FLAC__STREAM_DECODER_END_OF_STREAM);
        }
    }
    return total;
}

static void close_flac(void *state)
{
    flac_source *flac = state;
    if (flac->decoder) {
        FLAC__stream_decoder_delete(flac->decoder);
    }
    buffer_free(&flac->block);
    free(flac);
}

static bool start_decoder(flac_source *flac, bool ogg)
{
    FLAC__stream_decoder_set_md5_checking(flac->decoder, true);
    FLAC__stream_decoder_set_metadata_respond(flac->decoder, FLAC__METADATA_TYPE_VORBIS_COMMENT);
    FLAC__stream_decoder_set_metadata_respond(flac->decoder, FLAC__METADATA_TYPE_PICTURE);
    FLAC__StreamDecoderInitStatus status =
        (ogg ? FLAC__stream_decoder_init_ogg_stream : FLAC__stream_decoder_init_stream)(
            flac->decoder, on_read, NULL, NULL, NULL, NULL, on_frame, on_metadata, on_error, flac);
    if (status == FLAC__STREAM_DECODER_INIT_STATUS_UNSUPPORTED_CONTAINER) {
        return REFUSE(flac->from->log, "this system's libFLAC does not read Ogg FLAC");
    }
    if (status != FLAC__STREAM_DECODER_INIT_STATUS_OK) {
        return FAIL_MEMORY(flac->from->log);
    }
    errno = 0;
    return check_state(flac, FLAC__stream_decoder_process_until_end_of_metadata(flac->decoder));
}

static void skip_to(input *in, uint64_t offset)
{
    uint8_t skipped[4 * KIB];
    while (in->position < offset &&
           input_read(in, skipped, (size_t)smaller(sizeof skipped, offset - in->position)) > 0) {
    }
}

bool flac_source_open(source *from, identity id)
{
    flac_source *flac = calloc(1, sizeof *flac);
    if (!flac) {
        return FAIL_MEMORY(from->log);
    }
    from->decoder = (source_decoder){flac, read_samples, close_flac};
    flac->from = from;
    flac->decoder = FLAC__stream_decoder_new();
    if (!flac->decoder) {
        return FAIL_MEMORY(from->log);
    }
    bool ogg = id.kind == CONTAINER_OGG_FLAC;
    if (ogg) {
        report_warning(from->log, "Ogg FLAC: only the audio, tags and pictures are kept");
    } else if (!copy_carried_blocks(from, id.start + 4)) {
        return false;
    }
    metadata *id3 = &from->chunks.id3_tags;
    read_id3_at(from->in, 0, id3);
    skip_to(from->in, id.start);
    if (!start_decoder(flac, ogg)) {
        return false;
    }
    metadata_subtract(id3, &from->meta);
    metadata_take(&from->meta, id3);
    const char *mask = metadata_find(&from->meta, FLAC_MASK_KEY);
    if (mask) {
        from->info.channel_mask = (uint32_t)strtoul(mask, NULL, 16);
    }
    return true;
}
