#include "audiofile/tags/trailer.h"

#include "audiofile/tags/ape.h"
#include "audiofile/tags/id3.h"

#include <stdio.h>

#define LYRICS3_END_SIZE 15 /* six digits and "LYRICS200" */
#define MAX_TRAILERS 16

/* A field is padded with NULs or spaces. */
static void add_field(metadata *meta, const char *key, const uint8_t *field, size_t size)
{
    size = strnlen((const char *)field, size);
    while (size > 0 && field[size - 1] == ' ') {
        size--;
    }
    metadata_add_text(meta, key, field, size, CHARSET_LATIN1);
}

static void read_id3v1(metadata *meta, const uint8_t *tag, size_t size)
{
    (void)size;
    add_field(meta, "TITLE", tag + 3, 30);
    add_field(meta, "ARTIST", tag + 33, 30);
    add_field(meta, "ALBUM", tag + 63, 30);
    add_field(meta, "DATE", tag + 93, 4);
    add_field(meta, "COMMENT", tag + 97, 30);
    if (tag[125] == 0 && tag[126] != 0) { /* version 1.1 */
        char number[4];
        snprintf(number, sizeof number, "%u", tag[126]);
        metadata_add_tag(meta, "TRACKNUMBER", number);
    }
    if (tag_genre(tag[127])) {
        metadata_add_tag(meta, "GENRE", tag_genre(tag[127]));
    }
}

/* Decimal digits, or UINT32_MAX. */
static uint32_t load_digits(const uint8_t *digits, size_t count)
{
    uint64_t value = UINT32_MAX;
    parse_decimal(digits, count, &value);
    return (uint32_t)value;
}

/* "LYRICSBEGIN", and fields of three letters, five digits and that many bytes. */
static void read_lyrics3(metadata *meta, const uint8_t *tag, size_t size)
{
    static const char *const keys[][2] = {
        {"LYR", "LYRICS"}, {"INF", "COMMENT"}, {"AUT", "LYRICIST"}, {"EAL", "ALBUM"},
        {"EAR", "ARTIST"}, {"ETT", "TITLE"},   {"IND", ""}};
    size -= LYRICS3_END_SIZE;
    for (size_t at = strlen("LYRICSBEGIN"), length; at + 8 <= size; at += 8 + length) {
        size_t i = 0;
        while (i < LENGTH(keys) && !starts_with(tag + at, 3, keys[i][0])) {
            i++;
        }
        length = load_digits(tag + at + 3, 5);
        if (length > size - at - 8 || i == LENGTH(keys)) {
            metadata_leave_out(meta, "a part of the Lyrics3 tag");
            length = (size_t)smaller(length, size - at - 8);
        } else {
            metadata_add_text(meta, keys[i][1], tag + at + 8, length, CHARSET_LATIN1);
        }
    }
}

typedef struct trailer {
    uint64_t size;
    const char *name;
    const char *magic; /* what it starts with */
    void (*read)(metadata *meta, const uint8_t *tag, size_t size);
} trailer;

/* The tag that the last bytes claim to end. */
static trailer recognise(view last)
{
    const uint8_t *end = last.data + last.size;
    if (last.size >= APE_FOOTER_SIZE && ape_size(end - APE_FOOTER_SIZE) > 0) {
        return (trailer){ape_size(end - APE_FOOTER_SIZE), "APE", "", ape_read};
    }
    if (last.size >= ID3_HEADER_SIZE && starts_with(end - ID3_HEADER_SIZE, 4, "3DI\4")) {
        uint8_t header[ID3_HEADER_SIZE] = {'I', 'D', '3'};
        memcpy(header + 3, end - ID3_HEADER_SIZE + 3, ID3_HEADER_SIZE - 3);
        return (trailer){id3_size(header, sizeof header), "ID3v2", "ID3", id3_read};
    }
    if (last.size >= LYRICS3_END_SIZE && starts_with(end - 9, 9, "LYRICS200")) {
        uint64_t size = load_digits(end - LYRICS3_END_SIZE, 6);
        return (trailer){size + LYRICS3_END_SIZE, "Lyrics3", "LYRICSBEGIN", read_lyrics3};
    }
    return (trailer){ID3V1_SIZE, "ID3v1", "TAG", read_id3v1};
}

static void read_trailer(metadata *meta, trailer found, view tag)
{
    metadata own = {.over_limit = tag.size < found.size};
    if (!own.over_limit) {
        found.read(&own, tag.data, tag.size);
    }
    metadata_fill(meta, &own, found.name);
}

/* ID3v1 often repeats a fuller tag, cut short, and so comes last. */
static uint64_t read_trailers(metadata *meta, input *in, uint64_t first, uint64_t end)
{
    metadata last_resort = {0};
    for (int count = 0; count < MAX_TRAILERS && end > first; count++) {
        size_t size = (size_t)smaller(end - first, APE_FOOTER_SIZE);
        view last = input_view(in, end - size, size);
        trailer found = last.size == size ? recognise(last) : (trailer){0};
        if (found.size == 0 || found.size > end - first) {
            break;
        }
        view start = input_view(in, end - found.size, strlen(found.magic));
        if (*found.magic && !starts_with(start.data, start.size, found.magic)) {
            break;
        }
        end -= found.size;
        if (meta) {
            size = (size_t)smaller(found.size, INPUT_VIEW_LIMIT);
            read_trailer(found.read == read_id3v1 ? &last_resort : meta, found,
                         input_view(in, end, size));
        }
    }
    if (meta) {
        metadata_fill(meta, &last_resort, "ID3v1");
    }
    return end;
}

size_t trailer_read(metadata *meta, const uint8_t *bytes, size_t size)
{
    report log = {0};
    input in = input_from_memory(&(buffer){.data = (uint8_t *)bytes, .size = size}, &log);
    return size - (size_t)read_trailers(meta, &in, 0, size);
}

uint64_t trailer_read_input(metadata *meta, input *in, uint64_t first)
{
    return read_trailers(meta, in, first, in->size);
}
