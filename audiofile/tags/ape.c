#include "audiofile/tags/ape.h"

#include "audiofile/tags/picture.h"

#include <strings.h>

#define HAS_HEADER 0x80000000U
#define IS_HEADER 0x20000000U
#define COVER "COVER ART ("

static uint32_t load_field(const uint8_t *bytes)
{
    return (uint32_t)load_number(bytes, 4, false);
}

/* A footer is "APETAGEX", the version, the size without the header, the count and the flags. */
static size_t header_size(const uint8_t *footer)
{
    return load_field(footer + 8) >= 2000 && (load_field(footer + 20) & HAS_HEADER)
               ? APE_FOOTER_SIZE
               : 0;
}

uint64_t ape_size(const uint8_t footer[APE_FOOTER_SIZE])
{
    if (!starts_with(footer, APE_FOOTER_SIZE, "APETAGEX") ||
        load_field(footer + 12) < APE_FOOTER_SIZE || (load_field(footer + 20) & IS_HEADER)) {
        return 0;
    }
    return (uint64_t)load_field(footer + 12) + header_size(footer);
}

static uint32_t cover_type(const char *kind)
{
    /* In the order of ID3's picture types. */
    static const char *const kinds[] = {"other)",
                                        "png icon)",
                                        "icon)",
                                        "front)",
                                        "back)",
                                        "leaflet)",
                                        "media)",
                                        "lead artist)",
                                        "artist)",
                                        "conductor)",
                                        "band)",
                                        "composer)",
                                        "lyricist)",
                                        "recording location)",
                                        "during recording)",
                                        "during performance)",
                                        "video capture)",
                                        "fish)",
                                        "illustration)",
                                        "band logotype)",
                                        "publisher logotype)"};
    for (uint32_t i = 0; i < LENGTH(kinds); i++) {
        if (strcasecmp(kinds[i], kind) == 0) {
            return i;
        }
    }
    return 0;
}

/* A file name and a NUL, which some taggers leave out, and then the image. */
static void add_cover(metadata *meta, const char *kind, const uint8_t *value, size_t size)
{
    buffer name = {0};
    rfa_picture picture = {
        .type = cover_type(kind), .mime_type = "image/", .data = value, .size = size};
    const uint8_t *end = memchr(value, 0, size);
    rfa_picture named = picture;
    named.data = end ? end + 1 : value;
    named.size = end ? size - (size_t)(end + 1 - value) : size;
    if (picture_describe(&named) || !picture_describe(&picture)) {
        picture = named;
        text_convert(&name, value, size - named.size, CHARSET_BYTES, &meta->doubts);
    }
    picture.description = buffer_text(&name);
    if (picture.description && picture.size > 0) {
        metadata_add_picture(meta, &picture);
    }
    meta->out_of_memory |= name.failed;
    buffer_free(&name);
}

void ape_add_item(metadata *meta, const char *name, const uint8_t *value, size_t size,
                  bool is_binary)
{
    buffer own = {0};
    metadata_read_key(&own, (const uint8_t *)name, strlen(name), CHARSET_BYTES);
    const char *key = tag_translate(name, SCHEME_APE, SCHEME_VORBIS);
    key = key ? key : buffer_text(&own);
    if (!key) {
        meta->out_of_memory = true;
    } else if (!is_binary) {
        for (size_t at = 0; at < size && (at == 0 || !meta->over_limit);) {
            at +=
                value[at] ? metadata_add_text(meta, key, value + at, size - at, CHARSET_BYTES) : 1;
        }
    } else if (strncmp(key, COVER, strlen(COVER)) == 0 && size > 0) {
        add_cover(meta, key + strlen(COVER), value, size);
    } else {
        metadata_leave_out(meta, "APE item %s", strlen(key) <= 64 ? key : "with a long name");
    }
    buffer_free(&own);
}

/* An item is its value's size, its flags, a name that ends in a NUL, and the value. */
void ape_read(metadata *meta, const uint8_t *bytes, size_t size)
{
    const uint8_t *footer = bytes + size - APE_FOOTER_SIZE;
    const uint8_t *item = bytes + header_size(footer);
    for (uint32_t count = load_field(footer + 16); count > 0; count--) {
        size_t left = (size_t)(footer - item);
        const uint8_t *end = left > 8 ? memchr(item + 8, 0, left - 8) : NULL;
        if (!end || end == item + 8 || load_field(item) >= (size_t)(footer - end)) {
            metadata_leave_out(meta, "a damaged part of the APE tag");
            return;
        }
        bool is_binary = (load_field(item + 4) >> 1 & 3) == 1;
        ape_add_item(meta, (const char *)item + 8, end + 1, load_field(item), is_binary);
        item = end + 1 + load_field(item);
    }
}
