/* Markers and loops in CAF: 'mark', 'regn' and 'inst', with their names in 'strg'. */
#include "audiofile/annotations/annotations.h"

enum {
    LIST_HEADER_SIZE = 8, /* a kind of time code and a count */
    MARKER_SIZE = 28,     /* a type, a frame, a name's id, a time code and a channel */
    REGION_HEADER_SIZE = 12,
    STRING_ENTRY_SIZE = 12,
    INSTRUMENT_SIZE = 28,
    MAX_STRING_STEPS = 1 << 26,
    REGION_LOOPS = 1,
    REGION_FORWARD = 2,
    REGION_BACKWARD = 4
};

#define TYPE(text) load_be((const uint8_t *)(text), 4)

typedef struct caf_reader {
    annotations *notes;
    view strings; /* a count, an id and an offset for each, and then the text */
    size_t string_count, next_string, steps;
    uint32_t last_id;
    uint32_t release_region;
} caf_reader;

/* Names mostly stand in the order of their markers, so each search starts after the last. */
static size_t read_name(caf_reader *r, uint32_t id)
{
    view text = view_from(r->strings, 4 + r->string_count * STRING_ENTRY_SIZE);
    for (size_t i = 0; i < r->string_count && r->steps++ < MAX_STRING_STEPS; i++) {
        const uint8_t *entry = r->strings.data + 4 + r->next_string * STRING_ENTRY_SIZE;
        r->next_string = (r->next_string + 1) % r->string_count;
        if (load_be(entry, 4) == id) {
            size_t offset = (size_t)smaller(load_number(entry + 4, 8, true), text.size);
            return annotations_add_text(r->notes, view_from(text, offset), CHARSET_BYTES);
        }
    }
    r->notes->is_partial |= r->steps > MAX_STRING_STEPS;
    return 0;
}

static marker read_marker(caf_reader *r, const uint8_t *bytes)
{
    double frame = load_be_double(bytes + 4);
    bool is_valid = frame >= 0 && frame < 0x1p62;
    r->notes->is_partial |= !is_valid;
    return (marker){.id = ++r->last_id,
                    .caf_type = load_be(bytes, 4),
                    .start = is_valid ? (uint64_t)(frame + 0.5) : 0,
                    .label = read_name(r, load_be(bytes + 12, 4))};
}

/* A loop may be given as two markers of its own types. */
static void read_markers(caf_reader *r, view body)
{
    size_t count = annotations_count(r->notes, load_be(body.data + 4, 4),
                                     body.size - LIST_HEADER_SIZE, MARKER_SIZE);
    sample_loop loops[] = {{.is_release = false}, {.is_release = true}};
    for (size_t i = 0; i < count; i++) {
        marker mark = read_marker(r, body.data + LIST_HEADER_SIZE + i * MARKER_SIZE);
        sample_loop *loop = &loops[mark.caf_type >> 24 == 'r'];
        if (mark.caf_type == TYPE("slbg") || mark.caf_type == TYPE("rlbg")) {
            loop->id = mark.id;
            loop->start = mark.start;
            mark.caf_type = 0;
        } else if (mark.caf_type == TYPE("slen") || mark.caf_type == TYPE("rlen")) {
            loop->end = mark.start;
            mark.caf_type = 0;
        }
        annotations_add_marker(r->notes, &mark);
    }
    for (size_t i = 0; i < LENGTH(loops); i++) {
        if (loops[i].end > 0) {
            annotations_add_loop(r->notes, &loops[i]);
        }
    }
}

