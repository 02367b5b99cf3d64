#include "audiofile/tags/metadata.h"

#include <stdlib.h>
#include <strings.h>

/* A tag is one allocation that starts at its key, and a picture one that starts at its data. */

void metadata_free(metadata *meta)
{
    for (size_t i = 0; i < meta->tag_count; i++) {
        free((void *)meta->tags[i].key);
    }
    for (size_t i = 0; i < meta->picture_count; i++) {
        free((void *)meta->pictures[i].data);
    }
    free(meta->tags);
    free(meta->pictures);
    buffer_free(&meta->flac_blocks);
    *meta = (metadata){0};
}

/* Room for one more item. An array is full at most when its count is a power of two. */
static void *grow(void *array, size_t count, size_t item_size)
{
    return count & (count - 1) ? array : realloc(array, (count ? 2 * count : 1) * item_size);
}

static size_t tag_size(const rfa_tag *tag)
{
    return strlen(tag->key) + strlen(tag->value) + 2;
}

static size_t picture_size(const rfa_picture *picture)
{
    return picture->size + strlen(picture->mime_type) + strlen(picture->description) + 2;
}

static bool make_room_for_tag(metadata *meta, size_t size)
{
    if (meta->tag_count == METADATA_MAX_TAGS || size > METADATA_MAX_TEXT - meta->text_bytes) {
        meta->over_limit = true;
        return false;
    }
    rfa_tag *tags = grow(meta->tags, meta->tag_count, sizeof *tags);
    meta->tags = tags ? tags : meta->tags;
    meta->out_of_memory |= !tags;
    return tags != NULL;
}

static bool make_room_for_picture(metadata *meta, size_t size)
{
    if (meta->picture_count == METADATA_MAX_PICTURES ||
        size > METADATA_MAX_PICTURE_BYTES - meta->picture_bytes) {
        meta->over_limit = true;
        return false;
    }
    rfa_picture *pictures = grow(meta->pictures, meta->picture_count, sizeof *pictures);
    meta->pictures = pictures ? pictures : meta->pictures;
    meta->out_of_memory |= !pictures;
    return pictures != NULL;
}

static char *allocate(metadata *meta, size_t size)
{
    char *memory = malloc(size);
    meta->out_of_memory |= !memory;
    return memory;
}

void metadata_add_tag(metadata *meta, const char *key, const char *value)
{
    size_t size = tag_size(&(rfa_tag){key, value});
    char *copy = make_room_for_tag(meta, size) ? allocate(meta, size) : NULL;
    if (copy) {
        char *value_copy = stpcpy(copy, key) + 1;
        stpcpy(value_copy, value);
        meta->tags[meta->tag_count++] = (rfa_tag){copy, value_copy};
        meta->text_bytes += size;
    }
}

void metadata_add_picture(metadata *meta, const rfa_picture *picture)
{
    size_t size = picture_size(picture);
    char *memory = make_room_for_picture(meta, size) ? allocate(meta, size) : NULL;
    if (!memory) {
        return;
    }
    char *description = stpcpy(memory + picture->size, picture->mime_type) + 1;
    stpcpy(description, picture->description);
    if (picture->size > 0) {
        memcpy(memory, picture->data, picture->size);
    }
    rfa_picture *copy = &meta->pictures[meta->picture_count++];
    *copy = *picture;
    copy->struct_size = sizeof *copy;
    copy->data = memory;
    copy->mime_type = memory + picture->size;
    copy->description = description;
    meta->picture_bytes += size;
}

size_t metadata_add_text(metadata *meta, const char *key, const uint8_t *bytes, size_t size,
                         charset set)
{
    if (size > METADATA_MAX_TEXT) {
        meta->over_limit = true;
        return size;
    }
    buffer value = {0};
    size_t used = text_append(&value, bytes, size, set);
    if (!buffer_text(&value) || !key) {
        meta->out_of_memory = true;
    } else if (value.size > 0 && *key) {
        metadata_add_tag(meta, key, buffer_text(&value));
    }
    buffer_free(&value);
    return used;
}

size_t metadata_read_key(buffer *key, const uint8_t *bytes, size_t size, charset set)
{
    key->size = 0;
    size_t used = text_append(key, bytes, (size_t)smaller(size, 64 * KIB), set);
    for (size_t i = 0; i < key->size; i++) {
        uint8_t c = key->data[i];
        key->data[i] = c < ' ' || c == '=' ? '_' : c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
    }
    return used;
}

const char *metadata_find(const metadata *meta, const char *key)
{
    for (size_t i = 0; i < meta->tag_count; i++) {
        if (strcasecmp(meta->tags[i].key, key) == 0) {
            return meta->tags[i].value;
        }
    }
    return NULL;
}

static int compare_keys(const void *a, const void *b)
{
    return strcasecmp((*(const rfa_tag *const *)a)->key, (*(const rfa_tag *const *)b)->key);
}

static int compare_keys_then_places(const void *a, const void *b)
{
    int order = compare_keys(a, b);
    return order ? order : (int)(*(const rfa_tag *const *)a - *(const rfa_tag *const *)b);
}

const rfa_tag **tags_by_key(const rfa_tag *tags, size_t count)
{
    const rfa_tag **sorted = malloc((count + 1) * sizeof(const rfa_tag *));
    if (sorted) {
        for (size_t i = 0; i < count; i++) {
            sorted[i] = &tags[i];
        }
        qsort(sorted, count, sizeof(const rfa_tag *), compare_keys_then_places);
    }
    return sorted;
}

size_t tags_with_same_key(const rfa_tag *const *sorted, size_t count)
{
    size_t same = 1;
    while (same < count && compare_keys(sorted, sorted + same) == 0) {
        same++;
    }
    return same;
}

