#include "audiofile/annotations/broadcast.h"

#include "audiofile/annotations/xml.h"

#include <stdlib.h>

enum {
    BEXT_DESCRIPTION_SIZE = 256,
    BEXT_TIME_REFERENCE = 338,
    BEXT_VERSION = 346,
    BEXT_LOUDNESS = 412, /* five numbers of two bytes, from version 2 on */
    BEXT_LOUDNESS_END = 422,
    BEXT_SIZE = 602,
    NOT_MEASURED = 0x7FFF,
    CHNA_ENTRY_SIZE = 40, /* a track's number, and its names in axml */
    ACID_BEATS = 12,
    ACID_TEMPO = 20,
    ACID_SIZE = 24,
    ACID_ONE_SHOT = 1
};

bool bext_time_reference(const buffer *bext, uint64_t *frames)
{
    if (bext->size < BEXT_VERSION) {
        return false;
    }
    *frames = load_number(bext->data + BEXT_TIME_REFERENCE, 8, false);
    return true;
}

void bext_create(buffer *bext, uint64_t time_reference)
{
    buffer_append_zeros(bext, BEXT_SIZE);
    buffer_patch(bext, BEXT_TIME_REFERENCE, time_reference, 8, false);
}

static void swap_numbers(buffer *chunk, size_t at, size_t size, size_t count)
{
    for (; count > 0 && at + size <= chunk->size; count--, at += size) {
        buffer_patch(chunk, at, load_number(chunk->data + at, size, true), size, false);
    }
}

void broadcast_swap_numbers(annotations *notes)
{
    buffer *bext = &notes->portable[PORTABLE_BEXT];
    buffer *acid = &notes->portable[PORTABLE_ACID];
    swap_numbers(bext, BEXT_TIME_REFERENCE, 4, 2);
    swap_numbers(bext, BEXT_VERSION, 2, 1);
    swap_numbers(bext, BEXT_LOUDNESS, 2, 5);
    swap_numbers(acid, 0, 4, 1);
    swap_numbers(acid, 4, 2, 2);
    swap_numbers(acid, 8, 4, 2);
    swap_numbers(acid, 16, 2, 2);
    swap_numbers(acid, ACID_TEMPO, 4, 1);
}

uint32_t excerpt_track(const excerpt *part, uint64_t track)
{
    for (uint32_t i = 0; i < part->channels; i++) {
        if (part->order[i] + 1U == track) {
            return i + 1;
        }
    }
    return 0;
}

static void excerpt_bext(buffer *bext, const excerpt *part, report *log)
{
    uint64_t time;
    if (bext_time_reference(bext, &time)) {
        buffer_patch(bext, BEXT_TIME_REFERENCE, time + part->first, 8, false);
    }
    if (!(part->is_cut || part->drops_channels) || bext->size < BEXT_LOUDNESS_END ||
        load_number(bext->data + BEXT_VERSION, 2, false) < 2) {
        return;
    }
    bool was_measured = false;
    for (size_t at = BEXT_LOUDNESS; at < BEXT_LOUDNESS_END; at += 2) {
        uint64_t value = load_number(bext->data + at, 2, false);
        was_measured |= value != NOT_MEASURED && value != 0;
        buffer_patch(bext, at, NOT_MEASURED, 2, false);
    }
    if (was_measured) {
        report_loss(log, "the loudness in 'bext' is left out, since it is that of the whole");
    }
}

/* Counts of tracks and of entries, then the entries, of which the unused are zeros. */
static void excerpt_chna(buffer *chna, const excerpt *part)
{
    if (chna->size < 4 || !part->order) {
        return;
    }
    bool is_listed[RFA_MAX_CHANNELS + 1] = {false};
    size_t tracks = 0;
    size_t end = 4;
    for (size_t at = 4; at + CHNA_ENTRY_SIZE <= chna->size; at += CHNA_ENTRY_SIZE) {
        uint32_t track = excerpt_track(part, load_number(chna->data + at, 2, false));
        if (track > 0) {
            memmove(chna->data + end, chna->data + at, CHNA_ENTRY_SIZE);
            buffer_patch(chna, end, track, 2, false);
            end += CHNA_ENTRY_SIZE;
            tracks += !is_listed[track];
            is_listed[track] = true;
        }
    }
    chna->size = end;
    buffer_patch(chna, 0, tracks, 2, false);
    buffer_patch(chna, 2, end / CHNA_ENTRY_SIZE, 2, false);
}

