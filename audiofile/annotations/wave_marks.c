/* Markers and loops in the WAV family: 'cue ', the 'adtl' list, 'smpl', 'inst' and 'CSET'. */
#include "audiofile/annotations/annotations.h"

enum {
    CUE_POINT_SIZE = 24,
    REGION_SIZE = 20, /* of an 'ltxt' chunk before its text */
    SAMPLER_SIZE = 36,
    LOOP_SIZE = 24,
    INSTRUMENT_SIZE = 7,
    MAX_LISTS = 64,
    CODE_PAGE_UTF8 = 65001
};

#define SEMITONE 0x1p32 /* in the units of a pitch fraction */

static uint32_t number(const annotations *notes, const uint8_t *bytes, size_t size)
{
    return (uint32_t)load_number(bytes, size, notes->form->big_endian);
}

/* A point is an id, a place in the play order, a chunk's name, two offsets and a frame. Some
 * writers put the frame in the place alone, and others count their points there. */
static void read_cue_points(annotations *notes, view body)
{
    size_t count =
        annotations_count(notes, number(notes, body.data, 4), body.size - 4, CUE_POINT_SIZE);
    const uint8_t *end = body.data + 4 + count * CUE_POINT_SIZE;
    bool has_frames = false;
    for (const uint8_t *point = body.data + 4; point < end; point += CUE_POINT_SIZE) {
        has_frames |= number(notes, point + 20, 4) != 0;
    }
    for (const uint8_t *point = body.data + 4; point < end; point += CUE_POINT_SIZE) {
        uint32_t frame = number(notes, point + (has_frames ? 20 : 4), 4);
        annotations_add_marker(notes, &(marker){.id = number(notes, point, 4), .start = frame});
    }
    annotations_sort_markers(notes);
}

static void read_label(annotations *notes, const uint8_t *id, view body, charset set)
{
    marker *mark =
        body.size >= 4 ? annotations_find_marker(notes, number(notes, body.data, 4)) : NULL;
    if (mark && memcmp(id, "labl", 4) == 0) {
        mark->label = annotations_add_text(notes, view_from(body, 4), set);
    } else if (mark && memcmp(id, "note", 4) == 0) {
        mark->note = annotations_add_text(notes, view_from(body, 4), set);
    } else if (mark && memcmp(id, "ltxt", 4) == 0 && body.size >= REGION_SIZE) {
        charset own_set = number(notes, body.data + 18, 2);
        mark->length = number(notes, body.data + 4, 4);
        memcpy(mark->purpose, body.data + 8, sizeof mark->purpose);
        mark->region_text =
            annotations_add_text(notes, view_from(body, REGION_SIZE), own_set ? own_set : set);
    } else {
        notes->is_partial = true;
    }
}

static void read_labels(annotations *notes, view list, charset set)
{
    for (size_t at = 4; at + 8 <= list.size;) {
        size_t size =
            annotations_count(notes, number(notes, list.data + at + 4, 4), list.size - at - 8, 1);
        read_label(notes, list.data + at, (view){list.data + at + 8, size}, set);
        at += 8 + size;
        at += size % 2 == 1 && at < list.size && list.data[at] != 'l' && list.data[at] != 'n';
    }
}

static void read_sampler(annotations *notes, view body)
{
    instrument *sampler = &notes->sampler;
    sampler->manufacturer = number(notes, body.data, 4);
    sampler->product = number(notes, body.data + 4, 4);
    sampler->has_pitch = true;
    sampler->pitch =
        number(notes, body.data + 12, 4) % 128 + number(notes, body.data + 16, 4) / SEMITONE;
    sampler->smpte_format = number(notes, body.data + 20, 4);
    sampler->smpte_offset = number(notes, body.data + 24, 4);
    size_t count = annotations_count(notes, number(notes, body.data + 28, 4),
                                     body.size - SAMPLER_SIZE, LOOP_SIZE);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *loop = body.data + SAMPLER_SIZE + i * LOOP_SIZE;
        annotations_add_loop(notes, &(sample_loop){.id = number(notes, loop, 4),
                                                   .mode = number(notes, loop + 4, 4),
                                                   .start = number(notes, loop + 8, 4),
                                                   .end = (uint64_t)number(notes, loop + 12, 4) + 1,
                                                   .fraction = number(notes, loop + 16, 4),
                                                   .play_count = number(notes, loop + 20, 4)});
    }
    view rest = view_from(body, SAMPLER_SIZE + count * LOOP_SIZE);
    sampler->sampler_data =
        (view){rest.data, (size_t)smaller(rest.size, number(notes, body.data + 32, 4))};
}

