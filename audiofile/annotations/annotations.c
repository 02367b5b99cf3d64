#include "audiofile/annotations/annotations.h"

#include "audiofile/annotations/broadcast.h"

#include <stdlib.h>

#define MAX_MARKERS 262144 /* and as many loops */
#define MAX_STRINGS (16 * MIB)
#define HIGHEST_NOTE 127

static const char *const portable_ids[PORTABLE_COUNT] = {"bext", "iXML", "chna", "axml", "acid"};

void annotations_free(annotations *notes)
{
    buffer_free(&notes->markers);
    buffer_free(&notes->loops);
    buffer_free(&notes->strings);
    buffer_free(&notes->others);
    for (size_t i = 0; i < PORTABLE_COUNT; i++) {
        buffer_free(&notes->portable[i]);
    }
}

bool annotations_failed(const annotations *notes)
{
    bool failed = notes->markers.failed || notes->loops.failed || notes->strings.failed ||
                  notes->others.failed;
    for (size_t i = 0; i < PORTABLE_COUNT; i++) {
        failed |= notes->portable[i].failed;
    }
    return failed;
}

static bool has_marks(const annotations *notes)
{
    return notes->markers.size + notes->loops.size > 0 || notes->sampler.has_pitch;
}

bool annotations_are_empty(const annotations *notes)
{
    size_t size = notes->form == &riff_form ? notes->others.size : 0;
    for (size_t i = 0; i < PORTABLE_COUNT; i++) {
        size += notes->portable[i].size;
    }
    return size == 0 && !has_marks(notes);
}

void annotations_take_portable(annotations *notes)
{
    for (size_t i = 0; i < PORTABLE_COUNT; i++) {
        view body = take_chunk(&notes->others, portable_ids[i], "", 1);
        buffer_append(&notes->portable[i], body.data, body.size);
    }
    if (notes->form == &rifx_form) {
        broadcast_swap_numbers(notes);
    }
}

void annotations_add_marker(annotations *notes, const marker *mark)
{
    bool fits = ITEM_COUNT(&notes->markers, marker) < MAX_MARKERS;
    buffer_append(&notes->markers, mark, fits ? sizeof *mark : 0);
    notes->is_partial |= !fits;
}

void annotations_add_loop(annotations *notes, const sample_loop *loop)
{
    bool fits = ITEM_COUNT(&notes->loops, sample_loop) < MAX_MARKERS && loop->start < loop->end;
    buffer_append(&notes->loops, loop, fits ? sizeof *loop : 0);
    notes->is_partial |= !fits;
}

static int compare_ids(const void *a, const void *b)
{
    const marker *x = a;
    const marker *y = b;
    return (x->id > y->id) - (x->id < y->id);
}

static int compare_markers(const void *a, const void *b)
{
    const marker *x = a;
    const marker *y = b;
    return x->id != y->id ? compare_ids(a, b) : (x->start > y->start) - (x->start < y->start);
}

void annotations_sort_markers(annotations *notes)
{
    if (notes->markers.size > 0) {
        qsort(notes->markers.data, ITEM_COUNT(&notes->markers, marker), sizeof(marker),
              compare_markers);
    }
}

marker *annotations_find_marker(const annotations *notes, uint32_t id)
{
    size_t count = ITEM_COUNT(&notes->markers, marker);
    return count == 0 ? NULL
                      : bsearch(&(marker){.id = id}, notes->markers.data, count, sizeof(marker),
                                compare_ids);
}

size_t annotations_add_text(annotations *notes, view text, charset set)
{
    buffer *strings = &notes->strings;
    if (text.size == 0 || text.data[0] == 0) {
        return 0;
    }
    if (strings->size > MAX_STRINGS) {
        notes->is_partial = true;
        return 0;
    }
    size_t handle = strings->size + 1;
    if (set == CHARSET_BYTES) {
        buffer_append(strings, text.data, strnlen((const char *)text.data, text.size));
    } else {
        text_convert(strings, text.data, text.size, set, &notes->doubts);
    }
    buffer_append_zeros(strings, 1);
    return strings->failed ? 0 : handle;
}

