/* What a file says about its audio beside tags: markers, loops and broadcast chunks, in a form
 * that belongs to no container. */
#ifndef AUDIOFILE_ANNOTATIONS_H
#define AUDIOFILE_ANNOTATIONS_H

#include "audiofile/chunks/form.h"
#include "audiofile/tags/text.h"

#define MIDDLE_C 60 /* the pitch to state where none is known */
#define NO_PLACE "for want of a place in this format"

/* A point, or with a length a region. Its strings are for annotations_text. */
typedef struct marker {
    uint32_t id;
    uint32_t caf_type; /* such as 'indx', or 0 */
    uint64_t start, length;
    size_t label, note, region_text;
    uint8_t purpose[4]; /* of a WAV region */
} marker;

/* The values are those of a 'smpl' chunk. */
typedef enum loop_mode {
    LOOP_FORWARD,
    LOOP_ALTERNATING,
    LOOP_BACKWARD
} loop_mode;

typedef struct sample_loop {
    uint32_t id; /* of the marker that names it, if there is one */
    uint32_t mode;
    uint64_t start, end; /* end is the first frame after it */
    uint32_t fraction, play_count;
    bool is_release; /* it plays once the key is let go */
} sample_loop;

/* How a sampler is to play the audio. */
typedef struct instrument {
    bool has_pitch, has_ranges;
    double pitch;      /* of the recording, as a MIDI note with its fraction */
    uint8_t ranges[4]; /* the lowest and highest note, and the same for velocity */
    int gain;          /* dB */
    /* The rest of a 'smpl' chunk. */
    uint32_t manufacturer, product, smpte_format, smpte_offset;
    view sampler_data;
} instrument;

/* Chunks that have the same bytes in every container. */
typedef enum portable_chunk {
    PORTABLE_BEXT,
    PORTABLE_IXML,
    PORTABLE_CHNA,
    PORTABLE_AXML,
    PORTABLE_ACID,
    PORTABLE_COUNT
} portable_chunk;

/* Starts as all zeros. Its views point into the chunks that it was read from. */
typedef struct annotations {
    buffer markers, loops; /* arrays of marker and of sample_loop */
    buffer strings;
    unsigned doubts; /* as from text_convert */
    instrument sampler;
    buffer portable[PORTABLE_COUNT];
    view code_page; /* the body of a 'CSET' chunk */

    buffer others;          /* held_chunk: those that are not understood */
    const chunk_form *form; /* that of the others, or NULL once they no longer fit the audio */
    bool is_partial;        /* markers were broken, or beyond our limits */
} annotations;

/* The part of a source that an output holds. */
typedef struct excerpt {
    bool is_cut;
    uint64_t first, end; /* end is UINT64_MAX where it is the source's */
    uint64_t frames;     /* or RFA_UNKNOWN_FRAMES */
    uint32_t sample_rate;
    const uint16_t *order; /* the source's channel that each one is, or NULL for all as they are */
    uint32_t channels;
    bool drops_channels;
} excerpt;

void annotations_free(annotations *notes);
bool annotations_failed(const annotations *notes); /* for want of memory */
bool annotations_are_empty(const annotations *notes);

/* Shifts, clips or drops every position, and renumbers the tracks. */
void annotations_excerpt(annotations *notes, const excerpt *part, report *log);

/* Does so for one marker. False if it lies outside. */
bool marker_excerpt(marker *mark, const excerpt *part);

/* Writes the portable chunks, and the others if they are of this form; else notes their loss. */
void annotations_write_chunks(buffer *out, const chunk_form *form, const annotations *notes,
                              report *log);

/* For an output that has no chunks. */
void annotations_note_loss(const annotations *notes, report *log);

/* Names a buffer of held_chunk in one note, which ends with the reason. */
void note_lost_chunks(const buffer *chunks, const char *reason, report *log);

/* Each family's markers, loops and instrument. A reader takes its chunks from notes->others. */
void wave_read_marks(annotations *notes);
void aiff_read_marks(annotations *notes);
void caf_read_marks(annotations *notes);
void wave_write_marks(buffer *out, const chunk_form *form, const annotations *notes,
                      uint32_t sample_rate, report *log);
void aiff_write_marks(buffer *out, const annotations *notes, report *log);
void caf_write_marks(buffer *out, const annotations *notes, report *log);

/* For those readers and writers. */
void annotations_take_portable(annotations *notes);
void annotations_add_marker(annotations *notes, const marker *mark);
void annotations_add_loop(annotations *notes, const sample_loop *loop);
void annotations_sort_markers(annotations *notes);
marker *annotations_find_marker(const annotations *notes, uint32_t id); /* once they are sorted */

/* Text in a stated set becomes UTF-8, and any other keeps its bytes. 0 stands for no text. */
size_t annotations_add_text(annotations *notes, view text, charset set);
const char *annotations_text(const annotations *notes, size_t handle);

/* How many items a table really has, given the count that it states and the bytes for them. */
size_t annotations_count(annotations *notes, uint64_t stated, size_t bytes, size_t item_size);

/* The one name that AIFF and CAF allow a marker. */
const char *marker_name(const annotations *notes, const marker *mark);

/* Note what only WAV, or only CAF, has a place for. */
void note_lost_caf_types(const annotations *notes, report *log);
void note_lost_wave_details(const annotations *notes, report *log);

/* The nearest MIDI note, the cents by which playing must correct it, and the instrument's ranges:
 * six bytes, as AIFF has them. */
void instrument_keys(const instrument *sampler, uint8_t *keys);
void instrument_set_keys(instrument *sampler, const uint8_t *keys);

#endif
