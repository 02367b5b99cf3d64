/* We read the blocks ourselves, since libFLAC drops broken comments without a word, stops at
 * others, and does not hand out the bytes of the blocks that we carry. */
#include "audiofile/decoders/flac_stream.h"

#include "audiofile/tags/vorbis.h"

#include <stdlib.h>

#define READ_SIZE (64 * KIB)

static bool read_more(flac_stream *stream)
{
    buffer *bytes = &stream->bytes;
    if (stream->in_pages) {
        return ogg_read_page(&stream->ogg, stream->owner, bytes) && !bytes->failed;
    }
    size_t got = buffer_reserve(bytes, READ_SIZE)
                     ? input_read(stream->owner->from->in, bytes->data + bytes->size, READ_SIZE)
                     : 0;
    bytes->size += got;
    return got > 0;
}

view flac_stream_peek(flac_stream *stream, size_t size)
{
    static const uint8_t nothing[1];
    buffer *bytes = &stream->bytes;
    while (bytes->size - stream->start < size && read_more(stream)) {
    }
    if (bytes->failed) {
        report_error(stream->owner->log, OUTCOME_IO, "out of memory");
    }
    return (view){bytes->data ? bytes->data + stream->start : nothing, bytes->size - stream->start};
}

size_t flac_stream_compact(flac_stream *stream)
{
    size_t used = stream->start;
    if (used < READ_SIZE || used < stream->bytes.size - used) {
        return 0;
    }
    stream->bytes.size -= used;
    memmove(stream->bytes.data, stream->bytes.data + used, stream->bytes.size);
    stream->start = 0;
    return used;
}

size_t flac_find_stream(view bytes)
{
    for (size_t at = 0; at + FLAC_STREAM_MARK_SIZE <= bytes.size; at++) {
        const uint8_t *mark =
            memchr(bytes.data + at, 'f', bytes.size - FLAC_STREAM_MARK_SIZE - at + 1);
        if (!mark) {
            break;
        }
        at = (size_t)(mark - bytes.data);
        if (memcmp(mark, "fLaC", 4) == 0 &&
            (load_be(mark + 4, 4) & INT32_MAX) == FLAC_STREAMINFO_SIZE) {
            return at;
        }
    }
    return bytes.size;
}

/* After the sizes of blocks and frames: a rate of 20 bits, channels - 1 in 3, the depth - 1 in 5,
 * a length of 36, and the MD5 sum. */
static void read_stream_info(flac_header *header, const uint8_t *body)
{
    static const uint8_t no_md5[sizeof header->md5];
    uint64_t fields = load_number(body + 10, 8, true);
    header->sample_rate = (uint32_t)(fields >> 44);
    header->channels = (uint32_t)(fields >> 41 & 7) + 1;
    header->bits = (uint32_t)(fields >> 36 & 31) + 1;
    header->frames = fields & (((uint64_t)1 << 36) - 1);
    memcpy(header->md5, body + 18, sizeof header->md5);
    header->has_md5 = memcmp(header->md5, no_md5, sizeof no_md5) != 0;
    memcpy(header->intro, "fLaC\x80\0\0\x22", FLAC_STREAM_MARK_SIZE);
    memcpy(header->intro + FLAC_STREAM_MARK_SIZE, body, FLAC_STREAMINFO_SIZE);
}

/* Takes a length of 32 bits and that many bytes off the front of rest. */
static bool take_string(view *rest, view *string)
{
    if (rest->size < 4 || load_number(rest->data, 4, false) > rest->size - 4) {
        return false;
    }
    *string = (view){rest->data + 4, (size_t)load_number(rest->data, 4, false)};
    *rest = (view){string->data + string->size, rest->size - 4 - string->size};
    return true;
}

/* The encoder's name, a count and the comments. */
static void read_comments(metadata *meta, view rest)
{
    view string;
    uint64_t count = 1;
    if (take_string(&rest, &string) && rest.size >= 4) {
        count = load_number(rest.data, 4, false);
        rest = (view){rest.data + 4, rest.size - 4};
        for (; count > 0 && take_string(&rest, &string); count--) {
            vorbis_add_comment(meta, string.data, string.size);
        }
    }
    /* Some writers end the block with the framing bit of Vorbis. */
    if (count > 0 || rest.size > 1) {
        metadata_leave_out(meta, "broken comments");
    }
}

static bool read_block(report *log, view block, flac_header *header, metadata *meta)
{
    uint8_t type = block.data[0] & ~FLAC_LAST_BLOCK;
    view body = {block.data + FLAC_BLOCK_HEADER_SIZE, block.size - FLAC_BLOCK_HEADER_SIZE};
    if (type == FLAC_STREAMINFO && header->channels == 0 && body.size >= FLAC_STREAMINFO_SIZE) {
        read_stream_info(header, body.data);
    } else if (type == FLAC_VORBIS_COMMENT) {
        read_comments(meta, body);
    } else if (type == FLAC_PICTURE) {
        if (!vorbis_add_picture(meta, body.data, body.size)) {
            metadata_leave_out(meta, "a broken picture");
        }
    } else if (flac_block_is_carried(type)) {
        if (meta->flac_blocks.size + block.size > METADATA_MAX_FLAC_BYTES) {
            return REFUSE(log, "more than 32 MiB of FLAC application blocks");
        }
        buffer_append(&meta->flac_blocks, &type, 1);
        buffer_append(&meta->flac_blocks, block.data + 1, block.size - 1);
    }
    return !meta->flac_blocks.failed || FAIL_MEMORY(log);
}

static void read_layout(flac_header *header, const metadata *meta)
{
    const char *text = metadata_find(meta, FLAC_MASK_KEY);
    char *end = NULL;
    uint32_t mask = text ? (uint32_t)strtoul(text, &end, 16) : 0;
    if (text && end != text) {
        header->layout = layout_from_mask(mask, header->channels);
    } else if (header->channels > 2) {
        header->layout = layout_from_mask(rfa_default_mask(header->channels), header->channels);
    }
}

static bool take(flac_stream *stream, size_t size, view *bytes)
{
    *bytes = flac_stream_peek(stream, size);
    if (bytes->size < size) {
        const char *fault = stream->ogg.fault;
        return refuse_damage(stream->owner, fault ? fault : "its metadata is cut short");
    }
    bytes->size = size;
    return true;
}

bool flac_read_header(flac_stream *stream, flac_header *header, metadata *meta)
{
    report *log = stream->owner->log;
    view block;
    *header = (flac_header){0};
    if (!take(stream, 4, &block)) {
        return false;
    }
    stream->start += 4;
    for (int count = 0; count < CHUNKS_MAX; count++) {
        flac_stream_compact(stream);
        if (!take(stream, FLAC_BLOCK_HEADER_SIZE, &block) ||
            !take(stream, FLAC_BLOCK_HEADER_SIZE + load_be(block.data + 1, 3), &block) ||
            !read_block(log, block, header, meta)) {
            return false;
        }
        stream->start += block.size;
        if (block.data[0] & FLAC_LAST_BLOCK) {
            read_layout(header, meta);
            return header->channels > 0 || refuse_damage(stream->owner, "it has no STREAMINFO");
        }
    }
    return REFUSE(log, "more than %d FLAC metadata blocks", CHUNKS_MAX);
}
