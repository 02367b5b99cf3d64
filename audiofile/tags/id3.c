#include "audiofile/tags/id3.h"

#include "audiofile/tags/picture.h"

#include <stdlib.h>

enum {
    TAG_UNSYNCHRONISED = 0x80,
    TAG_EXTENDED = 0x40,
    TAG_FOOTER = 0x10,
    V3_PACKED = 0xC0, /* compressed or encrypted */
    V3_GROUP = 0x20,
    V4_GROUP = 0x40,
    V4_PACKED = 0x0C,
    V4_UNSYNCHRONISED = 0x02,
    V4_LENGTH = 0x01,
    ENCODING_UTF8 = 3
};

typedef struct frame {
    char id[5];
    const uint8_t *data;
    size_t size;
    charset set;
} frame;

/* Sizes have seven bits a byte. */
static bool is_syncsafe(const uint8_t *bytes)
{
    return (load_be(bytes, 4) & 0x80808080U) == 0;
}

static uint32_t load_syncsafe(const uint8_t *b)
{
    return (uint32_t)b[0] << 21 | (uint32_t)b[1] << 14 | (uint32_t)b[2] << 7 | b[3];
}

static void patch_syncsafe(buffer *out, size_t offset, size_t value)
{
    for (size_t i = 0; i < 4; i++) {
        buffer_patch(out, offset + i, value >> (21 - 7 * i) & 0x7F, 1, true);
    }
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

/* Undoes unsynchronisation, which puts a zero after each 0xFF. */
static bool resynchronise(metadata *meta, buffer *copy, const uint8_t **bytes, size_t *size)
{
    copy->size = 0;
    if (!buffer_reserve(copy, *size)) {
        meta->out_of_memory = true;
        return false;
    }
    for (size_t i = 0; i < *size; i++) {
        if (i == 0 || (*bytes)[i] != 0 || (*bytes)[i - 1] != 0xFF) {
            copy->data[copy->size++] = (*bytes)[i];
        }
    }
    *bytes = copy->data;
    *size = copy->size;
    return true;
}

static void advance(frame *f, size_t count)
{
    count = (size_t)smaller(count, f->size);
    f->data += count;
    f->size -= count;
}

static const char *take_string(frame *f, buffer *text, size_t limit, charset set)
{
    advance(f, text_append(text, f->data, (size_t)smaller(f->size, limit), set));
    return buffer_text(text);
}

static void read_picture(metadata *meta, frame *f)
{
    buffer mime = {0};
    buffer description = {0};
    rfa_picture picture = RFA_INIT(rfa_picture);
    if (strcmp(f->id, "PIC") == 0) {
        picture.mime_type = starts_with(f->data, f->size, "PNG") ? "image/png" : "image/jpeg";
        advance(f, 3);
    } else {
        picture.mime_type = take_string(f, &mime, 256, CHARSET_BYTES);
    }
    picture.type = f->size > 0 ? f->data[0] : 0;
    advance(f, 1);
    picture.description = take_string(f, &description, 16 * KIB, f->set);
    picture.data = f->data;
    picture.size = f->size;
    if (!picture.mime_type || !picture.description) {
        meta->out_of_memory = true;
    } else if (picture.size > 0) {
        picture_describe(&picture); /* ID3 has no dimensions, and its MIME types are often off */
        metadata_add_picture(meta, &picture);
    }
    buffer_free(&mime);
    buffer_free(&description);
}

/* A genre may be given as its number in ID3v1, as 17 or (17). */
static void read_genre(metadata *meta, frame *f)
{
    static const char *const names[] = {"Blues",
                                        "Classic Rock",
                                        "Country",
                                        "Dance",
                                        "Disco",
                                        "Funk",
                                        "Grunge",
                                        "Hip-Hop",
                                        "Jazz",
                                        "Metal",
                                        "New Age",
                                        "Oldies",
                                        "Other",
                                        "Pop",
                                        "R&B",
                                        "Rap",
                                        "Reggae",
                                        "Rock",
                                        "Techno",
                                        "Industrial",
                                        "Alternative",
                                        "Ska",
                                        "Death Metal",
                                        "Pranks",
                                        "Soundtrack",
                                        "Euro-Techno",
                                        "Ambient",
                                        "Trip-Hop",
                                        "Vocal",
                                        "Jazz+Funk",
                                        "Fusion",
                                        "Trance",
                                        "Classical",
                                        "Instrumental",
                                        "Acid",
                                        "House",
                                        "Game",
                                        "Sound Clip",
                                        "Gospel",
                                        "Noise",
                                        "Alternative Rock",
                                        "Bass",
                                        "Soul",
                                        "Punk",
                                        "Space",
                                        "Meditative",
                                        "Instrumental Pop",
                                        "Instrumental Rock",
                                        "Ethnic",
                                        "Gothic",
                                        "Darkwave",
                                        "Techno-Industrial",
                                        "Electronic",
                                        "Pop-Folk",
                                        "Eurodance",
                                        "Dream",
                                        "Southern Rock",
                                        "Comedy",
                                        "Cult",
                                        "Gangsta",
                                        "Top 40",
                                        "Christian Rap",
                                        "Pop/Funk",
                                        "Jungle",
                                        "Native American",
                                        "Cabaret",
                                        "New Wave",
                                        "Psychedelic",
                                        "Rave",
                                        "Showtunes",
                                        "Trailer",
                                        "Lo-Fi",
                                        "Tribal",
                                        "Acid Punk",
                                        "Acid Jazz",
                                        "Polka",
                                        "Retro",
                                        "Musical",
                                        "Rock & Roll",
                                        "Hard Rock"};
    buffer text = {0};
    size_t used = text_append(&text, f->data, (size_t)smaller(f->size, 16), f->set);
    const char *value = buffer_text(&text);
    if (value) {
        bool bracketed = *value == '(';
        char *end;
        unsigned long number = strtoul(value + bracketed, &end, 10);
        if (end > value + bracketed && strcmp(end, bracketed ? ")" : "") == 0 &&
            number < LENGTH(names)) {
            metadata_add_tag(meta, "GENRE", names[number]);
            advance(f, used);
        }
    }
    meta->out_of_memory |= text.failed;
    buffer_free(&text);
}

/* Version 2.4 parts several values with NULs. */
static void read_values(metadata *meta, const char *key, frame *f)
{
    while (f->size > 0 && !meta->over_limit) {
        advance(f, metadata_add_text(meta, key, f->data, f->size, f->set));
        while (f->set == CHARSET_BYTES && f->size > 0 && f->data[0] == 0) {
            advance(f, 1);
        }
    }
}

static void read_frame(metadata *meta, frame *f)
{
    static const charset sets[] = {CHARSET_BYTES, CHARSET_UTF16_LE, CHARSET_UTF16_BE,
                                   CHARSET_BYTES};
    if (f->size == 0 || f->data[0] >= LENGTH(sets)) {
        return;
    }
    f->set = sets[f->data[0]];
    advance(f, 1);
    const char *key = tag_translate(f->id, f->id[3] ? SCHEME_ID3 : SCHEME_ID3_2, SCHEME_VORBIS);
    buffer description = {0};
    if (strcmp(f->id, "APIC") == 0 || strcmp(f->id, "PIC") == 0) {
        read_picture(meta, f);
    } else if (strncmp(f->id, "TXX", 3) == 0) {
        advance(f, metadata_read_key(&description, f->data, f->size, f->set));
        read_values(meta, buffer_text(&description), f);
    } else if (f->id[0] == 'T') {
        if (key && strcmp(key, "GENRE") == 0) {
            read_genre(meta, f);
        }
        read_values(meta, key ? key : f->id, f);
    } else if (key) {
        advance(f, 3); /* the language of a comment or of lyrics */
        advance(f, metadata_read_key(&description, f->data, f->size, f->set));
        /* iTunes keeps its own numbers in comments. */
        bool is_itunes = starts_with(description.data, description.size, "ITUN");
        read_values(meta, is_itunes ? buffer_text(&description) : key, f);
    }
    meta->out_of_memory |= description.failed;
    buffer_free(&description);
}

/* Strips what a frame's flags put before its body. False if the body cannot be read. */
static bool unwrap(metadata *meta, frame *f, int version, unsigned flags, buffer *copy)
{
    if (version == 3) {
        advance(f, flags & V3_GROUP ? 1 : 0);
        return !(flags & V3_PACKED);
    }
    advance(f, (flags & V4_GROUP ? 1 : 0) + (flags & V4_LENGTH ? 4 : 0));
    return !(flags & V4_PACKED) &&
           (!(flags & V4_UNSYNCHRONISED) || resynchronise(meta, copy, &f->data, &f->size));
}

static void read_frames(metadata *meta, frame rest, int version, unsigned common_flags)
{
    size_t id_size = version == 2 ? 3 : 4;
    size_t header_size = version == 2 ? 6 : 10;
    buffer copy = {0};
    while (rest.size >= header_size && !meta->over_limit) {
        frame f = {.data = rest.data + header_size};
        memcpy(f.id, rest.data, id_size);
        const uint8_t *size = rest.data + id_size;
        /* Some writers of version 2.4 use plain sizes. */
        f.size = version == 4 && is_syncsafe(size) ? load_syncsafe(size) : load_be(size, id_size);
        if (strspn(f.id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != id_size ||
            f.size > rest.size - header_size) {
            break;
        }
        unsigned flags = version == 2 ? 0 : rest.data[9] | common_flags;
        advance(&rest, header_size + f.size);
        if (unwrap(meta, &f, version, flags, &copy)) {
            read_frame(meta, &f);
        }
    }
    buffer_free(&copy);
}

void id3_read(metadata *meta, const uint8_t *bytes, size_t size)
{
    if (id3_size(bytes, size) == 0) {
        return;
    }
    int version = bytes[3];
    bool unsynchronised = bytes[5] & TAG_UNSYNCHRONISED;
    frame rest = {.data = bytes + ID3_HEADER_SIZE,
                  .size = (size_t)smaller(load_syncsafe(bytes + 6), size - ID3_HEADER_SIZE)};
    buffer copy = {0};
    if (!unsynchronised || version == 4 || resynchronise(meta, &copy, &rest.data, &rest.size)) {
        if ((bytes[5] & TAG_EXTENDED) && rest.size >= 4) {
            advance(&rest, version == 4 ? load_syncsafe(rest.data) : load_be(rest.data, 4));
            advance(&rest, version == 4 ? 0 : 4);
        }
        read_frames(meta, rest, version, unsynchronised && version == 4 ? V4_UNSYNCHRONISED : 0);
    }
    buffer_free(&copy);
}

static size_t begin_frame(buffer *out, const char *id)
{
    size_t start = out->size;
    buffer_append_text(out, id);
    buffer_append_zeros(out, 6);
    buffer_append_be(out, ENCODING_UTF8, 1);
    return start;
}

static void end_frame(buffer *out, size_t start)
{
    patch_syncsafe(out, start + 4, out->size - start - ID3_HEADER_SIZE);
}

static void append_string(buffer *out, const char *text)
{
    buffer_append(out, text, strlen(text) + 1);
}

/* One frame for count tags of one key. */
static void write_tags(buffer *out, const rfa_tag *const *tags, size_t count)
{
    const char *id = tag_translate(tags[0]->key, SCHEME_VORBIS, SCHEME_ID3);
    if (id && id[0] != 'T' && count > 1) {
        id = NULL; /* a comment frame holds one value */
    }
    size_t start = begin_frame(out, id ? id : "TXXX");
    if (!id || id[0] != 'T') {
        append_string(out, id ? "XXX" : tags[0]->key); /* XXX: no known language */
    }
    for (size_t i = 0; i < count; i++) {
        buffer_append_zeros(out, i > 0);
        buffer_append_text(out, tags[i]->value);
    }
    end_frame(out, start);
}

void id3_write(buffer *out, const metadata *meta)
{
    size_t start = out->size;
    buffer_append(out, "ID3\4\0\0\0\0\0\0", ID3_HEADER_SIZE);
    const rfa_tag **sorted = tags_by_key(meta->tags, meta->tag_count);
    out->failed |= !sorted;
    for (size_t i = 0, count; sorted && i < meta->tag_count; i += count) {
        count = tags_with_same_key(sorted + i, meta->tag_count - i);
        write_tags(out, sorted + i, count);
    }
    free(sorted);
    for (size_t i = 0; i < meta->picture_count; i++) {
        const rfa_picture *picture = &meta->pictures[i];
        size_t frame_start = begin_frame(out, "APIC");
        append_string(out, picture->mime_type);
        buffer_append_be(out, picture->type, 1);
        append_string(out, picture->description);
        buffer_append(out, picture->data, picture->size);
        end_frame(out, frame_start);
    }
    patch_syncsafe(out, start + 6, out->size - start - ID3_HEADER_SIZE);
}