const char *annotations_text(const annotations *notes, size_t handle)
{
    return handle ? (const char *)notes->strings.data + handle - 1 : "";
}

size_t annotations_count(annotations *notes, uint64_t stated, size_t bytes, size_t item_size)
{
    notes->is_partial |= stated > bytes / item_size;
    return (size_t)smaller(stated, bytes / item_size);
}

const char *marker_name(const annotations *notes, const marker *mark)
{
    size_t other = mark->region_text ? mark->region_text : mark->note;
    return annotations_text(notes, mark->label ? mark->label : other);
}

void instrument_keys(const instrument *sampler, uint8_t *keys)
{
    static const uint8_t full_ranges[] = {0, HIGHEST_NOTE, 1, HIGHEST_NOTE};
    int cents = (int)(100 * (sampler->has_pitch ? sampler->pitch : MIDDLE_C) + 0.5);
    int note = (int)smaller((uint64_t)(cents + 50) / 100, HIGHEST_NOTE);
    keys[0] = (uint8_t)note;
    keys[1] = (uint8_t)(100 * note - cents);
    memcpy(keys + 2, sampler->has_ranges ? sampler->ranges : full_ranges, sizeof full_ranges);
}

void instrument_set_keys(instrument *sampler, const uint8_t *keys)
{
    if (!sampler->has_pitch) {
        double pitch = (keys[0] & HIGHEST_NOTE) - (int8_t)keys[1] / 100.0;
        sampler->pitch = pitch > 0 ? pitch : 0;
    }
    memcpy(sampler->ranges, keys + 2, sizeof sampler->ranges);
    sampler->has_pitch = sampler->has_ranges = true;
}

bool marker_excerpt(marker *mark, const excerpt *part)
{
    if (mark->start >= part->end) {
        return false;
    }
    uint64_t end = mark->start + smaller(mark->length, part->end - mark->start);
    if (mark->start < part->first && end <= part->first) {
        return false;
    }
    mark->start -= smaller(mark->start, part->first);
    mark->length = end - part->first - mark->start;
    return true;
}

static void cut_markers(annotations *notes, const excerpt *part)
{
    marker *markers = ITEMS(&notes->markers, marker);
    size_t kept = 0;
    for (size_t i = 0; i < ITEM_COUNT(&notes->markers, marker); i++) {
        if (marker_excerpt(&markers[i], part)) {
            markers[kept++] = markers[i];
        }
    }
    notes->markers.size = kept * sizeof(marker);
}

static void cut_loops(annotations *notes, const excerpt *part, report *log)
{
    sample_loop *loops = ITEMS(&notes->loops, sample_loop);
    size_t kept = 0;
    bool splits_one = false;
    for (size_t i = 0; i < ITEM_COUNT(&notes->loops, sample_loop); i++) {
        sample_loop loop = loops[i];
        if (loop.start >= part->first && loop.end <= part->end) {
            loop.start -= part->first;
            loop.end -= part->first;
            loops[kept++] = loop;
        } else {
            splits_one |= loop.start < part->end && loop.end > part->first;
        }
    }
    notes->loops.size = kept * sizeof(sample_loop);
    if (splits_one) {
        report_loss(log, "a loop is left out, since the cut has only a part of it");
    }
}

void annotations_excerpt(annotations *notes, const excerpt *part, report *log)
{
    text_report(notes->doubts, log);
    if (notes->is_partial) {
        report_loss(log, "some markers or loops are broken or beyond the limits, and are left out");
    }
    if (part->is_cut) {
        cut_markers(notes, part);
        cut_loops(notes, part, log);
    }
    if (part->first > 0 && notes->sampler.smpte_format != 0) {
        report_loss(log, "a cut leaves out the SMPTE offset of the 'smpl' chunk");
        notes->sampler.smpte_format = notes->sampler.smpte_offset = 0;
    }
    if (part->is_cut || part->order) {
        broadcast_excerpt(notes, part, log);
        notes->form = NULL;
    }
}

