/* Writes version 2.4. What has no frame of its own, or does not fit it, goes into TXXX. */
#include "audiofile/tags/id3.h"
#include "audiofile/tags/id3_frames.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#define DIGITS "0123456789"
#define ENCODING_UTF8 3

/* The values of one key. */
typedef struct tag_group {
    const rfa_tag *const *tags;
    size_t count;
    const char *key, *value;   /* of the first */
    const rfa_tag *const *all; /* those of every key, sorted */
    size_t all_count;
} tag_group;

static void patch_size(buffer *out, size_t header, size_t field)
{
    size_t size = out->size - header - ID3_HEADER_SIZE;
    for (size_t i = 0; i < 4; i++) {
        buffer_patch(out, header + field + i, size >> (21 - 7 * i) & 0x7F, 1, true);
    }
}

static size_t begin_frame(buffer *out, const char *id, bool states_encoding)
{
    size_t start = out->size;
    buffer_append(out, id, 4);
    buffer_append_zeros(out, 6);
    if (states_encoding) {
        buffer_append_be(out, ENCODING_UTF8, 1);
    }
    return start;
}

/* Returns true, for the writers below. */
static bool end_frame(buffer *out, size_t start)
{
    patch_size(out, start, 4);
    return true;
}

static void append_string(buffer *out, const char *text)
{
    buffer_append(out, text, strlen(text) + 1);
}

/* A label is a description, after a language if the frame has one. */
static bool write_values(buffer *out, const char *id, const char *language, const char *label,
                         const tag_group *group)
{
    size_t start = begin_frame(out, id, true);
    buffer_append_text(out, language);
    if (label) {
        append_string(out, label);
    }
    for (size_t i = 0; i < group->count; i++) {
        buffer_append_zeros(out, i > 0);
        buffer_append_text(out, group->tags[i]->value);
    }
    return end_frame(out, start);
}

static bool is_ascii(const char *text)
{
    while (*text >= ' ' && *text <= '~') {
        text++;
    }
    return !*text;
}

static bool is_number(const char *text)
{
    return text && *text && strlen(text) <= 9 && !text[strspn(text, DIGITS)];
}

/* yyyy, and so on up to yyyy-MM-ddTHH:mm:ss. */
static bool is_timestamp(const char *text)
{
    static const char form[] = "0000-00-00T00:00:00";
    size_t i = 0;
    while (text[i] && (form[i] == '0' ? text[i] >= '0' && text[i] <= '9' : text[i] == form[i])) {
        i++;
    }
    return !text[i] && i >= 4 && i % 3 == 1;
}

static bool all_values(const tag_group *group, bool (*fits)(const char *value))
{
    size_t i = 0;
    while (i < group->count && fits(group->tags[i]->value)) {
        i++;
    }
    return i == group->count;
}

/* What follows "NAME:" in a key, "" for NAME alone, or NULL. */
static const char *label_of(const char *key, const char *name)
{
    size_t length = strlen(name);
    if (strncasecmp(key, name, length) != 0 || (key[length] && key[length] != ':')) {
        return NULL;
    }
    return key + length + (key[length] == ':');
}

/* The value of a key that has exactly one. */
static const char *only_value(const tag_group *group, const char *key)
{
    const rfa_tag *const *found = tags_find(group->all, group->all_count, key);
    size_t left = found ? (size_t)(group->all + group->all_count - found) : 0;
    return found && tags_with_same_key(found, (size_t)smaller(left, 2)) == 1 ? (*found)->value
                                                                             : NULL;
}

/* Each of the following writes a group if it is of its kind, and says whether it is. */

/* A number and its total share a frame, as "3/12". */
static bool write_position(buffer *out, const tag_group *group)
{
    static const char *const keys[][2] = {
        {"TRACKNUMBER", "TOTALTRACKS"}, {"DISCNUMBER", "TOTALDISCS"}, {"MOVEMENT", ""}};
    for (size_t i = 0; i < LENGTH(keys); i++) {
        const char *total_key = tag_total_key(keys[i][0]);
        bool is_count = strcasecmp(group->key, keys[i][0]) == 0;
        if (!is_count && strcasecmp(group->key, total_key) != 0) {
            continue;
        }
        const char *number = only_value(group, keys[i][0]);
        const char *total = only_value(
            group, tags_find(group->all, group->all_count, total_key) ? total_key : keys[i][1]);
        if (!is_number(number) || !is_number(total)) {
            return false;
        }
        if (is_count) {
            size_t start =
                begin_frame(out, tag_translate(keys[i][0], SCHEME_VORBIS, SCHEME_ID3), true);
            buffer_append_text(out, number);
            buffer_append_text(out, "/");
            buffer_append_text(out, total);
            end_frame(out, start);
        }
        return true;
    }
    return false;
}

