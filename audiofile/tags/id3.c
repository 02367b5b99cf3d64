/* Takes a tag apart into frames. */
#include "audiofile/tags/id3.h"

#include "audiofile/tags/id3_frames.h"

#include <stdio.h>

#define ZLIB_CONST
#include <zlib.h>

#define MAX_INFLATED (METADATA_MAX_TEXT + METADATA_MAX_PICTURE_BYTES) /* in a whole tag */

enum {
    TAG_UNSYNCHRONISED = 0x80,
    TAG_EXTENDED = 0x40, /* in version 2.2: compressed, by a method that was never defined */
    TAG_FOOTER = 0x10,
    V3_COMPRESSED = 0x80,
    V3_ENCRYPTED = 0x40,
    V3_GROUP = 0x20,
    V4_GROUP = 0x40,
    V4_COMPRESSED = 0x08,
    V4_ENCRYPTED = 0x04,
    V4_UNSYNCHRONISED = 0x02,
    V4_LENGTH = 0x01
};

typedef struct tag_reader {
    metadata *meta;
    unsigned common_flags;
    size_t inflated_bytes;
    buffer resynchronised, inflated;
} tag_reader;

/* Sizes have seven bits a byte. */
static bool is_syncsafe(const uint8_t *bytes)
{
    return (load_be(bytes, 4) & 0x80808080U) == 0;
}

static uint32_t load_syncsafe(const uint8_t *b)
{
    return (uint32_t)b[0] << 21 | (uint32_t)b[1] << 14 | (uint32_t)b[2] << 7 | b[3];
}

size_t id3_size(const uint8_t *bytes, size_t size)
{
    if (size < ID3_HEADER_SIZE || !starts_with(bytes, size, "ID3") || bytes[3] < 2 ||
        bytes[3] > 4 || !is_syncsafe(bytes + 6)) {
        return 0;
    }
    bool footer = bytes[3] == 4 && (bytes[5] & TAG_FOOTER);
    return load_syncsafe(bytes + 6) + (size_t)ID3_HEADER_SIZE * (footer ? 2 : 1);
}

/* Undoes unsynchronisation, which puts a zero after each 0xFF. Some taggers set its flag and do
 * not apply it, which shows in a false sync that it would have removed. */
static bool resynchronise(buffer *copy, id3_frame *frame)
{
    copy->size = 0;
    if (!buffer_reserve(copy, frame->size)) {
        return false;
    }
    for (size_t i = 0; i < frame->size; i++) {
        bool follows_ff = i > 0 && frame->data[i - 1] == 0xFF;
        if (follows_ff && frame->data[i] >= 0xE0) {
            return true;
        }
        if (!follows_ff || frame->data[i] != 0) {
            copy->data[copy->size++] = frame->data[i];
        }
    }
    frame->data = copy->data;
    frame->size = copy->size;
    return true;
}

/* The length that the frame states is not needed, and is often wrong. */
static bool inflate_frame(tag_reader *tag, id3_frame *frame)
{
    buffer *out = &tag->inflated;
    z_stream stream = {.next_in = frame->data, .avail_in = (uInt)frame->size};
    int status = inflateInit(&stream);
    out->size = 0;
    while (status == Z_OK && tag->inflated_bytes + out->size < MAX_INFLATED &&
           buffer_reserve(out, 4 * KIB)) {
        stream.next_out = out->data + out->size;
        stream.avail_out = (uInt)(out->capacity - out->size);
        status = inflate(&stream, Z_NO_FLUSH);
        out->size = stream.total_out;
    }
    inflateEnd(&stream);
    out->failed |= status == Z_MEM_ERROR;
    tag->inflated_bytes += out->size;
    frame->data = out->data;
    frame->size = out->size;
    return status == Z_STREAM_END;
}

/* Strips what a frame's flags put around its body. False if the body cannot be read. */
static bool unwrap(tag_reader *tag, id3_frame *frame, unsigned flags)
{
    if (frame->version == 3) {
        id3_advance(frame, (flags & V3_COMPRESSED ? 4 : 0) + (flags & V3_GROUP ? 1 : 0));
        return !(flags & V3_ENCRYPTED) && (!(flags & V3_COMPRESSED) || inflate_frame(tag, frame));
    }
    if ((flags & V4_ENCRYPTED) ||
        ((flags & V4_UNSYNCHRONISED) && !resynchronise(&tag->resynchronised, frame))) {
        return false;
    }
    id3_advance(frame, flags & V4_GROUP ? 1 : 0);
    /* Compression asks for a length, whose flag or bytes some taggers forget. */
    bool starts_as_zlib = frame->size > 0 && frame->data[0] == 0x78;
    id3_advance(frame, (flags & V4_COMPRESSED ? !starts_as_zlib : flags & V4_LENGTH) ? 4 : 0);
    return !(flags & V4_COMPRESSED) || inflate_frame(tag, frame);
}

