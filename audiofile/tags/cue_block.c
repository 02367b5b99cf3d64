/* FLAC's CUESHEET block (RFC 9639, section 8.7), to and from a sheet in text. */
#include "audiofile/chunks/foreign.h"
#include "audiofile/flac.h"
#include "audiofile/tags/cue_text.h"

#include <stdio.h>
#include <strings.h>

enum {
    /* The head: a catalogue number, the lead-in, flags, and last the count of tracks. */
    CATALOG_SIZE = 128,
    HEAD_FLAGS = 136,
    HEAD_SIZE = 396,
    IS_CD = 0x80,
    /* A track: its position, number, ISRC and flags, and last the count of its indexes. */
    TRACK_NUMBER = 8,
    TRACK_ISRC = 9,
    ISRC_SIZE = 12,
    TRACK_FLAGS = 21,
    TRACK_SIZE = 36,
    IS_DATA = 0x80,
    HAS_EMPHASIS = 0x40,
    /* An index: its position within the track, and its number. */
    INDEX_NUMBER = 8,
    INDEX_SIZE = 12,
    CD_RATE = 44100,
    CD_SECTOR = CD_RATE / CUE_TICKS,
    CD_LAST_TRACK = 99,
    CD_LEAD_OUT = 170,
    LEAD_OUT = 255
};

void cue_remove_block(metadata *meta)
{
    buffer others = {.failed = meta->flac_blocks.failed};
    flac_blocks_copy(&others, &meta->flac_blocks, BLOCKS_FOREIGN | BLOCKS_OTHER);
    buffer_free(&meta->flac_blocks);
    meta->flac_blocks = others;
    meta->out_of_memory |= others.failed;
}

/* A code is letters and digits, and one of all zeros stands for none. */
static size_t code_length(const char *code, size_t limit)
{
    size_t length = 0;
    bool is_known = false;
    for (; length < limit && code[length] >= '0' && code[length] <= 'z'; length++) {
        is_known |= code[length] != '0';
    }
    return is_known ? length : 0;
}

static void append_code(buffer *sheet, const char *command, const uint8_t *field, size_t size)
{
    size_t length = code_length((const char *)field, size);
    if (length > 0) {
        buffer_append_text(sheet, command);
        buffer_append(sheet, field, length);
        buffer_append_text(sheet, "\n");
    }
}

static void append_track(buffer *sheet, const uint8_t *track, uint32_t rate)
{
    char line[64];
    snprintf(line, sizeof line, "  TRACK %02u %s\n%s", track[TRACK_NUMBER],
             track[TRACK_FLAGS] & IS_DATA ? "MODE1/2352" : "AUDIO",
             track[TRACK_FLAGS] & HAS_EMPHASIS ? "    FLAGS PRE\n" : "");
    buffer_append_text(sheet, line);
    append_code(sheet, "    ISRC ", track + TRACK_ISRC, ISRC_SIZE);
    for (size_t i = 0; i < track[TRACK_SIZE - 1]; i++) {
        const uint8_t *index = track + TRACK_SIZE + i * INDEX_SIZE;
        cue_append_index(sheet, index[INDEX_NUMBER],
                         load_number(track, 8, true) + load_number(index, 8, true), rate);
        buffer_append_text(sheet, "\n");
    }
}

bool cue_block_to_text(buffer *sheet, const metadata *meta, uint32_t rate)
{
    view block = flac_blocks_find(&meta->flac_blocks, BLOCKS_CUE_SHEET);
    size_t left = block.size;
    if (left < FLAC_BLOCK_HEADER_SIZE + HEAD_SIZE) {
        return left > 0;
    }
    const uint8_t *head = block.data + FLAC_BLOCK_HEADER_SIZE;
    const uint8_t *track = head + HEAD_SIZE;
    left -= FLAC_BLOCK_HEADER_SIZE + HEAD_SIZE;
    append_code(sheet, "CATALOG ", head, CATALOG_SIZE);
    /* The last track is the lead-out. */
    for (size_t i = 1; i < head[HEAD_SIZE - 1] && left >= TRACK_SIZE; i++) {
        size_t size = TRACK_SIZE + (size_t)track[TRACK_SIZE - 1] * INDEX_SIZE;
        if (size > left) {
            break;
        }
        append_track(sheet, track, rate);
        track += size;
        left -= size;
    }
    return true;
}

