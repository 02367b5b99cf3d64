/* The names that tags have in each container, after Picard's tag mapping. */
#ifndef AUDIOFILE_NAMES_H
#define AUDIOFILE_NAMES_H

typedef enum tag_scheme {
    SCHEME_VORBIS,
    SCHEME_ID3,       /* a frame of version 2.4 */
    SCHEME_FREE_TEXT, /* the description of an ID3 TXXX frame, or the name of an MP4 "----" item */
    SCHEME_APE,
    SCHEME_MP4, /* the four bytes of an item in ilst */
    SCHEME_INFO,
    SCHEME_AIFF,
    SCHEME_CAF,
    SCHEME_COUNT
} tag_scheme;

/* The same tag's name in another scheme, or NULL. */
const char *tag_translate(const char *name, tag_scheme from, tag_scheme to);

/* Makes a name a key in place: upper case, and with '_' for '=' and for control codes. */
void tag_make_key(char *name);

/* TRACKTOTAL for TRACKNUMBER and so on, or NULL. */
const char *tag_total_key(const char *key);

/* The name of an ID3v1 genre, or NULL. */
const char *tag_genre(unsigned long number);

#endif
