#include "audiofile/decoders/ogg.h"

/* A page is a header, a table of segment sizes and the segments (RFC 3533). */
enum {
    FLAGS_AT = 5,
    SERIAL_AT = 14,
    NUMBER_AT = 18,
    CRC_AT = 22,
    SEGMENTS_AT = 26,
    HEADER_SIZE = 27,
    FIRST_PAGE = 2,
    LAST_PAGE = 4,
    MAX_STREAMS = 256,
    MAPPING_SIZE = 9 /* 0x7F, "FLAC", a version and a count of headers, before "fLaC" */
};

#define CRC_POLYNOMIAL 0x04C11DB7U

static void make_crc_table(uint32_t *table)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte << 24;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc << 1 ^ (crc >> 31 ? CRC_POLYNOMIAL : 0);
        }
        table[byte] = crc;
    }
}

static uint32_t field(const ogg_reader *ogg, size_t offset)
{
    return (uint32_t)load_number(ogg->page.data + offset, 4, false);
}

static bool crc_holds(ogg_reader *ogg)
{
    uint32_t stated = field(ogg, CRC_AT);
    uint32_t crc = 0;
    memset(ogg->page.data + CRC_AT, 0, 4);
    for (size_t i = 0; i < ogg->page.size; i++) {
        crc = crc << 8 ^ ogg->crc_table[crc >> 24 ^ ogg->page.data[i]];
    }
    return crc == stated;
}

static view page_body(const ogg_reader *ogg)
{
    size_t start = HEADER_SIZE + ogg->page.data[SEGMENTS_AT];
    return (view){ogg->page.data + start, ogg->page.size - start};
}

/* The flags of the page that comes next, or -1 if none does. */
static int next_flags(input *in)
{
    view header = input_view(in, in->position, FLAGS_AT + 1);
    return header.size > FLAGS_AT && starts_with(header.data, header.size, "OggS")
               ? header.data[FLAGS_AT]
               : -1;
}

bool ogg_page_follows(input *in)
{
    return next_flags(in) >= 0;
}

static bool read_more(ogg_reader *ogg, input *in, size_t size)
{
    if (!buffer_reserve(&ogg->page, size)) {
        return FAIL_MEMORY(in->log);
    }
    size_t got = input_read_fully(in, ogg->page.data + ogg->page.size, size);
    ogg->page.size += got;
    return got == size;
}

static bool read_page(ogg_reader *ogg, input *in)
{
    ogg->page.size = 0;
    bool whole = read_more(ogg, in, HEADER_SIZE) && read_more(ogg, in, ogg->page.data[SEGMENTS_AT]);
    size_t size = 0;
    for (size_t i = HEADER_SIZE; whole && i < ogg->page.size; i++) {
        size += ogg->page.data[i];
    }
    if (!whole || !read_more(ogg, in, size)) {
        ogg->fault = "it is cut short";
    } else if (!crc_holds(ogg)) {
        ogg->fault = "a page fails its CRC";
    }
    return !ogg->fault;
}

/* NULL for a skeleton, which only describes the other streams. */
static const char *stream_name(view first, bool *is_lossy)
{
    static const char *const lossy[][2] = {
        {"\1vorbis", "Ogg Vorbis"}, {"OpusHead", "Ogg Opus"}, {"Speex", "Ogg Speex"}};
    for (size_t i = 0; i < LENGTH(lossy); i++) {
        if (starts_with(first.data, first.size, lossy[i][0])) {
            *is_lossy = true;
            return lossy[i][1];
        }
    }
    return starts_with(first.data, first.size, "fishead") ? NULL : "video or other data";
}

static void append_body(ogg_reader *ogg, size_t skipped, buffer *bytes)
{
    view body = page_body(ogg);
    buffer_append(bytes, body.data + skipped, body.size - skipped);
    ogg->next_page = field(ogg, NUMBER_AT) + 1;
    ogg->has_last_page = ogg->page.data[FLAGS_AT] & LAST_PAGE;
}

static bool refuse_link(const importer *self, const char *lossy)
{
    if (self->frames > 0) {
        return REFUSE(self->log, "the Ogg chain goes on at %s with %s, which would be lost",
                      import_position(self, self->frames).text, lossy ? lossy : "another codec");
    }
    return lossy ? refuse_lossy(self->log, lossy)
                 : REFUSE_KIND(self->log, "this Ogg file holds no FLAC stream");
}

/* A link starts with the first pages of all its streams. */
static bool read_first_pages(ogg_reader *ogg, const importer *self, buffer *bytes)
{
    input *in = self->from->in;
    const char *other = NULL;
    const char *lossy = NULL;
    for (int flags; (flags = next_flags(in)) >= 0 && flags & FIRST_PAGE;) {
        if (!read_page(ogg, in)) {
            return refuse_damage(self, ogg->fault);
        }
        view body = page_body(ogg);
        if (body.size < MAPPING_SIZE || !starts_with(body.data, body.size, "\177FLAC\1")) {
            bool is_lossy = false;
            buffer_append(&ogg->others, ogg->page.data + SERIAL_AT, 4);
            const char *name = stream_name(body, &is_lossy);
            other = name ? name : other;
            lossy = is_lossy ? name : lossy;
        } else if (ogg->in_link) {
            return REFUSE(self->log, "the Ogg file has two FLAC streams side by side, and one "
                                     "would be lost; split it first");
        } else {
            ogg->in_link = true;
            ogg->serial = field(ogg, SERIAL_AT);
            append_body(ogg, MAPPING_SIZE, bytes);
        }
    }
    if (ogg->in_link && other) {
        report_loss(self->log, "another stream in the file (%s) is not kept", other);
    }
    return ogg->in_link || refuse_link(self, lossy);
}

bool ogg_begin_link(ogg_reader *ogg, const importer *self, buffer *bytes)
{
    make_crc_table(ogg->crc_table);
    ogg->in_link = false;
    ogg->others.size = 0;
    int flags = next_flags(self->from->in);
    return flags >= 0 && flags & FIRST_PAGE ? read_first_pages(ogg, self, bytes)
                                            : refuse_damage(self, "the first page is missing");
}

static bool is_other_stream(const ogg_reader *ogg)
{
    for (size_t at = 0; at < smaller(ogg->others.size, 4 * MAX_STREAMS); at += 4) {
        if (memcmp(ogg->others.data + at, ogg->page.data + SERIAL_AT, 4) == 0) {
            return true;
        }
    }
    return false;
}

bool ogg_read_page(ogg_reader *ogg, const importer *self, buffer *bytes)
{
    input *in = self->from->in;
    for (int flags; !ogg->fault && (flags = next_flags(in)) >= 0 && !(flags & FIRST_PAGE) &&
                    read_page(ogg, in);) {
        if (field(ogg, SERIAL_AT) != ogg->serial) {
            ogg->fault = is_other_stream(ogg) ? NULL : "a stream has lost its first page";
        } else if (field(ogg, NUMBER_AT) != ogg->next_page) {
            ogg->fault = "a page is missing, repeated or out of order";
        } else {
            append_body(ogg, 0, bytes);
            return true;
        }
    }
    return false;
}

void ogg_free(ogg_reader *ogg)
{
    buffer_free(&ogg->page);
    buffer_free(&ogg->others);
}
