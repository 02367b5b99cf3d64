/* rfa_tracks_parse: one list of tracks from a text sheet and a FLAC block. */
#include "base/arguments.h"
#include "base/memory.h"
#include "tracks/album.h"

#include <string.h>

static const char *const keys[RFA_FIELD_COUNT] = {
    [RFA_FIELD_TITLE] = "TITLE",
    [RFA_FIELD_ARTIST] = "ARTIST",
    [RFA_FIELD_COMPOSER] = "COMPOSER",
    [RFA_FIELD_ISRC] = "ISRC",
    [RFA_FIELD_ALBUM] = "ALBUM",
    [RFA_FIELD_ALBUM_ARTIST] = "ALBUMARTIST",
    [RFA_FIELD_BARCODE] = "BARCODE",
    [RFA_FIELD_DATE] = "DATE",
    [RFA_FIELD_GENRE] = "GENRE",
    [RFA_FIELD_COMMENT] = "COMMENT",
    [RFA_FIELD_DISC_ID] = "DISCID",
    [RFA_FIELD_DISC_NUMBER] = "DISCNUMBER",
    [RFA_FIELD_DISC_TOTAL] = "DISCTOTAL",
    [RFA_FIELD_TRACK_GAIN] = "REPLAYGAIN_TRACK_GAIN",
    [RFA_FIELD_TRACK_PEAK] = "REPLAYGAIN_TRACK_PEAK",
    [RFA_FIELD_ALBUM_GAIN] = "REPLAYGAIN_ALBUM_GAIN",
    [RFA_FIELD_ALBUM_PEAK] = "REPLAYGAIN_ALBUM_PEAK",
};

/* The parts of the one block that the caller gets, in order of falling alignment. */
typedef struct workspace {
    rfa_track *tracks;
    rfa_album sheet, block;
    rfa_tag *tags;
    char *block_text, *sheet_text;
} workspace;

static rfa_status open_workspace(workspace *space, const rfa_options *options, const char *sheet,
                                 int has_blocks)
{
    size_t text_size = sheet ? strlen(sheet) + 1 : 0;
    size_t in_sheet = rfa_sheet_track_bound(text_size);
    size_t most = in_sheet + (has_blocks ? RFA_BLOCK_TRACK_BOUND : 0);
    size_t per_track =
        sizeof(rfa_track) + sizeof(rfa_album_track) + RFA_FIELD_COUNT * sizeof(rfa_tag);
    size_t size = most * per_track + RFA_BLOCK_TEXT_SIZE + text_size;
    rfa_memory memory = rfa_memory_for(options);
    if (size > memory.limit) {
        return RFA_ERROR_MEMORY_LIMIT;
    }
    space->tracks = memory.allocator.allocate(memory.allocator.user, size);
    if (!space->tracks) {
        return RFA_ERROR_MEMORY;
    }
    space->sheet.tracks = (void *)(space->tracks + most);
    space->block.tracks = space->sheet.tracks + in_sheet;
    space->tags = (void *)(space->sheet.tracks + most);
    space->block_text = (void *)(space->tags + most * RFA_FIELD_COUNT);
    if (sheet) {
        space->sheet_text = memcpy(space->block_text + RFA_BLOCK_TEXT_SIZE, sheet, text_size);
    }
    return RFA_OK;
}

static int is_usable(const rfa_album *album)
{
    return album->count > 0 && !album->fault.reason;
}

/* Whether they have the same tracks, as nearly as the text's times can say. */
static int agree(const rfa_album *sheet, const rfa_album *block)
{
    uint64_t tick = sheet->info->sample_rate / RFA_CUE_TICKS + 1;
    int same = sheet->count == block->count;
    for (size_t i = 0; i < sheet->count && same; i++) {
        const rfa_album_track *a = &sheet->tracks[i], *b = &block->tracks[i];
        same = a->number == b->number &&
               (a->start > b->start ? a->start - b->start : b->start - a->start) <= tick;
    }
    return same;
}

static void inherit(const char **fields, const char *const *from)
{
    for (size_t i = 0; i < RFA_FIELD_COUNT; i++) {
        fields[i] = fields[i] ? fields[i] : from[i];
    }
}

static void refine(rfa_album *sheet, const rfa_album *block)
{
    inherit(sheet->fields, block->fields);
    for (size_t i = 0; i < sheet->count; i++) {
        sheet->tracks[i].gap = block->tracks[i].gap;
        sheet->tracks[i].start = block->tracks[i].start;
        inherit(sheet->tracks[i].fields, block->tracks[i].fields);
    }
}

static rfa_track describe_track(rfa_album *album, size_t index, rfa_tag *tags)
{
    rfa_album_track *from = &album->tracks[index];
    const char **fields = from->fields;
    inherit(fields, album->fields);
    uint64_t start = index > 0 ? from->start : 0;
    uint64_t end = index + 1 < album->count ? from[1].start : album->info->frames;
    rfa_track track = {.number = from->number,
                       .start = start,
                       .frames = end == RFA_UNKNOWN_FRAMES ? end : end - start,
                       .pregap = from->start - from->gap,
                       .title = fields[RFA_FIELD_TITLE] ? fields[RFA_FIELD_TITLE] : "",
                       .performer = fields[RFA_FIELD_ARTIST] ? fields[RFA_FIELD_ARTIST] : "",
                       .tags = tags};
    for (size_t i = 0; i < RFA_FIELD_COUNT; i++) {
        if (fields[i]) {
            tags[track.tag_count++] = (rfa_tag){keys[i], fields[i]};
        }
    }
    return track;
}

/* The album to go by, or else the one whose fault to report. */
static rfa_album *read_albums(workspace *space, const uint8_t *flac, size_t flac_size)
{
    rfa_album *sheet = &space->sheet, *block = &space->block;
    rfa_cue_block_read(block, flac, flac_size, space->block_text);
    if (!space->sheet_text) {
        return block;
    }
    rfa_sheet_read(sheet, space->sheet_text);
    if (is_usable(block) && !is_usable(sheet)) {
        return block;
    }
    if (is_usable(block) && agree(sheet, block)) {
        refine(sheet, block);
    }
    return sheet;
}

rfa_status rfa_tracks_parse(const rfa_info *info, const char *sheet, const void *flac,
                            size_t flac_size, const rfa_options *options, rfa_track **tracks,
                            size_t *count, rfa_cue_fault *fault)
{
    if (!tracks || !count || (!flac && flac_size > 0)) {
        return RFA_ERROR_ARGUMENT;
    }
    *tracks = NULL;
    *count = 0;
    rfa_info format;
    rfa_options settings;
    workspace space = {.sheet.info = &format, .block.info = &format};
    rfa_status status = rfa_options_import(&settings, options);
    if (status == RFA_OK) {
        status = rfa_struct_import(&format, sizeof format, info);
    }
    if (status != RFA_OK || (!sheet && flac_size == 0)) {
        return status;
    }
    status = open_workspace(&space, &settings, sheet, flac_size > 0);
    if (status != RFA_OK) {
        return status;
    }
    rfa_album *album = read_albums(&space, flac, flac_size);
    if (!is_usable(album)) {
        if (fault && album->fault.reason) {
            *fault = album->fault;
        }
        rfa_free(&settings, space.tracks);
        return album->fault.reason ? RFA_ERROR_RANGE : RFA_OK;
    }
    for (size_t i = 0; i < album->count; i++) {
        space.tracks[i] = describe_track(album, i, space.tags + i * RFA_FIELD_COUNT);
    }
    *tracks = space.tracks;
    *count = album->count;
    return RFA_OK;
}
