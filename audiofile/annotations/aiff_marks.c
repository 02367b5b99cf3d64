/* Markers and loops in AIFF: 'MARK', and 'INST', whose two loops each run between two markers. */
#include "audiofile/annotations/annotations.h"

enum {
    MARKER_SIZE = 7, /* an id, a frame and the length of its name */
    INSTRUMENT_SIZE = 20,
    MAX_MARKERS = 32767,
    MAX_NAME = 255,
    LOOP_COUNT = 2 /* sustain and release */
};

static void read_markers(annotations *notes, view body)
{
    size_t at = 2;
    uint32_t count = load_be(body.data, 2);
    for (; count > 0 && at + MARKER_SIZE <= body.size; count--) {
        const uint8_t *entry = body.data + at;
        view name = {entry + MARKER_SIZE,
                     annotations_count(notes, entry[6], body.size - at - MARKER_SIZE, 1)};
        annotations_add_marker(
            notes, &(marker){.id = load_be(entry, 2),
                             .start = load_be(entry + 2, 4),
                             .label = annotations_add_text(notes, name, CHARSET_BYTES)});
        at += MARKER_SIZE + (name.size | 1);
    }
    notes->is_partial |= count > 0;
    annotations_sort_markers(notes);
}

/* A mode, which is 0 for none, 1 for forward and 2 for alternating, and the ids of two markers. */
static void read_loop(annotations *notes, const uint8_t *loop, bool is_release)
{
    uint32_t mode = load_be(loop, 2);
    const marker *start = annotations_find_marker(notes, load_be(loop + 2, 2));
    const marker *end = annotations_find_marker(notes, load_be(loop + 4, 2));
    if (mode != 0 && start && end) {
        annotations_add_loop(notes,
                             &(sample_loop){.id = start->id,
                                            .mode = mode == 2 ? LOOP_ALTERNATING : LOOP_FORWARD,
                                            .start = start->start,
                                            .end = end->start,
                                            .is_release = is_release});
    }
}

void aiff_read_marks(annotations *notes)
{
    view body = take_chunk(&notes->others, "MARK", "", 2);
    if (body.size > 0) {
        read_markers(notes, body);
    }
    body = take_chunk(&notes->others, "INST", "", INSTRUMENT_SIZE);
    if (body.size > 0) {
        instrument_set_keys(&notes->sampler, body.data);
        notes->sampler.gain = (int16_t)load_be(body.data + 6, 2);
        read_loop(notes, body.data + 8, false);
        read_loop(notes, body.data + 14, true);
    }
}

typedef struct marker_table {
    buffer entries;
    uint32_t count;
    size_t lost, shortened;
} marker_table;

/* Returns the new marker's id, or 0. A name that is too long ends with a whole character. */
static uint32_t add_entry(marker_table *table, uint64_t frame, const char *name)
{
    size_t size = strlen(name);
    if (table->count == MAX_MARKERS || frame > UINT32_MAX) {
        table->lost++;
        return 0;
    }
    if (size > MAX_NAME) {
        table->shortened++;
        for (size = MAX_NAME; size > MAX_NAME - 3 && ((uint8_t)name[size] & 0xC0) == 0x80;) {
            size--;
        }
    }
    buffer_append_be(&table->entries, ++table->count, 2);
    buffer_append_be(&table->entries, frame, 4);
    buffer_append_be(&table->entries, size, 1);
    buffer_append(&table->entries, name, size);
    buffer_append_zeros(&table->entries, size % 2 == 0);
    return table->count;
}

/* The id of a marker at this frame, which is added if there is none. */
static uint32_t entry_at(marker_table *table, uint64_t frame, const char *name)
{
    for (size_t at = 0; at < table->entries.size && !table->entries.failed;) {
        const uint8_t *entry = table->entries.data + at;
        if (load_be(entry + 2, 4) == frame) {
            return load_be(entry, 2);
        }
        at += MARKER_SIZE + (entry[6] | 1U);
    }
    return add_entry(table, frame, name);
}

static void append_instrument(buffer *body, marker_table *table, const annotations *notes,
                              report *log)
{
    const sample_loop *loops = ITEMS(&notes->loops, sample_loop);
    size_t count = ITEM_COUNT(&notes->loops, sample_loop);
    uint8_t fields[INSTRUMENT_SIZE] = {0};
    size_t written = 0;
    instrument_keys(&notes->sampler, fields);
    store_number(fields + 6, (uint64_t)notes->sampler.gain, 2, true);
    for (size_t i = 0, slot = 0; i < count && slot < LOOP_COUNT; i++) {
        if (loops[i].mode <= LOOP_ALTERNATING) {
            slot = loops[i].is_release ? 1 : slot;
            uint8_t *loop = fields + 8 + 6 * slot++;
            uint32_t start = entry_at(table, loops[i].start, "loop start");
            uint32_t end = entry_at(table, loops[i].end, "loop end");
            store_number(loop, start && end ? loops[i].mode + 1 : 0, 2, true);
            store_number(loop + 2, start << 16 | end, 4, true);
            written++;
        }
    }
    append_chunk(body, &aiff_form, "INST", (view){fields, sizeof fields});
    if (written < count) {
        report_loss(log, "%zu of the loops are left out, since AIFF holds two, and none backward",
                    count - written);
    }
}

void aiff_write_marks(buffer *out, const annotations *notes, report *log)
{
    const marker *markers = ITEMS(&notes->markers, marker);
    marker_table table = {0};
    buffer sampler = {0};
    bool has_region = false;
    for (size_t i = 0; i < ITEM_COUNT(&notes->markers, marker); i++) {
        add_entry(&table, markers[i].start, marker_name(notes, &markers[i]));
        if (markers[i].length > 0) {
            has_region = true;
            add_entry(&table, markers[i].start + markers[i].length, "region end");
        }
    }
    if (notes->loops.size > 0 || notes->sampler.has_pitch) {
        append_instrument(&sampler, &table, notes, log);
    }
    if (table.count > 0) {
        size_t chunk = begin_chunk(out, &aiff_form, "MARK");
        buffer_append_be(out, table.count, 2);
        buffer_move(out, &table.entries);
        end_chunk(out, &aiff_form, chunk);
    }
    buffer_move(out, &sampler);
    if (has_region) {
        report_loss(log, "AIFF has no regions, so each becomes a marker at either end");
    }
    if (table.lost + table.shortened > 0) {
        report_loss(log, "beyond AIFF's limits, %zu markers are left out and %zu names shortened",
                    table.lost, table.shortened);
    }
    note_lost_wave_details(notes, log);
    note_lost_caf_types(notes, log);
}
