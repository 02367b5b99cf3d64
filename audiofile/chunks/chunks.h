/* Finds the samples and the tags in files made of chunks: the WAV family, AIFF and CAF. */
#ifndef AUDIOFILE_CHUNKS_H
#define AUDIOFILE_CHUNKS_H

#include "audiofile/annotations/annotations.h"
#include "audiofile/container.h"
#include "audiofile/layout.h"
#include "audiofile/tags/metadata.h"

#define CHUNKS_MAX 65536 /* on each side of the samples */
#define CHUNKS_TO_THE_END (UINT64_MAX / 2)

typedef struct chunk {
    char id[5];
    uint64_t start; /* of the body */
    uint64_t size;  /* at most CHUNKS_TO_THE_END */
} chunk;

typedef struct chunk_style {
    const chunk_form *form; /* NULL for a file that has only a header before its samples */
    const char *format_id, *data_id;
    bool (*read_format)(chunked_file *file, view body);
    bool (*read_data)(chunked_file *file, const chunk *data);
    bool (*read_other)(chunked_file *file, const chunk *other); /* true if that is all it means */
    void (*read_marks)(annotations *notes);
} chunk_style;

struct chunked_file {
    input *in;
    report *log;
    chunk_style style;
    uint64_t first_chunk;
    uint64_t outer_end; /* where the outer size puts the file's end, or 0 */
    uint64_t ds64_data_size;
    uint64_t stated_frames; /* where a header counts them beside the data size, or 0 */
    rfa_info info;
    double exact_rate;            /* where the header has a float, or 0 */
    speaker_layout format_layout; /* what the format chunk states or implies */
    buffer apple_layout; /* the body of a 'chan' chunk, which may precede the channel count */
    bool is_from_ffmpeg;
    bool has_long_sizes; /* RF64 */
    bool has_format, has_data;
    bool data_optional;  /* AIFF without frames */
    bool needs_sndfile;  /* a lossless encoding other than PCM */
    bool is_placeholder; /* the data size is one that writers use for "unknown" */
    bool end_is_settled;
    bool is_watched;           /* a pipe without a size; data_end follows what it has given */
    bool has_second_file;      /* joined on, as by cat; it counts among the stray bytes */
    uint64_t data_chunk_start; /* its body, which may hold more than the samples */
    uint64_t data_start, data_end, stated_end;
    uint64_t repeated_header; /* the size of a header that stands again around the samples, or 0 */
    uint64_t stray_bytes;     /* after the samples, and neither chunks, tags nor zeros */

    charset code_page;
    buffer info_entries; /* RIFF INFO, which waits for a code page that may follow it */
    metadata own_tags, id3_tags, trailing_tags;

    /* For a head and a tail without the samples between them. */
    uint64_t head_size;
    annotations *notes;
    bool has_loose_chunks;
};

/* Reads up to the samples, and sets info, data_start and data_end. */
bool chunks_read_head(chunked_file *file, input *in, identity id);

/* Reads all of a head and a tail that are joined in memory, and fills notes, which then points
 * into that memory. */
bool chunks_read_stored(chunked_file *file, input *in, identity id, size_t head_size,
                        annotations *notes);

/* Moves data_end on if the samples go on past it, since 32-bit sizes wrap, recorders stop before
 * they update a size, and writers leave placeholders. Call it until end_is_settled; a pipe must
 * first be read to within a frame of data_end. */
void chunks_check_end(chunked_file *file);

/* For a pipe with a placeholder, whose samples may end before the data size says. */
void chunks_watch_pipe(chunked_file *file);

/* Whether the samples end where the data size says, or a multiple of 4 GiB later. */
bool chunks_end_is_as_stated(const chunked_file *file);

/* Collects tags from the chunks after data_end. */
void chunks_read_tail(chunked_file *file);

/* Moves the tags found so far to meta. ID3 wins where both kinds give a key. */
void chunks_take_tags(chunked_file *file, metadata *meta);

/* The speakers, as far as the chunks read so far tell them. */
speaker_layout chunks_layout(const chunked_file *file);

void chunks_free(chunked_file *file);

/* Reads the ID3v2 tag at an offset, if there is one, and returns its size. */
size_t read_id3_at(input *in, uint64_t offset, metadata *meta);

/* For the table of formats. */
void wave_begin(chunked_file *file, view header);
void rf64_begin(chunked_file *file, view header);
void w64_begin(chunked_file *file, view header);
void aiff_begin(chunked_file *file, view header);
void aifc_begin(chunked_file *file, view header);
void caf_begin(chunked_file *file, view header);

/* For the readers of each family. */
void chunks_set_data(chunked_file *file, uint64_t start, uint64_t size);
view chunks_view_tags(chunked_file *file, const chunk *tags);
void wave_read_info(chunked_file *file, view list);
void wave_convert_info(chunked_file *file);

/* False at the end of the file, and where the bytes cannot be a chunk's header. */
bool chunks_read_header(chunked_file *file, uint64_t offset, chunk *c);

/* Reads the chunk after a body from start to end, whether or not its writer padded it. */
bool chunks_read_next(chunked_file *file, uint64_t start, uint64_t end, chunk *c);
bool chunk_is_well_known(const chunk *c);

/* Whether another audio file starts at an offset, or after a body from start to end. */
bool chunks_file_starts_at(chunked_file *file, uint64_t offset);
bool chunks_file_follows(chunked_file *file, uint64_t start, uint64_t end);

static inline bool chunk_is(const chunk *c, const char *id)
{
    return memcmp(c->id, id, 4) == 0;
}

/* Four printable letters. */
static inline bool is_chunk_id(const uint8_t *id)
{
    for (size_t i = 0; i < 4; i++) {
        if (id[i] < ' ' || id[i] > '~') {
            return false;
        }
    }
    return true;
}

/* Where the first chunk of a stored tail starts, after the rest of a frame and any padding. */
uint64_t chunks_find_stored_tail(chunked_file *file);

/* Where the tags that other programs append start, which is the file's end if there are none, or
 * CHUNKS_TO_THE_END if a pipe does not show that yet. meta may be NULL. */
uint64_t chunks_find_trailing_tags(chunked_file *file, metadata *meta);

#endif