static void subtract_tags(metadata *meta, const metadata *other)
{
    const rfa_tag **sorted = tags_by_key(other->tags, other->tag_count);
    if (!sorted) {
        meta->out_of_memory = true;
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < meta->tag_count; i++) {
        const rfa_tag *tag = &meta->tags[i];
        if (bsearch(&tag, sorted, other->tag_count, sizeof(const rfa_tag *), compare_keys)) {
            meta->text_bytes -= tag_size(tag);
            free((void *)tag->key);
        } else {
            meta->tags[kept++] = *tag;
        }
    }
    meta->tag_count = kept;
    free(sorted);
}

static bool has_picture_type(const metadata *meta, uint32_t type)
{
    for (size_t i = 0; i < meta->picture_count; i++) {
        if (meta->pictures[i].type == type) {
            return true;
        }
    }
    return false;
}

void metadata_subtract(metadata *meta, const metadata *other)
{
    if (meta->tag_count > 0 && other->tag_count > 0) {
        subtract_tags(meta, other);
    }
    size_t kept = 0;
    for (size_t i = 0; i < meta->picture_count; i++) {
        rfa_picture picture = meta->pictures[i];
        if (has_picture_type(other, picture.type)) {
            meta->picture_bytes -= picture_size(&picture);
            free((void *)picture.data);
        } else {
            meta->pictures[kept++] = picture;
        }
    }
    meta->picture_count = kept;
}

void metadata_take(metadata *meta, metadata *other)
{
    for (size_t i = 0; i < other->tag_count; i++) {
        metadata_add_tag(meta, other->tags[i].key, other->tags[i].value);
    }
    for (size_t i = 0; i < other->picture_count; i++) {
        size_t size = picture_size(&other->pictures[i]);
        if (make_room_for_picture(meta, size)) {
            meta->pictures[meta->picture_count++] = other->pictures[i];
            meta->picture_bytes += size;
            other->pictures[i].data = NULL;
        }
    }
    buffer_append(&meta->flac_blocks, other->flac_blocks.data, other->flac_blocks.size);
    meta->out_of_memory |=
        other->out_of_memory || other->flac_blocks.failed || meta->flac_blocks.failed;
    meta->over_limit |= other->over_limit;
    metadata_free(other);
}

const char *tag_translate(const char *name, tag_scheme from, tag_scheme to)
{
    /* Where a name stands twice, the first row is the one that we write. */
    static const char *const names[][SCHEME_COUNT] = {
        {"TITLE", "INAM", "TIT2", "TT2", "NAME", "title"},
        {"ARTIST", "IART", "TPE1", "TP1", "AUTH", "artist"},
        {"ALBUM", "IPRD", "TALB", "TAL", NULL, "album"},
        {"DATE", "ICRD", "TDRC", NULL, NULL, "recorded date"},
        {"DATE", NULL, "TYER", "TYE", NULL, "year"},
        {"GENRE", "IGNR", "TCON", "TCO", NULL, "genre"},
        {"COMMENT", "ICMT", "COMM", "COM", "ANNO", "comments"},
        {"COPYRIGHT", "ICOP", "TCOP", "TCR", "(c) ", "copyright"},
        {"TRACKNUMBER", "ITRK", "TRCK", "TRK", NULL, "track number"},
        {"TRACKNUMBER", "IPRT", NULL, NULL, NULL, "track"},
        {"DISCNUMBER", NULL, "TPOS", "TPA", NULL, NULL},
        {"ALBUMARTIST", NULL, "TPE2", "TP2", NULL, NULL},
        {"COMPOSER", "IMUS", "TCOM", "TCM", NULL, "composer"},
        {"LYRICIST", "IWRI", "TEXT", "TXT", NULL, "lyricist"},
        {"CONDUCTOR", NULL, "TPE3", "TP3", NULL, NULL},
        {"REMIXER", NULL, "TPE4", "TP4", NULL, NULL},
        {"GROUPING", NULL, "TIT1", "TT1", NULL, NULL},
        {"SUBTITLE", NULL, "TIT3", "TT3", NULL, NULL},
        {"LYRICS", NULL, "USLT", "ULT", NULL, NULL},
        {"ORGANIZATION", NULL, "TPUB", "TPB", NULL, NULL},
        {"ISRC", NULL, "TSRC", "TRC", NULL, NULL},
        {"BPM", NULL, "TBPM", "TBP", NULL, "tempo"},
        {"KEY", NULL, "TKEY", "TKE", NULL, "key signature"},
        {"LANGUAGE", "ILNG", "TLAN", "TLA", NULL, NULL},
        {"MEDIA", "IMED", "TMED", "TMT", NULL, NULL},
        {"COMPILATION", NULL, "TCMP", "TCP", NULL, NULL},
        {"ORIGINALDATE", NULL, "TDOR", NULL, NULL, NULL},
        {"ARTISTSORT", NULL, "TSOP", NULL, NULL, NULL},
        {"ALBUMSORT", NULL, "TSOA", NULL, NULL, NULL},
        {"TITLESORT", NULL, "TSOT", NULL, NULL, NULL},
        {"ENCODER", "ISFT", "TSSE", "TSS", NULL, "encoding application"},
        {"ENCODEDBY", "ITCH", "TENC", "TEN", NULL, NULL},
        {"ENGINEER", "IENG", NULL, NULL, NULL, NULL},
        {"KEYWORDS", "IKEY", NULL, NULL, NULL, NULL},
        {"SUBJECT", "ISBJ", NULL, NULL, NULL, NULL},
        {"SOURCE", "ISRC", NULL, NULL, NULL, NULL},
    };
    for (size_t i = 0; i < LENGTH(names); i++) {
        if (names[i][from] && strcasecmp(names[i][from], name) == 0) {
            return names[i][to];
        }
    }
    return NULL;
}
