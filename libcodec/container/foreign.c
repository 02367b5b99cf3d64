#include "container/foreign.h"

#include "base/bytes.h"

#include <string.h>

enum {
    ID3V1_SIZE = 128,
    ID3V2_EDGE = 10, /* its header, and its footer if it has one */
    ID3V2_HAS_FOOTER = 0x10,
    APE_EDGE = 32,
    APE_AT_SIZE = 12, /* of the items and the footer */
    APE_AT_FLAGS = 20,
    APE_IS_HEADER = 1 << 29,
    APE_ITEM_AT_KEY = 8,
    LONGEST_START = APE_ITEM_AT_KEY + 256 /* an item up to the zero after its key */
};

static int starts_with(const rfa_window *window, const char *mark, size_t least_size)
{
    return window->size >= least_size && memcmp(window->bytes, mark, strlen(mark)) == 0;
}

/* 0 if the window starts with no such tag. The header states its size in 7 bits a byte. */
static uint64_t id3v2_size(const rfa_window *window)
{
    const uint8_t *header = window->bytes;
    if (!starts_with(window, "ID3", ID3V2_EDGE) || header[3] == 0xFF || header[4] == 0xFF ||
        (header[6] | header[7] | header[8] | header[9]) & 0x80) {
        return 0;
    }
    uint64_t size = 0;
    for (size_t i = 6; i < ID3V2_EDGE; i++) {
        size = size << 7 | header[i];
    }
    return size + (header[3] >= 4 && header[5] & ID3V2_HAS_FOOTER ? 2 * ID3V2_EDGE : ID3V2_EDGE);
}

/* An item is its value's size, three bits of flags in 4 bytes, a key of 2 or more printable ASCII
 * characters, a zero and the value. */
static uint64_t ape_item_size(const rfa_window *window)
{
    const uint8_t *item = window->bytes;
    size_t end = APE_ITEM_AT_KEY;
    while (end < window->size && end < LONGEST_START - 1 && item[end] >= ' ' && item[end] <= '~') {
        end++;
    }
    int is_item = end >= APE_ITEM_AT_KEY + 2 && end < window->size && item[end] == 0 &&
                  rfa_get_field32(item + 4) < 8;
    return is_item ? end + 1 + (uint64_t)rfa_get_field32(item) : 0;
}

static rfa_status finish_tag(rfa_foreign *foreign, rfa_window *window, const rfa_feed *feed)
{
    rfa_status status = rfa_window_skip(window, feed, &foreign->left);
    if (status == RFA_OK) {
        foreign->skipped |= foreign->passing;
        foreign->passing = 0;
    }
    return status;
}

rfa_status rfa_foreign_pass_front(rfa_foreign *foreign, rfa_window *window, const rfa_feed *feed)
{
    do {
        rfa_status status = finish_tag(foreign, window, feed);
        if (status != RFA_OK) {
            return status;
        }
        window->origin += window->offset;
        window->offset = 0;
        status = rfa_window_fill(window, feed, ID3V2_EDGE);
        if (status != RFA_OK) {
            int may_be_tag = window->size > 0 && window->bytes[0] == 'I';
            return status == RFA_ERROR_TRUNCATED && !may_be_tag ? RFA_OK : status;
        }
        foreign->left = id3v2_size(window);
        foreign->passing = foreign->left > 0 ? RFA_SKIPPED_ID3V2_IN_FRONT : 0;
    } while (foreign->left > 0);
    return RFA_OK;
}

static void begin_tag(rfa_foreign *foreign, const rfa_window *window)
{
    if (starts_with(window, "APETAGEX", APE_EDGE)) {
        int is_header = (rfa_get_field32(window->bytes + APE_AT_FLAGS) & APE_IS_HEADER) != 0;
        foreign->left = is_header ? rfa_get_field32(window->bytes + APE_AT_SIZE) : 0;
        foreign->left += APE_EDGE;
        foreign->passing = RFA_SKIPPED_APE;
        foreign->in_items = 0;
    } else if (!foreign->in_items && starts_with(window, "TAG", ID3V1_SIZE)) {
        foreign->left = ID3V1_SIZE;
        foreign->passing = RFA_SKIPPED_ID3V1;
    } else if (!foreign->in_items && id3v2_size(window) > 0) {
        foreign->left = id3v2_size(window);
        foreign->passing = RFA_SKIPPED_ID3V2_BEHIND;
    } else {
        foreign->left = ape_item_size(window);
        foreign->in_items = 1;
        foreign->skipped |= foreign->left == 0 ? RFA_SKIPPED_BYTES : 0;
    }
}

rfa_status rfa_foreign_pass_behind(rfa_foreign *foreign, rfa_window *window, const rfa_feed *feed)
{
    while (!(foreign->skipped & RFA_SKIPPED_BYTES)) {
        rfa_status status = finish_tag(foreign, window, feed);
        if (status == RFA_OK) {
            status = rfa_window_fill(window, feed, LONGEST_START);
        }
        if (status != RFA_OK && (status != RFA_ERROR_TRUNCATED || !feed->last)) {
            return status == RFA_ERROR_TRUNCATED ? RFA_OK : status;
        }
        if (foreign->left > 0 || window->size == 0) {
            foreign->skipped |= foreign->left > 0 || foreign->in_items ? RFA_SKIPPED_BYTES : 0;
            break;
        }
        begin_tag(foreign, window);
    }
    return RFA_OK;
}
