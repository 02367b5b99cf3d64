/* The tags of one track of an album image. */
#include "audiofile/tags/chapters.h"
#include "audiofile/tags/cue_text.h"

#include <stdio.h>
#include <strings.h>

#define EMPHASIS_KEY "PRE_EMPHASIS"

static bool starts_as(const char *key, const char *start)
{
    return strncasecmp(key, start, strlen(start)) == 0;
}

/* Whether a tag of the image is untrue of any part of it. */
static bool is_of_image(const rfa_tag *tag, const void *user)
{
    (void)user;
    static const char *const keys[] = {CUE_KEY,
                                       "TITLE",
                                       "TITLESORT",
                                       "TRACKNUMBER",
                                       "TRACKTOTAL",
                                       "TOTALTRACKS",
                                       "ISRC",
                                       "LOGFILE",
                                       "LOG",
                                       "EACLOG",
                                       "TLEN",
                                       "MUSICBRAINZ_TRACKID",
                                       "ITUNSMPB",
                                       "ITUNNORM",
                                       "R128_TRACK_GAIN",
                                       "MUSICBRAINZ_RELEASETRACKID"};
    for (size_t i = 0; i < LENGTH(keys); i++) {
        if (strcasecmp(tag->key, keys[i]) == 0) {
            return true;
        }
    }
    return starts_as(tag->key, "REPLAYGAIN_TRACK_") || starts_as(tag->key, "ACOUSTID_") ||
           starts_as(tag->key, "CUE_TRACK") || chapter_of_key(tag->key) >= 0;
}

static bool track_has(const rfa_track *track, const rfa_tag *tag)
{
    for (size_t i = 0; i < track->tag_count; i++) {
        if (strcmp(track->tags[i].key, tag->key) == 0) {
            return strcmp(track->tags[i].value, tag->value) == 0;
        }
    }
    return false;
}

/* What the sheet says of all tracks alike gives way to the file's tags, which are easier to edit
 * and may have several values. */
static void add_from_sheet(metadata *own, const metadata *album, const rfa_track *tracks,
                           size_t count, size_t index)
{
    for (size_t i = 0; i < tracks[index].tag_count; i++) {
        const rfa_tag *tag = &tracks[index].tags[i];
        size_t alike = 0;
        while (alike < count && track_has(&tracks[alike], tag)) {
            alike++;
        }
        if (!metadata_find(own, tag->key) &&
            (alike < count || is_of_image(tag, NULL) || !metadata_find(album, tag->key))) {
            metadata_add_tag(own, tag->key, tag->value);
        }
    }
}

/* The image's own title, artist and gain are the album's, if nothing else is. */
static void add_album_from_image(metadata *own, const metadata *album)
{
    static const char *const pairs[][2] = {{"TITLE", "ALBUM"},
                                           {"ARTIST", "ALBUMARTIST"},
                                           {"REPLAYGAIN_TRACK_GAIN", "REPLAYGAIN_ALBUM_GAIN"},
                                           {"REPLAYGAIN_TRACK_PEAK", "REPLAYGAIN_ALBUM_PEAK"}};
    for (size_t i = 0; i < LENGTH(pairs); i++) {
        const rfa_tag tag = {pairs[i][0], metadata_find(album, pairs[i][0])};
        bool is_replaced = is_of_image(&tag, NULL) || metadata_find(own, tag.key);
        if (tag.value && is_replaced && !metadata_find(album, pairs[i][1]) &&
            !metadata_find(own, pairs[i][1])) {
            metadata_add_tag(own, pairs[i][1], tag.value);
        }
    }
}

static void add_number(metadata *own, const char *key, uint32_t number)
{
    char text[16];
    snprintf(text, sizeof text, "%lu", (unsigned long)number);
    if (!metadata_find(own, key)) {
        metadata_add_tag(own, key, text);
    }
}

/* Without the flag, nobody could know that the track needs its treble turned down. */
static void add_emphasis(metadata *own, const metadata *album, uint32_t number)
{
    const uint32_t rate = CUE_TICKS; /* any will do, since no position is used */
    buffer made = {0};
    const char *sheet = cue_find_sheet(&made, album, rate);
    bool is_own = false;
    for (cue_line line = cue_line_at(sheet ? sheet : "", rate); *line.start;
         line = cue_line_at(line.next, rate)) {
        if (line.command == CUE_TRACK || line.command == CUE_DATA_TRACK) {
            is_own = line.number == number;
        } else if (is_own && cue_states_emphasis(&line) && !metadata_find(own, EMPHASIS_KEY)) {
            metadata_add_tag(own, EMPHASIS_KEY, "1");
        }
    }
    own->out_of_memory |= made.failed;
    buffer_free(&made);
}

void cue_make_track(metadata *meta, const rfa_track *tracks, size_t count, size_t index)
{
    metadata own = {0};
    for (size_t i = 0; i < meta->tag_count; i++) {
        const char *name = NULL;
        if (cue_track_of_key(meta->tags[i].key, &name) == (long)tracks[index].number) {
            metadata_add_tag(&own, name, meta->tags[i].value);
        }
    }
    add_from_sheet(&own, meta, tracks, count, index);
    add_emphasis(&own, meta, tracks[index].number);
    add_album_from_image(&own, meta);
    add_number(&own, "TRACKNUMBER", tracks[index].number);
    add_number(&own, "TRACKTOTAL", tracks[count - 1].number);
    const char *artist = metadata_find(&own, "ARTIST");
    const char *album_artist = metadata_find(meta, "ARTIST");
    if (artist && album_artist && strcmp(artist, album_artist) != 0) {
        metadata_set(meta, "ARTISTS", NULL);
        metadata_set(meta, "ARTISTSORT", NULL);
        metadata_set(meta, "MUSICBRAINZ_ARTISTID", NULL);
    }
    metadata_remove_if(meta, is_of_image, NULL);
    metadata_subtract(meta, &own);
    metadata_take(meta, &own);
    cue_remove_block(meta);
}
