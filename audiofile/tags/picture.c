#include "audiofile/tags/picture.h"

#include "audiofile/bytes.h"

static void measure_png(rfa_picture *picture, const uint8_t *data)
{
    /* By colour type: grey, -, RGB, palette, grey and alpha, -, RGBA. */
    static const uint32_t components[8] = {1, 0, 3, 3, 2, 0, 4, 0};
    bool has_palette = data[25] == 3;
    picture->width = load_be(data + 16, 4);
    picture->height = load_be(data + 20, 4);
    picture->depth = (has_palette ? 8 : data[24]) * components[data[25] % 8];
}

/* Segments are a marker and a length. Markers C0 to CF start a frame, but for C4, C8 and CC. */
static void measure_jpeg(rfa_picture *picture, const uint8_t *data)
{
    for (size_t at = 2; at + 10 <= picture->size && data[at] == 0xFF;) {
        uint8_t marker = data[at + 1];
        if (marker >> 4 == 0xC && (marker == 0xC0 || marker % 4 != 0)) {
            picture->height = load_be(data + at + 5, 2);
            picture->width = load_be(data + at + 7, 2);
            picture->depth = (uint32_t)data[at + 4] * data[at + 9];
            return;
        }
        at += marker == 0xFF ? 1 : 2 + load_be(data + at + 2, 2);
    }
}

static void measure_gif(rfa_picture *picture, const uint8_t *data)
{
    picture->width = (uint32_t)load_number(data + 6, 2, false);
    picture->height = (uint32_t)load_number(data + 8, 2, false);
    picture->depth = 24;
    picture->colors = 2U << (data[10] & 7);
}

bool picture_describe(rfa_picture *picture)
{
    static const struct {
        size_t offset;
        const char *magic, *mime_type;
        size_t header_size;
        void (*measure)(rfa_picture *picture, const uint8_t *data);
    } kinds[] = {{0, "\x89PNG\r\n", "image/png", 26, measure_png},
                 {0, "\xFF\xD8\xFF", "image/jpeg", 4, measure_jpeg},
                 {0, "GIF8", "image/gif", 11, measure_gif},
                 {8, "WEBP", "image/webp", 12, NULL},
                 {4, "ftypavif", "image/avif", 12, NULL},
                 {0, "II*", "image/tiff", 8, NULL},
                 {0, "BM", "image/bmp", 26, NULL}};
    const uint8_t *data = picture->data;
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        if (picture->size >= kinds[i].offset + strlen(kinds[i].magic) &&
            starts_with(data + kinds[i].offset, picture->size - kinds[i].offset, kinds[i].magic)) {
            picture->mime_type = kinds[i].mime_type;
            if (kinds[i].measure && picture->size >= kinds[i].header_size) {
                kinds[i].measure(picture, data);
            }
            return true;
        }
    }
    return false;
}
