/* FLAC's CUESHEET metadata block, as RFC 9639 lays it out. Its numbers are big-endian. */
#include "base/text.h"
#include "tracks/album.h"

#include <string.h>

enum {
    BLOCK_HEADER_SIZE = 4,
    CUESHEET_TYPE = 5,
    CATALOG_SIZE = 128,
    HEAD_SIZE = 396, /* ends with the count of tracks */
    TRACK_SIZE = 36, /* ends with the count of its indexes */
    INDEX_SIZE = 12,
    AT_NUMBER = 8, /* in a track or an index, after its offset */
    AT_ISRC = 9,
    ISRC_SIZE = 12,
    AT_FLAGS = 21,
    NOT_AUDIO = 0x80
};

static uint64_t get_number(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

/* Moves a field that is padded with zeros to *text. NULL if it says nothing: flac fills an unknown
 * catalogue number with the digit 0. */
static const char *take_string(const uint8_t *field, size_t size, char **text)
{
    char *string = memcpy(*text, field, size);
    string[size] = 0;
    *text += size + 1;
    return string[strspn(string, "0")] && rfa_is_utf8(string) ? string : NULL;
}

static void read_track(rfa_album *album, const uint8_t *track, char **text)
{
    rfa_album_add_track(album, track[AT_NUMBER]);
    if (album->fault.reason) {
        return;
    }
    album->tracks[album->count - 1].fields[RFA_FIELD_ISRC] =
        take_string(track + AT_ISRC, ISRC_SIZE, text);
    uint64_t offset = get_number(track, 8);
    for (size_t i = 0; i < track[TRACK_SIZE - 1]; i++) {
        const uint8_t *index = track + TRACK_SIZE + i * INDEX_SIZE;
        uint64_t frame = offset + get_number(index, 8);
        rfa_album_add_index(album, index[AT_NUMBER], frame < offset ? UINT64_MAX : frame);
    }
}

/* Returns 0 if the block is too short for what it states. Its last track is the lead-out. */
static int read_body(rfa_album *album, const uint8_t *body, size_t size, char *text)
{
    if (size < HEAD_SIZE) {
        return 0;
    }
    album->fields[RFA_FIELD_BARCODE] = take_string(body, CATALOG_SIZE, &text);
    size_t at = HEAD_SIZE;
    for (unsigned i = 1; i < body[HEAD_SIZE - 1]; i++) {
        const uint8_t *track = body + at;
        if (size - at < TRACK_SIZE) {
            return 0;
        }
        at += TRACK_SIZE + (size_t)track[TRACK_SIZE - 1] * INDEX_SIZE;
        if (at > size) {
            return 0;
        }
        if (!(track[AT_FLAGS] & NOT_AUDIO)) {
            read_track(album, track, &text);
        }
    }
    rfa_album_end_track(album);
    return 1;
}

void rfa_cue_block_read(rfa_album *album, const uint8_t *blocks, size_t size, char *text)
{
    for (size_t at = 0; at + BLOCK_HEADER_SIZE <= size;) {
        size_t length = (size_t)get_number(blocks + at + 1, 3);
        int is_cue_sheet = (blocks[at] & 0x7F) == CUESHEET_TYPE;
        at += BLOCK_HEADER_SIZE;
        if (is_cue_sheet) {
            if (length > size - at || !read_body(album, blocks + at, length, text)) {
                rfa_album_refuse(album, 0, "the CUESHEET block is cut short");
            }
            return;
        }
        at += length;
    }
}