/* A region runs from its first marker to its last, and any between them are points. */
static void read_region(caf_reader *r, const uint8_t *header, size_t count)
{
    const uint8_t *markers = header + REGION_HEADER_SIZE;
    uint32_t flags = load_be(header + 4, 4);
    marker region = read_marker(r, markers);
    uint64_t end = region.start;
    for (size_t i = 1; i < count; i++) {
        marker mark = read_marker(r, markers + i * MARKER_SIZE);
        bool is_end = mark.caf_type == TYPE("rend") || (i == count - 1 && end == region.start);
        if (is_end && mark.start >= region.start) {
            end = mark.start;
        } else {
            annotations_add_marker(r->notes, &mark);
        }
    }
    region.caf_type = 0;
    region.length = end - region.start;
    if (region.label || !(flags & REGION_LOOPS)) {
        annotations_add_marker(r->notes, &region);
    }
    if (flags & REGION_LOOPS) {
        loop_mode backward = flags & REGION_FORWARD ? LOOP_ALTERNATING : LOOP_BACKWARD;
        bool is_release = r->release_region != 0 && load_be(header, 4) == r->release_region;
        annotations_add_loop(
            r->notes, &(sample_loop){.id = region.id,
                                     .mode = flags & REGION_BACKWARD ? backward : LOOP_FORWARD,
                                     .start = region.start,
                                     .end = end,
                                     .is_release = is_release});
    }
}

static void read_regions(caf_reader *r, view body)
{
    size_t at = LIST_HEADER_SIZE;
    uint32_t left = load_be(body.data + 4, 4);
    for (; left > 0 && at + REGION_HEADER_SIZE <= body.size; left--) {
        size_t count = annotations_count(r->notes, load_be(body.data + at + 8, 4),
                                         body.size - at - REGION_HEADER_SIZE, MARKER_SIZE);
        if (count > 0) {
            read_region(r, body.data + at, count);
        }
        at += REGION_HEADER_SIZE + count * MARKER_SIZE;
    }
    r->notes->is_partial |= left > 0;
}

/* The pitch, four ranges, a gain, and the ids of the start, sustain and release regions. */
static void read_instrument(caf_reader *r, const uint8_t *body)
{
    instrument *sampler = &r->notes->sampler;
    float pitch = load_float(body, true);
    float gain = load_float(body + 8, true);
    sampler->has_pitch = sampler->has_ranges = true;
    sampler->pitch = pitch >= 0 && pitch < 128 ? pitch : MIDDLE_C;
    sampler->gain = gain > -128 && gain < 127 ? (int)(gain + 128.5F) - 128 : 0;
    memcpy(sampler->ranges, body + 4, sizeof sampler->ranges);
    r->release_region = load_be(body + 20, 4);
}

void caf_read_marks(annotations *notes)
{
    caf_reader r = {.notes = notes, .strings = take_chunk(&notes->others, "strg", "", 4)};
    if (r.strings.size > 0) {
        r.string_count = annotations_count(notes, load_be(r.strings.data, 4), r.strings.size - 4,
                                           STRING_ENTRY_SIZE);
    }
    view body = take_chunk(&notes->others, "inst", "", INSTRUMENT_SIZE);
    if (body.size > 0) {
        read_instrument(&r, body.data);
    }
    body = take_chunk(&notes->others, "mark", "", LIST_HEADER_SIZE);
    if (body.size > 0) {
        read_markers(&r, body);
    }
    body = take_chunk(&notes->others, "regn", "", LIST_HEADER_SIZE);
    if (body.size > 0) {
        read_regions(&r, body);
    }
    annotations_sort_markers(notes);
}

/* The entries of a chunk that starts with their count. */
typedef struct caf_list {
    buffer entries;
    uint32_t count;
} caf_list;

typedef struct caf_writer {
    caf_list markers, regions, strings;
    buffer text; /* which must be UTF-8 */
    unsigned doubts;
    uint32_t loop_regions[2]; /* sustain and release */
} caf_writer;