void wave_read_marks(annotations *notes)
{
    notes->code_page = take_chunk(&notes->others, "CSET", "", 2);
    charset set = notes->code_page.size ? number(notes, notes->code_page.data, 2) : CHARSET_BYTES;
    view body = take_chunk(&notes->others, "cue ", "", 4);
    if (body.size > 0) {
        read_cue_points(notes, body);
    }
    for (int i = 0; i < MAX_LISTS && (body = take_chunk(&notes->others, "LIST", "adtl", 4)).size;
         i++) {
        read_labels(notes, body, set);
    }
    body = take_chunk(&notes->others, "smpl", "", SAMPLER_SIZE);
    if (body.size > 0) {
        read_sampler(notes, body);
    }
    body = take_chunk(&notes->others, "inst", "", INSTRUMENT_SIZE);
    if (body.size > 0) {
        const uint8_t *b = body.data;
        instrument_set_keys(&notes->sampler, (const uint8_t[]){b[0], b[1], b[3], b[4], b[5], b[6]});
        notes->sampler.gain = b[2] < 128 ? b[2] : b[2] - 256;
    }
}

static bool marker_fits(const marker *mark)
{
    return mark->start <= UINT32_MAX && mark->length <= UINT32_MAX;
}

static void append_numbers(buffer *out, const uint64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_append_le(out, numbers[i], 4);
    }
}

/* Returns how many markers were written. */
static size_t write_cue_points(buffer *out, const chunk_form *form, const annotations *notes)
{
    const marker *markers = ITEMS(&notes->markers, marker);
    size_t chunk = begin_chunk(out, form, "cue ");
    size_t count = 0;
    buffer_append_zeros(out, 4);
    for (size_t i = 0; i < ITEM_COUNT(&notes->markers, marker); i++) {
        if (marker_fits(&markers[i])) {
            append_numbers(out, (const uint64_t[]){markers[i].id, markers[i].start}, 2);
            buffer_append_text(out, "data");
            append_numbers(out, (const uint64_t[]){0, 0, markers[i].start}, 3);
            count++;
        }
    }
    buffer_patch(out, chunk, count, 4, false);
    end_chunk(out, form, chunk);
    return count;
}

static void write_label(buffer *out, const char *id, const marker *mark, const char *text)
{
    bool is_region = strcmp(id, "ltxt") == 0;
    if (!*text && !(is_region && mark->length > 0)) {
        return;
    }
    size_t chunk = begin_chunk(out, &riff_form, id);
    buffer_append_le(out, mark->id, 4);
    if (is_region) {
        buffer_append_le(out, mark->length, 4);
        buffer_append(out, mark->purpose[0] ? mark->purpose : (const uint8_t *)"rgn ", 4);
        buffer_append_zeros(out, 8);
    }
    buffer_append(out, text, *text ? strlen(text) + 1 : 0);
    end_chunk(out, &riff_form, chunk);
}

