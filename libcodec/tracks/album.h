/* An album as a cue sheet describes it. Both kinds of sheet fill one through the same calls, and
 * so obey the same rules. */
#ifndef RFA_ALBUM_H
#define RFA_ALBUM_H

#include "rfa.h"

typedef enum rfa_field {
    RFA_FIELD_TITLE,
    RFA_FIELD_ARTIST,
    RFA_FIELD_COMPOSER,
    RFA_FIELD_ISRC,
    RFA_FIELD_ALBUM,
    RFA_FIELD_ALBUM_ARTIST,
    RFA_FIELD_BARCODE,
    RFA_FIELD_DATE,
    RFA_FIELD_GENRE,
    RFA_FIELD_COMMENT,
    RFA_FIELD_DISC_ID,
    RFA_FIELD_DISC_NUMBER,
    RFA_FIELD_DISC_TOTAL,
    RFA_FIELD_TRACK_GAIN,
    RFA_FIELD_TRACK_PEAK,
    RFA_FIELD_ALBUM_GAIN,
    RFA_FIELD_ALBUM_PEAK,
    RFA_FIELD_COUNT
} rfa_field;

#define RFA_MAX_TRACK_NUMBER 999
#define RFA_CUE_TICKS 75 /* a sheet's times count 75ths of a second */

typedef struct rfa_album_track {
    uint32_t number;
    size_t line;
    uint64_t gap, start; /* INDEX 00 and 01; the same if there is no pregap */
    const char *fields[RFA_FIELD_COUNT];
} rfa_album_track;

/* Zero at first, but for info and room for the tracks. */
typedef struct rfa_album {
    const rfa_info *info;
    rfa_album_track *tracks;
    size_t count;
    const char *fields[RFA_FIELD_COUNT]; /* what tracks inherit */

    size_t line;         /* that is being read */
    uint32_t next_index; /* the lowest number that the last track's next index may have */
    uint64_t position;   /* of the latest index */
    rfa_cue_fault fault; /* reason is NULL while all is well */
} rfa_album;

/* These record a fault if they meet one, and keep the first. */
void rfa_album_refuse(rfa_album *album, size_t line, const char *reason);
void rfa_album_add_track(rfa_album *album, uint64_t number);
void rfa_album_add_index(rfa_album *album, uint64_t number, uint64_t frame);
void rfa_album_end_track(rfa_album *album);

/* The most tracks that a text sheet of this size can add. */
size_t rfa_sheet_track_bound(size_t size);

/* Cuts the text into strings, to which the album then points. */
void rfa_sheet_read(rfa_album *album, char *text);

#define RFA_BLOCK_TRACK_BOUND 255

/* Reads the first CUESHEET among FLAC metadata blocks, if there is one. Its strings go to text,
 * which holds RFA_BLOCK_TEXT_SIZE bytes. */
#define RFA_BLOCK_TEXT_SIZE (129 + 13 * RFA_BLOCK_TRACK_BOUND)
void rfa_cue_block_read(rfa_album *album, const uint8_t *blocks, size_t size, char *text);

#endif