static void append_marker(caf_writer *w, caf_list *list, uint32_t type, uint64_t frame,
                          const char *name)
{
    if (*name) {
        buffer_append_be(&w->strings.entries, ++w->strings.count, 4);
        buffer_append_be(&w->strings.entries, w->text.size, 8);
        text_convert(&w->text, (const uint8_t *)name, strlen(name), CHARSET_BYTES, &w->doubts);
        buffer_append_zeros(&w->text, 1);
    }
    buffer_append_be(&list->entries, type, 4);
    buffer_append_be_double(&list->entries, (double)frame);
    buffer_append_be(&list->entries, *name ? w->strings.count : 0, 4);
    buffer_append_be(&list->entries, UINT64_MAX, 8); /* no time code */
    buffer_append_be(&list->entries, 0, 4);          /* every channel */
}

static void append_region(caf_writer *w, uint32_t flags, uint64_t start, uint64_t end,
                          const char *name)
{
    buffer_append_be(&w->regions.entries, ++w->regions.count, 4);
    buffer_append_be(&w->regions.entries, flags, 4);
    buffer_append_be(&w->regions.entries, 2, 4);
    append_marker(w, &w->regions, TYPE("rbeg"), start, name);
    append_marker(w, &w->regions, TYPE("rend"), end, "");
}

static void append_loops(caf_writer *w, const annotations *notes)
{
    const sample_loop *loops = ITEMS(&notes->loops, sample_loop);
    for (size_t i = 0; i < ITEM_COUNT(&notes->loops, sample_loop); i++) {
        uint32_t mode = loops[i].mode;
        uint32_t flags = REGION_LOOPS | (mode == LOOP_BACKWARD ? 0 : REGION_FORWARD) |
                         (mode == LOOP_ALTERNATING || mode == LOOP_BACKWARD ? REGION_BACKWARD : 0);
        uint32_t *region = &w->loop_regions[loops[i].is_release];
        append_region(w, flags, loops[i].start, loops[i].end, "");
        *region = *region ? *region : w->regions.count;
    }
}

static void write_list(buffer *out, const char *id, size_t zeros, caf_list *list)
{
    if (list->count > 0) {
        size_t chunk = begin_chunk(out, &caf_form, id);
        buffer_append_zeros(out, zeros);
        buffer_append_be(out, list->count, 4);
        buffer_move(out, &list->entries);
        end_chunk(out, &caf_form, chunk);
    }
}

static void write_instrument(buffer *out, const caf_writer *w, const instrument *sampler)
{
    uint8_t keys[6];
    instrument_keys(sampler, keys);
    size_t chunk = begin_chunk(out, &caf_form, "inst");
    buffer_append_be(out, float_bits((float)sampler->pitch), 4);
    buffer_append(out, keys + 2, 4);
    buffer_append_be(out, float_bits((float)sampler->gain), 4);
    buffer_append_be(out, 0, 4);
    buffer_append_be(out, w->loop_regions[0], 4);
    buffer_append_be(out, w->loop_regions[1], 4);
    buffer_append_be(out, 0, 4);
    end_chunk(out, &caf_form, chunk);
}

void caf_write_marks(buffer *out, const annotations *notes, report *log)
{
    const marker *markers = ITEMS(&notes->markers, marker);
    caf_writer w = {0};
    for (size_t i = 0; i < ITEM_COUNT(&notes->markers, marker); i++) {
        const marker *mark = &markers[i];
        if (mark->length > 0) {
            append_region(&w, 0, mark->start, mark->start + mark->length, marker_name(notes, mark));
        } else {
            append_marker(&w, &w.markers, mark->caf_type, mark->start, marker_name(notes, mark));
            w.markers.count++;
        }
    }
    append_loops(&w, notes);
    buffer_move(&w.strings.entries, &w.text);
    write_list(out, "strg", 0, &w.strings);
    write_list(out, "mark", 4, &w.markers);
    write_list(out, "regn", 4, &w.regions);
    if (notes->sampler.has_pitch) {
        write_instrument(out, &w, &notes->sampler);
    }
    text_report(w.doubts, log);
    note_lost_wave_details(notes, log);
}