void note_lost_chunks(const buffer *chunks, const char *reason, report *log)
{
    const held_chunk *held = ITEMS(chunks, held_chunk);
    char names[160] = "";
    size_t count = 0;
    for (size_t i = 0; i < ITEM_COUNT(chunks, held_chunk); i++) {
        char name[8] = "'....'";
        for (size_t j = 0; j < 4; j++) {
            name[j + 1] = held[i].id[j] >= ' ' && held[i].id[j] <= '~' ? held[i].id[j] : '?';
        }
        size_t length = strlen(names);
        if (!strstr(names, name) && !strstr(names, "others")) {
            snprintf(names + length, sizeof names - length, "%s%s", count++ ? ", " : "",
                     length + 3 * sizeof name < sizeof names ? name : "others");
        }
    }
    if (count > 0) {
        report_loss(log, "the chunk%s %s %s left out, %s", count > 1 ? "s" : "", names,
                    count > 1 ? "are" : "is", reason);
    }
}

void annotations_write_chunks(buffer *out, const chunk_form *form, const annotations *notes,
                              report *log)
{
    for (size_t i = 0; i < PORTABLE_COUNT; i++) {
        const buffer *body = &notes->portable[i];
        if (body->size > 0) {
            append_chunk(out, form, portable_ids[i], view_of(body));
        }
    }
    /* Only four letters of a W64 chunk's GUID are at hand. */
    if (form != notes->form || form->id_size > 4) {
        note_lost_chunks(&notes->others, "as unknown chunks may not fit the new file", log);
        return;
    }
    const held_chunk *others = ITEMS(&notes->others, held_chunk);
    for (size_t i = 0; i < ITEM_COUNT(&notes->others, held_chunk); i++) {
        append_chunk(out, form, others[i].id, others[i].body);
    }
}

void annotations_note_loss(const annotations *notes, report *log)
{
    for (size_t i = 0; i < PORTABLE_COUNT; i++) {
        if (notes->portable[i].size > 0) {
            report_loss(log, "the chunk '%s' is left out, " NO_PLACE, portable_ids[i]);
        }
    }
    if (has_marks(notes)) {
        report_loss(log, "the markers, loops or sampler settings are left out, " NO_PLACE);
    }
    note_lost_chunks(&notes->others, NO_PLACE, log);
}

void note_lost_wave_details(const annotations *notes, report *log)
{
    const marker *markers = ITEMS(&notes->markers, marker);
    const sample_loop *loops = ITEMS(&notes->loops, sample_loop);
    const instrument *sampler = &notes->sampler;
    bool has_more_text = false;
    bool has_settings = sampler->smpte_format != 0 || sampler->sampler_data.size > 0;
    for (size_t i = 0; i < ITEM_COUNT(&notes->markers, marker); i++) {
        has_more_text |= !!markers[i].label + !!markers[i].note + !!markers[i].region_text > 1;
    }
    for (size_t i = 0; i < ITEM_COUNT(&notes->loops, sample_loop); i++) {
        has_settings |= loops[i].play_count != 0 || loops[i].fraction != 0;
    }
    if (has_more_text) {
        report_loss(log, "the markers' notes are left out, " NO_PLACE);
    }
    if (has_settings) {
        report_loss(log, "some settings of the 'smpl' chunk are left out, " NO_PLACE);
    }
}

void note_lost_caf_types(const annotations *notes, report *log)
{
    const marker *markers = ITEMS(&notes->markers, marker);
    for (size_t i = 0; i < ITEM_COUNT(&notes->markers, marker); i++) {
        if (markers[i].caf_type != 0) {
            report_loss(log, "the markers' types are left out, " NO_PLACE);
            return;
        }
    }
}
