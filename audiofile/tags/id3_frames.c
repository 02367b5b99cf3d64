/* The tags and pictures that frames stand for. */
#include "audiofile/tags/id3_frames.h"

#include "audiofile/tags/picture.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#define DIGITS "0123456789"

typedef struct frame_reader {
    metadata *meta;
    id3_frame rest;
    charset set;
    buffer label, value, made; /* a description, role or owner; the text; what is made of them */
} frame_reader;

static const char *const roles[][2] = {{"arranger", "ARRANGER"},
                                       {"engineer", "ENGINEER"},
                                       {"producer", "PRODUCER"},
                                       {"DJ-mix", "DJMIXER"},
                                       {"mix", "MIXER"}};

static const char *translate_role(const char *name, size_t from)
{
    for (size_t i = 0; i < LENGTH(roles); i++) {
        if (strcasecmp(roles[i][from], name) == 0) {
            return roles[i][1 - from];
        }
    }
    return NULL;
}

const char *id3_role_key(const char *role)
{
    return translate_role(role, 0);
}

const char *id3_key_role(const char *key)
{
    return translate_role(key, 1);
}

/* A buffer's failure is seen once, at the end of the frame. */
static const char *text_of(buffer *text)
{
    return buffer_text(text) ? buffer_text(text) : "";
}

static const char *take_as(frame_reader *r, buffer *text, charset set)
{
    text->size = 0;
    id3_advance(&r->rest, text_convert(text, r->rest.data, r->rest.size, set, &r->meta->doubts));
    return text_of(text);
}

/* A string without a byte-order mark has that of the one before it. */
static const char *take(frame_reader *r, buffer *text)
{
    if (r->set == CHARSET_UTF16_LE || r->set == CHARSET_UTF16_BE) {
        r->set = text_charset(r->rest.data, r->rest.size, r->set);
    }
    return take_as(r, text, r->set);
}

static const char *join(frame_reader *r, const char *first, const char *open, const char *second,
                        const char *close)
{
    r->made.size = 0;
    buffer_append_text(&r->made, first);
    if (*second) {
        buffer_append_text(&r->made, open);
        buffer_append_text(&r->made, second);
        buffer_append_text(&r->made, close);
    }
    return text_of(&r->made);
}

/* Adds a value under KEY:label, or under KEY if there is no label. */
static void add_labelled(frame_reader *r, const char *key, const char *value)
{
    for (uint8_t *c = r->label.data; c && c < r->label.data + r->label.size; c++) {
        *c = *c == '=' || *c < ' ' ? '_' : *c;
    }
    join(r, key, ":", text_of(&r->label), "");
    if (!r->made.failed) {
        metadata_add_value(r->meta, text_of(&r->made), value);
    }
}

/* Version 2.4 parts values with NULs, and the earlier ones say to ignore what follows the first.
 * Taggers that list values there all the same mark each as UTF-16, or end each with a NUL. */
static bool has_another_value(frame_reader *r)
{
    const id3_frame *rest = &r->rest;
    size_t zeros = 0;
    while (zeros < rest->size && rest->data[zeros] == 0) {
        zeros++;
    }
    if (zeros == rest->size || r->meta->over_limit) {
        return false;
    }
    bool is_wide = r->set == CHARSET_UTF16_LE || r->set == CHARSET_UTF16_BE;
    id3_advance(&r->rest, is_wide ? zeros & ~(size_t)1 : zeros);
    bool is_single = strcmp(rest->id, "TIT2") == 0 || strcmp(rest->id, "TALB") == 0;
    bool is_listed =
        is_wide ? text_charset(rest->data, rest->size, CHARSET_BYTES) != CHARSET_BYTES
                : !is_single && rest->data[rest->size - 1] == 0 && rest->data[rest->size - 2] != 0;
    if (rest->version < 4 && !(is_listed && zeros < 2)) {
        metadata_leave_out(r->meta, "bytes after the text of ID3 frame %s", rest->id);
        return false;
    }
    return true;
}

static void read_values(frame_reader *r, const char *key)
{
    do {
        metadata_add_value(r->meta, key, take(r, &r->value));
    } while (has_another_value(r));
}