static void write_labels(buffer *out, const chunk_form *form, const annotations *notes)
{
    const marker *markers = ITEMS(&notes->markers, marker);
    size_t before = out->size;
    size_t list = begin_chunk(out, form, "LIST");
    buffer_append_text(out, "adtl");
    /* FFmpeg stops at the first entry that is not a label. */
    for (size_t pass = 0; pass < 3; pass++) {
        for (size_t i = 0; i < ITEM_COUNT(&notes->markers, marker); i++) {
            static const char *const ids[] = {"labl", "ltxt", "note"};
            const marker *mark = &markers[i];
            size_t texts[] = {mark->label, mark->region_text, mark->note};
            if (marker_fits(mark)) {
                write_label(out, ids[pass], mark, annotations_text(notes, texts[pass]));
            }
        }
    }
    bool is_empty = out->size == list + 4;
    end_chunk(out, form, list);
    out->size = is_empty ? before : out->size;
}

/* Returns how many loops were written. */
static size_t write_sampler(buffer *out, const chunk_form *form, const annotations *notes,
                            uint32_t sample_rate)
{
    const instrument *sampler = &notes->sampler;
    const sample_loop *loops = ITEMS(&notes->loops, sample_loop);
    uint64_t pitch = (uint64_t)((sampler->has_pitch ? sampler->pitch : MIDDLE_C) * SEMITONE);
    uint64_t header[] = {sampler->manufacturer,
                         sampler->product,
                         1000000000 / sample_rate,
                         pitch >> 32,
                         pitch,
                         sampler->smpte_format,
                         sampler->smpte_offset,
                         0,
                         sampler->sampler_data.size};
    size_t chunk = begin_chunk(out, form, "smpl");
    size_t count = 0;
    append_numbers(out, header, LENGTH(header));
    for (size_t i = 0; i < ITEM_COUNT(&notes->loops, sample_loop); i++) {
        const sample_loop *l = &loops[i];
        uint64_t fields[] = {l->id, l->mode, l->start, l->end - 1, l->fraction, l->play_count};
        if (l->end - 1 <= UINT32_MAX) {
            append_numbers(out, fields, LENGTH(fields));
            count++;
        }
    }
    buffer_append(out, sampler->sampler_data.data, sampler->sampler_data.size);
    buffer_patch(out, chunk + 28, count, 4, false);
    end_chunk(out, form, chunk);
    return count;
}

static void write_instrument(buffer *out, const chunk_form *form, const instrument *sampler)
{
    uint8_t k[6];
    instrument_keys(sampler, k);
    uint8_t body[INSTRUMENT_SIZE] = {k[0], k[1], (uint8_t)sampler->gain, k[2], k[3], k[4], k[5]};
    append_chunk(out, form, "inst", (view){body, sizeof body});
}

/* Text that was in a stated code page is UTF-8 by now. The country and language stay. */
static void write_code_page(buffer *out, const chunk_form *form, const annotations *notes)
{
    size_t chunk = begin_chunk(out, form, "CSET");
    buffer_append_le(out, CODE_PAGE_UTF8, 2);
    for (size_t at = 2; at < 8; at += 2) {
        bool is_given = at + 2 <= notes->code_page.size;
        buffer_append_le(out, is_given ? load_number(notes->code_page.data + at, 2, false) : 0, 2);
    }
    end_chunk(out, form, chunk);
}

void wave_write_marks(buffer *out, const chunk_form *form, const annotations *notes,
                      uint32_t sample_rate, report *log)
{
    size_t missing = ITEM_COUNT(&notes->markers, marker) + ITEM_COUNT(&notes->loops, sample_loop);
    if (notes->code_page.size > 0 && load_number(notes->code_page.data, 2, false) != 0) {
        write_code_page(out, form, notes);
    }
    if (notes->markers.size > 0) {
        missing -= write_cue_points(out, form, notes);
        write_labels(out, form, notes);
    }
    if (notes->loops.size > 0 || notes->sampler.has_pitch) {
        missing -= write_sampler(out, form, notes, sample_rate);
    }
    if (notes->sampler.has_ranges) {
        write_instrument(out, form, &notes->sampler);
    }
    if (missing > 0) {
        report_loss(log, "%zu markers or loops beyond frame 2^32 are left out, " NO_PLACE, missing);
    }
    note_lost_caf_types(notes, log);
}
