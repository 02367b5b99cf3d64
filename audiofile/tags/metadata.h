/* Tags and pictures, with what their readers had to guess or leave out. */
#ifndef AUDIOFILE_METADATA_H
#define AUDIOFILE_METADATA_H

#include "audiofile/bytes.h"
#include "audiofile/tags/names.h"
#include "audiofile/tags/text.h"
#include "rfa.h"

#define METADATA_MAX_TAGS 65536
#define METADATA_MAX_TEXT (16 * MIB)
#define METADATA_MAX_PICTURES 256
#define METADATA_MAX_PICTURE_BYTES (64 * MIB) /* all together */
#define METADATA_MAX_FLAC_BYTES (32 * MIB)
#define METADATA_LIMITS "65536 tags, 16 MiB of text, 256 pictures, 64 MiB of pictures"

/* Starts as all zeros and owns what it holds. What cannot be added sets one of the flags. */
typedef struct metadata {
    rfa_tag *tags;
    size_t tag_count, text_bytes;
    rfa_picture *pictures;
    size_t picture_count, picture_bytes;
    buffer flac_blocks; /* as in RFA_EXTRA_FLAC */
    bool out_of_memory;
    bool over_limit;
    unsigned doubts;    /* as from text_convert */
    char left_out[160]; /* a list of what the source has and this does not */
} metadata;

void metadata_free(metadata *meta);
void metadata_add_tag(metadata *meta, const char *key, const char *value);
void metadata_add_picture(metadata *meta, const rfa_picture *picture);

/* Replaces all the values of a key by one, or with NULL by none. */
void metadata_set(metadata *meta, const char *key, const char *value);

/* Adds "3" under a key, and from "3/12" also 12 under the key of its total, if it has one. Any
 * other value is added as it is, unless it is empty. */
void metadata_add_value(metadata *meta, const char *key, const char *value);

/* Adds all that other has to the end of meta. */
void metadata_copy(metadata *meta, const metadata *other);

/* Names something that a reader passes over, such as "ID3 frame PRIV". */
void metadata_leave_out(metadata *meta, const char *format, ...) PRINTF_LIKE(2, 3);

/* Gives the notes on what was guessed, left out or beyond the limits, and forgets them. They are
 * losses unless the source's own bytes are kept too. False if memory ran out. */
bool metadata_report(metadata *meta, bool source_is_kept, report *log);

/* Converts one string and adds it unless it is empty. Returns the bytes used. */
size_t metadata_add_text(metadata *meta, const char *key, const uint8_t *bytes, size_t size,
                         charset set);

/* The same for a field that is to hold one string and zeros. Anything else is listed as left out.
 */
void metadata_add_field(metadata *meta, const char *key, const uint8_t *bytes, size_t size,
                        charset set);

/* Converts one string into a key in place of what key held: upper case, and with '_' for '='
 * and for control codes. Returns the bytes used. */
size_t metadata_read_key(buffer *key, const uint8_t *bytes, size_t size, charset set);

/* The first value under a key, or NULL. Keys match in either case. */
const char *metadata_find(const metadata *meta, const char *key);

/* Drops the tags for which a function is true. */
void metadata_remove_if(metadata *meta, bool (*unwanted)(const rfa_tag *tag, const void *user),
                        const void *user);

/* Drops the tags whose key, and the pictures whose type, other has too. */
void metadata_subtract(metadata *meta, const metadata *other);

/* Moves all of other to the end of meta, and leaves it empty. */
void metadata_take(metadata *meta, metadata *other);

/* Moves over the keys and picture types that meta lacks, from a lesser tag that is called name.
 * What it says otherwise is listed as left out. */
void metadata_fill(metadata *meta, metadata *other, const char *name);

/* Pointers to the tags, sorted by key and else in order. To be freed; NULL without memory. */
const rfa_tag **tags_by_key(const rfa_tag *tags, size_t count);

/* The first of the sorted tags that has a key, or NULL. */
const rfa_tag *const *tags_find(const rfa_tag *const *sorted, size_t count, const char *key);

/* How many of the sorted tags share the first one's key. */
size_t tags_with_same_key(const rfa_tag *const *sorted, size_t count);

#endif