/* The genre that the first characters refer to: a number from ID3v1, RX or CR. */
static const char *genre_reference(const char *text, size_t length)
{
    if (length == 2 && (strncmp(text, "RX", 2) == 0 || strncmp(text, "CR", 2) == 0)) {
        return text[0] == 'R' ? "Remix" : "Cover";
    }
    bool is_number = length > 0 && length <= 3 && strspn(text, DIGITS) == length;
    return is_number ? tag_genre(strtoul(text, NULL, 10)) : NULL;
}

/* "17", or references in brackets and then a name, as in "(4)(RX)Eurodisco". "((" is a bracket. */
static void add_genres(metadata *meta, const char *text)
{
    const char *last = "";
    while (*text == '(') {
        size_t length = strcspn(text + 1, ")");
        const char *name = text[1 + length] ? genre_reference(text + 1, length) : NULL;
        if (!name) {
            break;
        }
        metadata_add_tag(meta, "GENRE", name);
        last = name;
        text += length + 2;
        text += strspn(text, " ");
    }
    const char *name = genre_reference(text, strlen(text));
    name = name ? name : text + (strncmp(text, "((", 2) == 0);
    if (strcasecmp(name, last) != 0) {
        metadata_add_value(meta, "GENRE", name);
    }
}

static void read_genres(frame_reader *r)
{
    do {
        add_genres(r->meta, take(r, &r->value));
    } while (has_another_value(r));
}

static const char *key_of(const frame_reader *r)
{
    const char *key = tag_translate(r->rest.id, SCHEME_ID3, SCHEME_VORBIS);
    return key ? key : r->rest.id;
}

static void read_text(frame_reader *r)
{
    read_values(r, key_of(r));
}

static void read_free_text(frame_reader *r)
{
    const char *key = tag_translate(take(r, &r->label), SCHEME_FREE_TEXT, SCHEME_VORBIS);
    if (!key && r->label.size > 0 && buffer_text(&r->label)) {
        tag_make_key(buffer_text(&r->label));
        key = text_of(&r->label);
    }
    read_values(r, key ? key : "TXXX");
}

/* Picard writes a comment's description behind it, in brackets. */
static void read_comment(frame_reader *r)
{
    id3_advance(&r->rest, 3); /* the language */
    const char *description = take(r, &r->label);
    if (strncasecmp(description, "iTun", 4) == 0) { /* iTunes' own numbers */
        tag_make_key(buffer_text(&r->label));
        read_values(r, description);
        return;
    }
    do {
        if (*take(r, &r->value)) {
            metadata_add_value(r->meta, "COMMENT",
                               join(r, text_of(&r->value), " (", description, ")"));
        }
    } while (has_another_value(r));
}

static void read_lyrics(frame_reader *r)
{
    id3_advance(&r->rest, 3); /* the language */
    if (*take(r, &r->label)) {
        metadata_leave_out(r->meta, "the description of ID3 frame USLT");
    }
    read_values(r, "LYRICS");
}

/* Roles and names in turn. A role without a key of its own makes "Name (role)" a performer. */
static void read_people(frame_reader *r)
{
    while (r->rest.size > 0) {
        const char *role = take(r, &r->label);
        const char *name = take(r, &r->value);
        const char *key = strcmp(r->rest.id, "TIPL") == 0 ? id3_role_key(role) : NULL;
        if (key || strcasecmp(role, "performer") == 0) {
            role = "";
        }
        metadata_add_value(r->meta, key ? key : "PERFORMER",
                           *name ? join(r, name, " (", role, ")") : role);
    }
}

static void read_link(frame_reader *r)
{
    id3_advance(&r->rest, r->rest.data[0] == 0); /* some taggers put an encoding first */
    read_values(r, key_of(r));
}

static void read_free_link(frame_reader *r)
{
    take(r, &r->label);
    add_labelled(r, "URL", take_as(r, &r->value, CHARSET_LATIN1));
}

static void read_identifier(frame_reader *r)
{
    bool is_recording = strcmp(take(r, &r->label), ID3_MUSICBRAINZ) == 0;
    size_t size = r->rest.size - (r->rest.size > 0 && r->rest.data[r->rest.size - 1] == 0);
    for (size_t i = 0; i < size; i++) {
        if (r->rest.data[i] < ' ' || r->rest.data[i] > '~') {
            metadata_leave_out(r->meta, "ID3 frame UFID");
            return;
        }
    }
    r->label.size = is_recording ? 0 : r->label.size;
    add_labelled(r, is_recording ? "MUSICBRAINZ_TRACKID" : "UFID", take(r, &r->value));
}