/* A loop is stretched to its number of beats, so a cut must have whole beats or become a one-shot
 * sample. A hundredth of a beat is allowed for a tempo that was rounded. */
static void excerpt_acid(buffer *acid, const excerpt *part, report *log)
{
    if (acid->size < ACID_SIZE || !part->is_cut) {
        return;
    }
    double tempo = load_float(acid->data + ACID_TEMPO, false);
    double beats = (double)part->frames / part->sample_rate * tempo / 60;
    uint32_t whole = beats > 0 && beats < 1e9 ? (uint32_t)(beats + 0.5) : 0;
    buffer_patch(acid, ACID_BEATS, whole, 4, false);
    if (!(acid->data[0] & ACID_ONE_SHOT) &&
        (whole == 0 || beats - whole > 0.01 || whole - beats > 0.01)) {
        acid->data[0] |= ACID_ONE_SHOT;
        report_loss(log, "the cut is not a whole number of beats, so it is no longer an ACID loop");
    }
}

void broadcast_excerpt(annotations *notes, const excerpt *part, report *log)
{
    excerpt_bext(&notes->portable[PORTABLE_BEXT], part, log);
    ixml_excerpt(&notes->portable[PORTABLE_IXML], part);
    excerpt_chna(&notes->portable[PORTABLE_CHNA], part);
    excerpt_acid(&notes->portable[PORTABLE_ACID], part, log);
    if (part->is_cut && !adm_excerpt(&notes->portable[PORTABLE_AXML], part)) {
        report_loss(log, "the chunks 'axml' and 'chna' are left out, since the times of their "
                         "objects cannot be moved");
        buffer_free(&notes->portable[PORTABLE_AXML]);
        buffer_free(&notes->portable[PORTABLE_CHNA]);
    }
}

/* Recorders without iXML put lines such as sSCENE=12A in bext's description. */
static void append_description_line(buffer *out, const buffer *bext, const char *name)
{
    char text[BEXT_DESCRIPTION_SIZE + 1] = "";
    memcpy(text, bext->data, (size_t)smaller(bext->size, BEXT_DESCRIPTION_SIZE));
    for (const char *line = text; *line; line += strcspn(line, "\r\n"), line += *line != 0) {
        size_t length = strlen(name);
        if (strncmp(line + 1, name, length) == 0 && line[length + 1] == '=') {
            buffer_append(out, line + length + 2, strcspn(line + length + 2, "\r\n"));
            return;
        }
    }
}

/* Sets *text unless it is set or the element is empty. False if memory ran out. */
static bool read_text(char **text, view xml, const char *name, const buffer *bext)
{
    buffer found = {0};
    buffer utf8 = {0};
    xml_append_text(&found, xml, name);
    if (found.size == 0 && bext && bext->size > 0) {
        append_description_line(&found, bext, name);
    }
    if (found.size > 0 && !*text) {
        text_append(&utf8, found.data, found.size, CHARSET_BYTES);
        *text = buffer_text(&utf8) ? strdup((char *)utf8.data) : NULL;
        found.failed |= !*text;
    }
    bool failed = found.failed;
    buffer_free(&found);
    buffer_free(&utf8);
    return !failed;
}

bool broadcast_read(broadcast_facts *facts, const annotations *notes)
{
    const buffer *bext = &notes->portable[PORTABLE_BEXT];
    view ixml = view_of(&notes->portable[PORTABLE_IXML]);
    *facts = (broadcast_facts){0};
    facts->has_time_reference = bext_time_reference(bext, &facts->time_reference) ||
                                ixml_time_stamp(ixml, &facts->time_reference);
    bool done = read_text(&facts->scene, ixml, "SCENE", bext) &&
                read_text(&facts->take, ixml, "TAKE", bext);
    xml_element element = {0};
    for (uint64_t place = 1; done && xml_find(ixml, element.end, "TRACK", &element); place++) {
        view track = xml_content(ixml, &element);
        uint64_t number = place;
        xml_number(track, "INTERLEAVE_INDEX", &number);
        done = number < 1 || number > RFA_MAX_CHANNELS ||
               read_text(&facts->track_names[number - 1], track, "NAME", NULL);
    }
    return done;
}

void broadcast_facts_free(broadcast_facts *facts)
{
    free(facts->scene);
    free(facts->take);
    for (size_t i = 0; i < RFA_MAX_CHANNELS; i++) {
        free(facts->track_names[i]);
    }
}