/* A rating from "0.0" to "1.0" in 255ths, or -1. Whole numbers are stars or percent. */
static int rating_steps(const char *text)
{
    if (!text || (text[0] != '0' && text[0] != '1') || text[1] != '.' || !is_number(text + 2)) {
        return -1;
    }
    uint64_t scale = 1;
    for (const char *digit = text + 2; *digit; digit++) {
        scale *= 10;
    }
    uint64_t value = (text[0] == '1' ? scale : 0) + strtoul(text + 2, NULL, 10);
    return value > scale ? -1 : (int)((value * 255 + scale / 2) / scale);
}

/* RATING:user and PLAYCOUNT:user share a frame, and PLAYCOUNT alone has its own. */
static bool write_rating(buffer *out, const tag_group *group)
{
    const char *rater = label_of(group->key, "RATING");
    const char *user = rater ? rater : label_of(group->key, "PLAYCOUNT");
    char key[128];
    if (!user || group->count > 1 || !is_ascii(user) ||
        snprintf(key, sizeof key, "%s:%s", rater ? "PLAYCOUNT" : "RATING", user) >= 100) {
        return false;
    }
    const char *other = *user ? only_value(group, key) : NULL;
    const char *count = rater ? other : group->value;
    int steps = rating_steps(rater ? group->value : other);
    if (rater ? steps < 0 : !is_number(count) || (*user && steps < 0)) {
        return false;
    }
    if (!rater && *user) {
        return true;
    }
    size_t start = begin_frame(out, rater ? "POPM" : "PCNT", false);
    if (rater) {
        append_string(out, user);
        buffer_append_be(out, (uint64_t)steps, 1);
    }
    if (is_number(count)) {
        buffer_append_be(out, strtoul(count, NULL, 10), 4);
    }
    return end_frame(out, start);
}

static bool write_identifier(buffer *out, const tag_group *group)
{
    bool is_recording = strcasecmp(group->key, "MUSICBRAINZ_TRACKID") == 0;
    const char *owner = is_recording ? ID3_MUSICBRAINZ : label_of(group->key, "UFID");
    if (!owner || !*owner || !is_ascii(owner) || group->count > 1 || !is_ascii(group->value) ||
        strlen(group->value) > 64) {
        return false;
    }
    size_t start = begin_frame(out, "UFID", false);
    append_string(out, owner);
    buffer_append_text(out, group->value);
    return end_frame(out, start);
}

static bool write_free_link(buffer *out, const tag_group *group)
{
    const char *description = label_of(group->key, "URL");
    return description && group->count == 1 && is_ascii(group->value) &&
           write_values(out, "WXXX", "", description, group);
}

/* Only the artist's pages and shops may have several frames. */
static bool write_links(buffer *out, const char *id, const tag_group *group)
{
    bool may_repeat = strncmp(id, "WOAR", 4) == 0 || strncmp(id, "WCOM", 4) == 0;
    if (!all_values(group, is_ascii) || (group->count > 1 && !may_repeat) ||
        (strncmp(id, "WCOP", 4) == 0 && !strstr(group->value, "://"))) {
        return false;
    }
    for (size_t i = 0; i < group->count; i++) {
        size_t start = begin_frame(out, id, false);
        buffer_append_text(out, group->tags[i]->value);
        end_frame(out, start);
    }
    return true;
}

static bool write_own_frame(buffer *out, const tag_group *group)
{
    /* These have no name in the mapping, and are read under their own. */
    static const char unnamed[] = "TCAT TDEN TDES TDLY TDTG TFLT TGID TKWD TLEN TOLY TOWN TPRO "
                                  "TRSN TRSO WCOM WOAF WOAS WORS WPAY WPUB";
    const char *id = tag_translate(group->key, SCHEME_VORBIS, SCHEME_ID3);
    if (!id && strlen(group->key) == 4 && !strchr(group->key, ' ')) {
        id = strstr(unnamed, group->key);
    }
    if (!id) {
        return false;
    }
    if (id[0] == 'W') {
        return write_links(out, id, group);
    }
    if (id[0] == 'C' || id[0] == 'U') { /* a comment or lyrics, in no known language */
        return (id[0] == 'C' || group->count == 1) && write_values(out, id, "XXX", "", group);
    }
    bool is_date = id[1] == 'D' && strncmp(id, "TDLY", 4) != 0 && strncmp(id, "TDES", 4) != 0;
    return (!is_date || all_values(group, is_timestamp)) && write_values(out, id, "", NULL, group);
}