static void read_play_count(frame_reader *r)
{
    char text[24];
    uint64_t count = load_number(r->rest.data, (size_t)smaller(r->rest.size, 8), true);
    snprintf(text, sizeof text, "%" PRIu64, count);
    if (r->rest.size > 8) {
        metadata_leave_out(r->meta, "the counter of ID3 frame %s", r->rest.id);
    } else if (count > 0) {
        add_labelled(r, "PLAYCOUNT", text);
    }
}

/* RATING:user runs from 0 to 1, and three decimals tell all 256 steps apart. */
static void read_rating(frame_reader *r)
{
    take(r, &r->label);
    if (r->rest.size > 0) {
        char text[16];
        unsigned thousandths = (r->rest.data[0] * 1000U + 127) / 255;
        int length = snprintf(text, sizeof text, "%u.%03u", thousandths / 1000, thousandths % 1000);
        while (length > 3 && text[length - 1] == '0') {
            text[--length] = 0;
        }
        add_labelled(r, "RATING", text);
        id3_advance(&r->rest, 1);
        read_play_count(r);
    }
}

static void read_picture(frame_reader *r)
{
    rfa_picture picture = RFA_INIT(rfa_picture);
    if (r->rest.version == 2) {
        bool is_link = starts_with(r->rest.data, r->rest.size, "-->");
        bool is_png = starts_with(r->rest.data, r->rest.size, "PNG");
        picture.mime_type = is_link ? "-->" : is_png ? "image/png" : "image/jpeg";
        id3_advance(&r->rest, 3);
    } else {
        picture.mime_type = take_as(r, &r->value, CHARSET_LATIN1);
    }
    picture.type = r->rest.size > 0 ? r->rest.data[0] : 0;
    id3_advance(&r->rest, 1);
    picture.description = take(r, &r->label);
    picture.data = r->rest.data;
    picture.size = r->rest.size;
    if (picture.size > 0) {
        picture_describe(&picture); /* ID3 has no dimensions, and its MIME types are often off */
        metadata_add_picture(r->meta, &picture);
    } else {
        metadata_leave_out(r->meta, "ID3 frame APIC without a picture");
    }
}

void id3_read_frame(metadata *meta, const id3_frame *frame)
{
    static const charset sets[] = {CHARSET_LATIN1, CHARSET_UTF16_LE, CHARSET_UTF16_BE,
                                   CHARSET_BYTES};
    /* The first row whose name starts the frame's is taken. */
    static const struct {
        const char *id;
        bool states_encoding;
        void (*read)(frame_reader *r);
    } kinds[] = {{"TXXX", true, read_free_text},  {"TCON", true, read_genres},
                 {"TIPL", true, read_people},     {"TMCL", true, read_people},
                 {"T", true, read_text},          {"GRP1", true, read_text},
                 {"MVNM", true, read_text},       {"MVIN", true, read_text},
                 {"COMM", true, read_comment},    {"USLT", true, read_lyrics},
                 {"APIC", true, read_picture},    {"WXXX", true, read_free_link},
                 {"WFED", true, read_text},       {"W", false, read_link},
                 {"POPM", false, read_rating},    {"PCNT", false, read_play_count},
                 {"UFID", false, read_identifier}};
    size_t i = 0;
    while (i < LENGTH(kinds) && strncmp(kinds[i].id, frame->id, strlen(kinds[i].id)) != 0) {
        i++;
    }
    if (i == LENGTH(kinds) || (kinds[i].states_encoding && frame->data[0] >= LENGTH(sets))) {
        metadata_leave_out(meta, "ID3 frame %s", frame->id);
        return;
    }
    frame_reader r = {.meta = meta, .rest = *frame, .set = CHARSET_LATIN1};
    if (kinds[i].states_encoding) {
        r.set = sets[frame->data[0]];
        id3_advance(&r.rest, 1);
    }
    kinds[i].read(&r);
    meta->out_of_memory |= r.label.failed || r.value.failed || r.made.failed;
    buffer_free(&r.label);
    buffer_free(&r.value);
    buffer_free(&r.made);
}