typedef struct block_writer {
    buffer body;
    size_t track; /* where the current one starts in body; 0 before the first and in a data track */
    bool is_cd, overflows;
} block_writer;

static void count_one(block_writer *w, size_t at)
{
    w->overflows |= ++w->body.data[at] == 0;
}

static void begin_track(block_writer *w, unsigned number)
{
    w->track = w->body.size;
    buffer_append_zeros(&w->body, TRACK_SIZE);
    if (!w->body.failed) {
        w->body.data[w->track + TRACK_NUMBER] = (uint8_t)number;
        count_one(w, HEAD_SIZE - 1);
    }
}

/* A track's position is that of its first index. */
static void add_index(block_writer *w, const cue_line *line)
{
    uint8_t *track = w->body.data + w->track;
    if (track[TRACK_SIZE - 1] == 0) {
        store_number(track, line->frame, 8, true);
    }
    uint64_t offset = line->frame - load_number(track, 8, true);
    count_one(w, w->track + TRACK_SIZE - 1);
    buffer_append_be(&w->body, offset, 8);
    buffer_append_le(&w->body, line->number, INDEX_SIZE - INDEX_NUMBER);
    w->overflows |= line->number > UINT8_MAX;
    w->is_cd &= line->frame % CD_SECTOR == 0;
}

static void add_line(block_writer *w, const cue_line *line)
{
    uint8_t *track = w->body.data + w->track;
    if (line->command == CUE_CATALOG) {
        memcpy(w->body.data, line->argument, code_length(line->argument, CATALOG_SIZE));
    } else if (line->command == CUE_TRACK) {
        begin_track(w, line->number);
        w->overflows |= line->number == 0 || line->number >= LEAD_OUT;
        w->is_cd &= line->number <= CD_LAST_TRACK;
    } else if (line->command == CUE_DATA_TRACK || w->track == 0) {
        w->track = 0;
    } else if (line->command == CUE_INDEX) {
        add_index(w, line);
    } else if (line->command == CUE_ISRC && code_length(line->argument, ISRC_SIZE) == ISRC_SIZE) {
        memcpy(track + TRACK_ISRC, line->argument, ISRC_SIZE);
    } else if (cue_states_emphasis(line)) {
        track[TRACK_FLAGS] |= HAS_EMPHASIS;
    }
}

void cue_block_from_text(metadata *meta, const char *sheet, const rfa_info *info)
{
    uint32_t rate = info->sample_rate;
    block_writer w = {.is_cd = rate == CD_RATE && info->bytes_per_sample == 2 &&
                               info->channels <= 2 && info->frames % CD_SECTOR == 0,
                      .overflows = info->frames == RFA_UNKNOWN_FRAMES};
    buffer_append_zeros(&w.body, HEAD_SIZE);
    for (cue_line line = cue_line_at(sheet, rate); *line.start && !w.body.failed && !w.overflows;
         line = cue_line_at(line.next, rate)) {
        add_line(&w, &line);
    }
    begin_track(&w, w.is_cd ? CD_LEAD_OUT : LEAD_OUT);
    buffer_patch(&w.body, w.track, info->frames, 8, true);
    buffer_patch(&w.body, CATALOG_SIZE, w.is_cd ? 2 * CD_RATE : 0, 8, true);
    buffer_patch(&w.body, HEAD_FLAGS, w.is_cd ? IS_CD : 0, 1, true);
    cue_remove_block(meta);
    if (!w.overflows && !w.body.failed) {
        buffer_append_be(&meta->flac_blocks, FLAC_CUE_SHEET, 1);
        buffer_append_be(&meta->flac_blocks, w.body.size, 3);
        buffer_append(&meta->flac_blocks, w.body.data, w.body.size);
    }
    meta->out_of_memory |= w.body.failed;
    buffer_free(&w.body);
}