/* Gives the frames of version 2.2, and some stopgaps of 2.3, their later names. */
static void modernise(char id[5])
{
    static const char pairs[] =
        " BUF>RBUF CNT>PCNT COM>COMM CRA>AENC EQU>EQUA ETC>ETCO GEO>GEOB GP1>GRP1 IPL>TIPL"
        " LNK>LINK MCI>MCDI MLL>MLLT MVI>MVIN MVN>MVNM PIC>APIC POP>POPM REV>RVRB RVA>RVAD"
        " SLT>SYLT STC>SYTC TAL>TALB TBP>TBPM TCM>TCOM TCO>TCON TCP>TCMP TCR>TCOP TDA>TDAT"
        " TDY>TDLY TEN>TENC TFT>TFLT TIM>TIME TKE>TKEY TLA>TLAN TLE>TLEN TMT>TMED TOA>TOPE"
        " TOF>TOFN TOL>TOLY TOR>TDOR TOT>TOAL TP1>TPE1 TP2>TPE2 TP3>TPE3 TP4>TPE4 TPA>TPOS"
        " TPB>TPUB TRC>TSRC TRD>TRDA TRK>TRCK TS2>TSO2 TSA>TSOA TSC>TSOC TSI>TSIZ TSP>TSOP"
        " TSS>TSSE TST>TSOT TT1>TIT1 TT2>TIT2 TT3>TIT3 TXT>TEXT TXX>TXXX TYE>TYER UFI>UFID"
        " ULT>USLT WAF>WOAF WAR>WOAR WAS>WOAS WCM>WCOM WCP>WCOP WPB>WPUB WXX>WXXX IPLS>TIPL"
        " TORY>TDOR XDOR>TDOR XSOA>TSOA XSOP>TSOP XSOT>TSOT";
    char old[8];
    int length = snprintf(old, sizeof old, " %s>", id);
    const char *pair = strstr(pairs, old);
    if (pair) {
        memcpy(id, pair + length, 4);
    }
}

/* Takes the frame that rest starts with, if it is one. */
static bool next_frame(id3_frame *rest, bool plain_sizes, id3_frame *frame, unsigned *flags)
{
    size_t id_size = rest->version == 2 ? 3 : 4;
    size_t header_size = rest->version == 2 ? 6 : 10;
    if (rest->size < header_size) {
        return false;
    }
    *frame = (id3_frame){.version = rest->version, .data = rest->data + header_size};
    memcpy(frame->id, rest->data, id_size);
    /* iTunes has put names of three letters into later versions. */
    size_t letters = strspn(frame->id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");
    const uint8_t *size = rest->data + id_size;
    frame->size = plain_sizes || !is_syncsafe(size) ? load_be(size, id_size) : load_syncsafe(size);
    if (letters < 3 || (frame->id[letters] && frame->id[letters] != ' ') ||
        frame->size > rest->size - header_size) {
        return false;
    }
    frame->id[letters] = 0;
    *flags = rest->version == 2 ? 0 : rest->data[9];
    id3_advance(rest, header_size + frame->size);
    return true;
}

/* How well a kind of size explains the tag: by its frames, and then by a clean end. */
static size_t score_sizes(id3_frame rest, bool plain_sizes)
{
    id3_frame frame;
    unsigned flags;
    size_t count = 0;
    while (next_frame(&rest, plain_sizes, &frame, &flags)) {
        count++;
    }
    return 2 * count + is_all_zeros(rest.data, rest.size);
}

static void read_frames(tag_reader *tag, id3_frame rest)
{
    /* Only 2.4 has syncsafe frame sizes, but taggers mix the two kinds up in both directions. */
    bool plain_sizes = rest.version < 4;
    if (rest.version > 2 && score_sizes(rest, !plain_sizes) > score_sizes(rest, plain_sizes)) {
        plain_sizes = !plain_sizes;
    }
    id3_frame frame;
    unsigned flags;
    while (next_frame(&rest, plain_sizes, &frame, &flags)) {
        modernise(frame.id);
        if (!unwrap(tag, &frame, flags | tag->common_flags)) {
            metadata_leave_out(tag->meta, "encrypted or damaged ID3 frame %s", frame.id);
        } else if (frame.size > 0) {
            id3_read_frame(tag->meta, &frame);
        }
    }
    if (!is_all_zeros(rest.data, rest.size)) {
        metadata_leave_out(tag->meta, "a damaged part of the ID3 tag");
    }
}

/* Its flag is sometimes set with a frame in its place. */
static void skip_extended_header(id3_frame *rest)
{
    if (rest->size >= 4 && rest->data[0] == 0) {
        id3_advance(rest,
                    rest->version == 4 ? load_syncsafe(rest->data) : load_be(rest->data, 4) + 4);
    }
}

void id3_read(metadata *meta, const uint8_t *bytes, size_t size)
{
    if (id3_size(bytes, size) == 0) {
        if (size > 0 && bytes[0] != 0) {
            metadata_leave_out(meta, "an ID3 tag of unknown form");
        }
        return;
    }
    id3_frame rest = {.version = bytes[3],
                      .data = bytes + ID3_HEADER_SIZE,
                      .size = (size_t)smaller(load_syncsafe(bytes + 6), size - ID3_HEADER_SIZE)};
    bool unsynchronised = bytes[5] & TAG_UNSYNCHRONISED;
    metadata own = {0};
    tag_reader tag = {.meta = &own,
                      .common_flags = unsynchronised && rest.version == 4 ? V4_UNSYNCHRONISED : 0};
    if (!unsynchronised || rest.version == 4 || resynchronise(&tag.resynchronised, &rest)) {
        if (bytes[5] & TAG_EXTENDED) {
            skip_extended_header(&rest);
        }
        read_frames(&tag, rest);
    }
    id3_join_date(&own);
    meta->out_of_memory |= tag.resynchronised.failed || tag.inflated.failed;
    buffer_free(&tag.resynchronised);
    buffer_free(&tag.inflated);
    metadata_take(meta, &own);
}
