/* What the library's tests share: signals, streams, and drivers for the handles. */
#ifndef RFA_TESTS_LIBRARY_SUPPORT_H
#define RFA_TESTS_LIBRARY_SUPPORT_H

#include "base/bytes.h"
#include "container/chunk.h"
#include "support/check.h"

#include <string.h>

#define CHECK_OK(call) CHECK_EQUAL(call, RFA_OK)
#define ALL SIZE_MAX

/* Grows as needed. Zero at first; free its data. */
typedef struct bytes {
    uint8_t *data;
    size_t size, capacity;
} bytes;

void append(bytes *to, const void *data, size_t size);
bytes copy_of(const bytes *from);
int same_bytes(const bytes *a, const bytes *b);

/* Replaces `removed` bytes at an offset with other ones. */
void splice(bytes *in, size_t offset, size_t removed, const void *data, size_t size);

bytes noise(size_t size, uint64_t seed);

/* Of unknown length, at 44100 Hz, little-endian. */
rfa_info format_of(rfa_encoding encoding, uint32_t bytes_per_sample, uint32_t channels);
rfa_info cd_format(void);

/* A triangle wave under a little noise, in the top bits of each sample. */
bytes tone(const rfa_info *info, size_t frames, uint64_t seed);

/* Samples with the metadata of a source file. Parts may be empty. */
typedef struct song {
    rfa_info info;
    bytes pcm, head, tail, picture;
    int has_tags; /* one tag before the audio and one after */
} song;

/* CD audio of a declared length, with a little of every kind of metadata. */
song small_song(size_t frames, uint64_t seed);
void song_free(song *subject);

/* An application block, then a CUESHEET for ten seconds of CD audio. Of its two tracks, the second
 * starts at this frame after a pregap of 100. */
bytes flac_blocks(uint64_t second);

/* Feeds the encoder, and gives it room, in steps of these sizes. A failed call's
 * status is returned, with the stream so far. */
rfa_status try_encode(const song *subject, const rfa_options *options, size_t input_step,
                      size_t output_step, bytes *stream);
bytes encode_in_packets(const song *subject, uint32_t packet_frames);

typedef struct decoded {
    rfa_status status;
    song song;
    bytes tags;   /* KEY=value, each followed by a newline */
    bytes events; /* a letter each: Info, Tags, Picture, eXtra, Damage, End, detaiL */
    uint64_t frame, lost_frames;
    rfa_status cause; /* of the first damage */
    size_t taken;
    uint32_t skipped; /* with all that follows the stream */
} decoded;

decoded decode(const bytes *stream, const rfa_options *options, size_t input_step,
               size_t output_step);
void decoded_free(decoded *result);

/* The status of decoding with default options. */
rfa_status decode_status(const bytes *stream);

/* As decode, through rfa_reader_pull. */
decoded pull(rfa_reader *reader, size_t output_step);

/* As decoded's tags. */
bytes tags_of(rfa_reader *reader);

typedef struct counting_source {
    const bytes *stream;
    size_t size, cursor;
    size_t bytes_read;
    int calls_left; /* until one fails; negative for never */
} counting_source;

/* A reader that goes through callbacks. */
rfa_status open_counting(counting_source *source, const rfa_options *options, rfa_reader **reader);

uint64_t frames_in(const rfa_reader *reader);

/* Reads from a frame until the end or an error, which it returns. */
rfa_status read_from(rfa_reader *reader, uint64_t frame, bytes *pcm);

/* A chunk of a sound stream. */
typedef struct located {
    size_t offset, span;
    rfa_chunk chunk;
} located;

/* Returns the number of chunks. Free *chunks. */
size_t list_chunks(const bytes *stream, located **chunks);

/* The n-th chunk of a type. */
located find_chunk(const bytes *stream, uint8_t type, size_t n);

/* Puts a chunk before another, with a header that is sound once the stream is resealed. */
void insert_chunk(bytes *stream, located before, uint8_t type, const void *body, size_t size);

/* Recomputes offsets, links and the CRCs of stored bytes, as a forger would. */
void reseal(bytes *stream);

/* An rfa_sink's write, for a bytes. */
int write_to_bytes(void *user, const void *data, size_t size);

#endif
