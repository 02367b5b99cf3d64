/* Finds the samples and the tags in files made of chunks: the WAV family, AIFF and CAF. */
#ifndef AUDIOFILE_CHUNKS_H
#define AUDIOFILE_CHUNKS_H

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
    size_t id_size, size_size;
    bool big_endian;
    bool size_counts_header;
    size_t alignment;
    const char *format_id, *data_id;
    bool (*read_format)(chunked_file *file, view body);
    bool (*read_data)(chunked_file *file, const chunk *data);
    void (*read_other)(chunked_file *file, const chunk *other);
} chunk_style;

struct chunked_file {
    input *in;
    report *log;
    container kind;
    chunk_style style;
    uint64_t first_chunk;
    uint64_t outer_end; /* where the outer size puts the file's end, or 0 */
    uint64_t ds64_data_size;
    uint64_t stated_frames; /* where a header counts them beside the data size, or 0 */
    rfa_info info;
    bool has_format, has_data;
    bool data_optional;  /* AIFF without frames */
    bool needs_sndfile;  /* a lossless encoding other than PCM */
    bool is_placeholder; /* the data size is one that writers use for "unknown" */
    bool end_is_settled;
    uint64_t data_chunk_start; /* its body, which may hold more than the samples */
    uint64_t data_start, data_end, stated_end;
    metadata own_tags, id3_tags;
};

/* Reads up to the samples, and sets info, data_start and data_end. */
bool chunks_read_head(chunked_file *file, input *in, identity id);

/* Moves data_end on if the samples go on past it, since 32-bit sizes wrap and writers leave
 * placeholders. A pipe must first be read to within a frame of data_end. */
void chunks_check_end(chunked_file *file);

/* Collects tags from the chunks after data_end. */
void chunks_read_tail(chunked_file *file);

/* Moves the tags found so far to meta. ID3 wins where both kinds give a key. */
void chunks_take_tags(chunked_file *file, metadata *meta);

/* The speakers, as far as the chunks read so far tell them. */
speaker_layout chunks_layout(const chunked_file *file);

void chunks_free(chunked_file *file);

/* Reads the ID3v2 tag at an offset, if there is one, and returns its size. */
size_t read_id3_at(input *in, uint64_t offset, metadata *meta);

/* For the readers of each family. */
void wave_begin(chunked_file *file, view header);
void rf64_begin(chunked_file *file, view header);
void w64_begin(chunked_file *file, view header);
void aiff_begin(chunked_file *file, view header);
void aifc_begin(chunked_file *file, view header);
void caf_begin(chunked_file *file, view header);
void chunks_set_data(chunked_file *file, uint64_t start, uint64_t size);
view chunks_view_tags(chunked_file *file, const chunk *tags);

#endif