static bool write_itunes_comment(buffer *out, const tag_group *group)
{
    static const char *const names[] = {"iTunNORM",      "iTunSMPB",
                                        "iTunPGAP",      "iTunes_CDDB_IDs",
                                        "iTunes_CDDB_1", "iTunes_CDDB_TrackNumber"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        if (strcasecmp(names[i], group->key) == 0) {
            return write_values(out, "COMM", "eng", names[i], group);
        }
    }
    return false;
}

static bool is_performer(const char *key)
{
    return strcasecmp(key, "PERFORMER") == 0;
}

static void write_group(buffer *out, const tag_group *group)
{
    if (id3_key_role(group->key) || is_performer(group->key) || write_position(out, group) ||
        write_rating(out, group) || write_identifier(out, group) || write_free_link(out, group) ||
        write_own_frame(out, group) || write_itunes_comment(out, group)) {
        return;
    }
    const char *name = tag_translate(group->key, SCHEME_VORBIS, SCHEME_FREE_TEXT);
    write_values(out, "TXXX", "", name ? name : group->key, group);
}

/* "Name (instrument)" is a pair, and any other value a plain performer. */
static void append_performer(buffer *out, const char *value)
{
    size_t length = strlen(value);
    size_t open = length;
    for (size_t depth = 0; open > 0 && (depth > 0 || (open == length && value[open - 1] == ')'));) {
        open--;
        depth += (size_t)(value[open] == ')') - (value[open] == '(');
    }
    bool has_role = open >= 2 && open + 2 < length && value[open - 1] == ' ';
    buffer_append(out, has_role ? value + open + 1 : "performer", has_role ? length - open - 2 : 9);
    buffer_append_zeros(out, 1);
    buffer_append(out, value, has_role ? open - 1 : length);
    buffer_append_zeros(out, 1);
}

/* All the musicians share TMCL, and the other people TIPL. */
static void write_people(buffer *out, const metadata *meta, bool musicians)
{
    size_t start = begin_frame(out, musicians ? "TMCL" : "TIPL", true);
    size_t empty = out->size;
    for (size_t i = 0; i < meta->tag_count; i++) {
        const rfa_tag *tag = &meta->tags[i];
        if (musicians && is_performer(tag->key)) {
            append_performer(out, tag->value);
        } else if (!musicians && id3_key_role(tag->key)) {
            append_string(out, id3_key_role(tag->key));
            append_string(out, tag->value);
        }
    }
    end_frame(out, start);
    out->size = out->size == empty ? start : out->size;
}

static void write_picture(buffer *out, const rfa_picture *picture)
{
    size_t start = begin_frame(out, "APIC", true);
    append_string(out, picture->mime_type);
    buffer_append_be(out, picture->type <= UINT8_MAX ? picture->type : 0, 1);
    append_string(out, picture->description);
    buffer_append(out, picture->data, picture->size);
    end_frame(out, start);
}

void id3_write(buffer *out, const metadata *meta)
{
    size_t start = out->size;
    buffer_append(out, "ID3\4\0\0\0\0\0\0", ID3_HEADER_SIZE);
    const rfa_tag **sorted = tags_by_key(meta->tags, meta->tag_count);
    out->failed |= !sorted;
    for (size_t i = 0, count; sorted && i < meta->tag_count; i += count) {
        count = tags_with_same_key(sorted + i, meta->tag_count - i);
        write_group(out, &(tag_group){sorted + i, count, sorted[i]->key, sorted[i]->value, sorted,
                                      meta->tag_count});
    }
    free(sorted);
    write_people(out, meta, false);
    write_people(out, meta, true);
    for (size_t i = 0; i < meta->picture_count; i++) {
        write_picture(out, &meta->pictures[i]);
    }
    patch_size(out, start, 6);
}
