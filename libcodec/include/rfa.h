/* librfa: encode, decode and seek RFA lossless audio.
 *
 *   rfa_encode, rfa_decode   whole buffers in one call
 *   rfa_encoder              PCM in, RFA out, in pieces of any size
 *   rfa_decoder              RFA in, PCM out, in pieces of any size
 *   rfa_reader               random access, for players
 *
 * The library does no I/O, prints nothing and has no global state. One thread
 * at a time may use a handle; different handles are independent.
 *
 * A refused call leaves its handle as it was. Only an error that an encoder or
 * decoder meets while it codes is final.
 *
 * Structs that begin with struct_size can grow. Zero the struct and set that
 * member to its sizeof, as RFA_INIT does. Zero is always the default. */
#ifndef RFA_H
#define RFA_H

#include <stddef.h>
#include <stdint.h>

#ifndef RFA_API
#if defined(_WIN32) && defined(RFA_BUILD_SHARED)
#define RFA_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define RFA_API __attribute__((visibility("default")))
#else
#define RFA_API
#endif
#endif

#ifdef __cplusplus
/* rfa_options options = RFA_INIT(rfa_options); */
#define RFA_INIT(type)                                                                             \
    ([] {                                                                                          \
        type value{};                                                                              \
        value.struct_size = sizeof(type);                                                          \
        return value;                                                                              \
    }())
extern "C" {
#else
#define RFA_INIT(type)                                                                             \
    {                                                                                              \
        .struct_size = sizeof(type)                                                                \
    }
#endif

#define RFA_VERSION "1.1.0"
#define RFA_MAX_CHANNELS 1024
#define RFA_UNKNOWN_FRAMES UINT64_MAX

/* ---- Results ---- */

typedef enum rfa_status {
    RFA_OK = 0,
    RFA_ERROR_ARGUMENT = 1,     /* a bad argument, or a call out of order */
    RFA_ERROR_MEMORY = 2,       /* the allocator returned NULL */
    RFA_ERROR_MEMORY_LIMIT = 3, /* the job needs more than rfa_options.memory_limit */
    RFA_ERROR_IO = 4,           /* a callback failed */
    RFA_ERROR_NOT_RFA = 5,      /* the data is something else */
    RFA_ERROR_VERSION = 6,      /* written in a newer format version */
    RFA_ERROR_UNSUPPORTED = 7,  /* needs a method or chunk from a newer release */
    RFA_ERROR_DAMAGED = 8,      /* a check failed */
    RFA_ERROR_TRUNCATED = 9,    /* the stream stops before its end mark */
    RFA_ERROR_LIMIT = 10,       /* beyond a limit of the format */
    RFA_ERROR_RANGE = 11,       /* a position or value is out of range */
    RFA_ERROR_CPU = 12          /* this machine lacks the requested CPU path */
} rfa_status;

/* A short English phrase for any status. Never NULL. */
RFA_API const char *rfa_status_message(rfa_status status);

/* The version of the library in use, in the form of RFA_VERSION. */
RFA_API const char *rfa_version(void);

/* ---- CPU paths: all give the same bytes ---- */

typedef enum rfa_cpu {
    RFA_CPU_AUTO = 0, /* the fastest that this machine has */
    RFA_CPU_PORTABLE = 1,
    RFA_CPU_AVX2 = 2,
    RFA_CPU_AVX512 = 3,
    RFA_CPU_NEON = 4,
    RFA_CPU_SSE4 = 5
} rfa_cpu;

/* The path that a request leads to, or RFA_ERROR_CPU. */
RFA_API rfa_status rfa_cpu_resolve(rfa_cpu request, rfa_cpu *path);

/* "auto", "portable", "avx2", "avx512", "neon" or "sse4"; NULL for any other value. */
RFA_API const char *rfa_cpu_name(rfa_cpu cpu);

/* ---- Describing audio ---- */

typedef enum rfa_encoding {
    RFA_ENCODING_SIGNED = 0,   /* 1 to 4 bytes */
    RFA_ENCODING_UNSIGNED = 1, /* 1 to 4 bytes; silence is half of full scale */
    RFA_ENCODING_FLOAT = 2,    /* IEEE 754, 4 or 8 bytes */
    RFA_ENCODING_ALAW = 3,     /* G.711, 1 byte */
    RFA_ENCODING_ULAW = 4      /* G.711, 1 byte */
} rfa_encoding;

/* A stream, and the stored layout of its samples: interleaved frames of
 * channels * bytes_per_sample bytes. Every bit of them is kept. */
typedef struct rfa_info {
    size_t struct_size;
    uint64_t frames;       /* or RFA_UNKNOWN_FRAMES */
    uint32_t sample_rate;  /* Hz, not 0 */
    uint32_t channels;     /* 1 to RFA_MAX_CHANNELS */
    uint32_t channel_mask; /* speaker bits as in WAVE_FORMAT_EXTENSIBLE; 0 if not given */
    rfa_encoding encoding;
    uint32_t bytes_per_sample;
    uint32_t bits_per_sample; /* how many of the top bits carry audio; 0 means all, and
                               * decoding gives the number */
    uint32_t big_endian;      /* 0 or 1 */
    uint32_t packet_frames;   /* set by decoding: the length of a whole packet */
} rfa_info;

/* What a decoder hands out, interleaved. All but STORED are in the machine's
 * byte order and expand A-law and mu-law. Narrowing drops low bits, and floats
 * are clipped when they become integers. */
typedef enum rfa_sample_type {
    RFA_SAMPLES_STORED = 0, /* the bytes that the encoder was given */
    RFA_SAMPLES_INT16 = 1,
    RFA_SAMPLES_INT32 = 2, /* full scale is 2^31 at every depth */
    RFA_SAMPLES_FLOAT = 3, /* full scale is 1 */
    RFA_SAMPLES_DOUBLE = 4 /* likewise, and exact at every depth */
} rfa_sample_type;

/* A tag under its Vorbis comment name, such as TITLE. Keys may repeat. Both
 * are NUL-terminated UTF-8, and a key is not empty and holds no '='. */
typedef struct rfa_tag {
    const char *key;
    const char *value;
} rfa_tag;

typedef struct rfa_picture {
    size_t struct_size;
    uint32_t type;                         /* as in ID3v2 and FLAC: 3 is the front cover */
    uint32_t width, height, depth, colors; /* 0 if not known */
    const char *mime_type;
    const char *description; /* UTF-8 */
    const void *data;
    size_t size;
} rfa_picture;

/* Bytes that travel with the audio. Pieces of one kind join up in order. */
typedef enum rfa_extra_kind {
    RFA_EXTRA_HEAD = 0, /* the source file's bytes before its samples */
    RFA_EXTRA_TAIL = 1, /* the source file's bytes after its last whole frame */
    RFA_EXTRA_FLAC = 2, /* FLAC metadata blocks with their headers, such as a cue sheet */
    RFA_EXTRA_MD5 = 3,  /* 16 bytes: the sum of the audio, as FLAC or for floats WavPack has it */
    RFA_EXTRA_SPEAKERS = 4, /* an rfa_speaker byte a channel, where channel_mask cannot say it */
    RFA_EXTRA_EXTENSION = 5 /* the source file's extension as it was spelt, without its dot */
} rfa_extra_kind;

/* What a channel is for. A value below 32 is the number of a bit in channel_mask. Ambisonic
 * channels are the components of their convention, in its order. */
typedef enum rfa_speaker {
    RFA_SPEAKER_NONE = 128,     /* a track that belongs to no speaker */
    RFA_SPEAKER_FUMA = 129,     /* B-format: W, X, Y, Z and so on */
    RFA_SPEAKER_ACN_SN3D = 130, /* AmbiX */
    RFA_SPEAKER_ACN_N3D = 131
} rfa_speaker;

/* The mask to assume where a stream names no speakers: FLAC's for 1 to 8 channels, else 0. */
RFA_API uint32_t rfa_default_mask(uint32_t channels);

/* Fills in an rfa_speaker byte for each channel: from the stream's RFA_EXTRA_SPEAKERS if that has a
 * byte a channel, else from channel_mask, else from the default mask. Channels beyond a mask's bits
 * get RFA_SPEAKER_NONE. extra may be NULL. */
RFA_API rfa_status rfa_speakers(const rfa_info *info, const void *extra, size_t extra_size,
                                uint8_t *speakers);

/* A part of an album image. The first starts at frame 0 and each ends where the next starts, so
 * the tracks joined are the whole audio. */
typedef struct rfa_track {
    uint32_t number;
    uint64_t start;  /* its INDEX 01, but 0 in the first track */
    uint64_t frames; /* RFA_UNKNOWN_FRAMES in the last, if the stream's length is unknown */
    uint64_t pregap; /* from INDEX 00 to 01: the end of the track before, or the first's start */
    const char *title, *performer; /* as among the tags; empty if not known */
    const rfa_tag *tags; /* all that the sheet says of it and of its album: TITLE, ALBUM, ISRC... */
    size_t tag_count;
} rfa_track;

/* What a decoder or reader has passed over, as bits. */
typedef enum rfa_skipped {
    RFA_SKIPPED_ID3V2_IN_FRONT = 1, /* tags that another program put around the stream */
    RFA_SKIPPED_ID3V2_BEHIND = 2,
    RFA_SKIPPED_APE = 4,
    RFA_SKIPPED_ID3V1 = 8,
    RFA_SKIPPED_BYTES = 16, /* anything else behind the stream, which may be audio */
    RFA_SKIPPED_CHUNK = 32  /* an optional chunk or extra from a newer release */
} rfa_skipped;

/* ---- Options ---- */

typedef enum rfa_level {
    RFA_LEVEL_DEFAULT = 0,
    RFA_LEVEL_FAST = 1,
    RFA_LEVEL_BEST = 2,
    RFA_LEVEL_MAX = 3 /* also predicts from earlier packets; release 1.0 cannot read it */
} rfa_level;

/* Both functions or neither. Memory is aligned as by malloc. */
typedef struct rfa_allocator {
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *memory);
    void *user;
} rfa_allocator;

/* Wherever options are taken, NULL means the defaults. */
typedef struct rfa_options {
    size_t struct_size;
    rfa_allocator allocator;
    size_t memory_limit; /* bytes a handle may hold; 0 means 256 MiB */
    uint32_t threads;    /* 0 or 1: work in the calling thread, as rfa_reader_read always does */
    rfa_cpu cpu;
    rfa_level level;         /* encoding */
    uint32_t packet_frames;  /* encoding: shorter packets lower the delay and cost size */
    uint32_t verify;         /* encoding: decode each packet and compare it */
    rfa_sample_type samples; /* decoding, but for rfa_reader_read */
    uint32_t salvage;        /* decoding: go on past damage, with silence in its place */
    /* Encoding: write only what release 1.0 reads, which rules out RFA_LEVEL_MAX. Its type puts it
     * beyond the padding that ended this struct in that release. */
    size_t compatible;
} rfa_options;

/* ---- One call ---- */

/* Compresses pcm_size bytes of whole frames; info->frames is ignored. Release
 * *rfa with rfa_free. */
RFA_API rfa_status rfa_encode(const rfa_info *info, const void *pcm, size_t pcm_size,
                              const rfa_options *options, void **rfa, size_t *rfa_size);

/* Restores a whole stream. info may be NULL. Release *pcm with rfa_free. After
 * an error *pcm is NULL, except that salvage returns the first fault that it went
 * past along with the samples. */
RFA_API rfa_status rfa_decode(const void *rfa, size_t rfa_size, const rfa_options *options,
                              rfa_info *info, void **pcm, size_t *pcm_size);

/* Takes the options that the memory was obtained with. */
RFA_API void rfa_free(const rfa_options *options, void *memory);

/* ---- Cue sheets ---- */

typedef struct rfa_cue_fault {
    size_t line;        /* from 1; 0 if the fault is in the FLAC block */
    const char *reason; /* a static English phrase */
} rfa_cue_fault;

/* Finds a stream's tracks in a cue sheet in UTF-8, as in its CUESHEET tag, and in the blocks of its
 * RFA_EXTRA_FLAC. Either may be NULL. A CUESHEET block is exact to the sample, so it gives the
 * positions unless a sound sheet has other tracks. Release *tracks with rfa_free; it is NULL if
 * there are none. If all that is given makes no sense or does not fit the audio, the result is
 * RFA_ERROR_RANGE, and *fault is set unless fault is NULL. */
RFA_API rfa_status rfa_tracks_parse(const rfa_info *info, const char *sheet, const void *flac,
                                    size_t flac_size, const rfa_options *options,
                                    rfa_track **tracks, size_t *count, rfa_cue_fault *fault);

/* ---- Streaming on the caller's buffers ---- */

/* A call advances position by what it took or gave. It may use the rest of an
 * output as scratch space. */
typedef struct rfa_input {
    const void *data;
    size_t size;
    size_t position;
} rfa_input;

typedef struct rfa_output {
    void *data;
    size_t size;
    size_t position;
} rfa_output;

typedef struct rfa_encoder rfa_encoder;

/* If info->frames is not RFA_UNKNOWN_FRAMES, exactly that many must follow. */
RFA_API rfa_status rfa_encoder_open(const rfa_info *info, const rfa_options *options,
                                    rfa_encoder **encoder);

/* These copy what they are given, and it leaves with the next write or finish;
 * write an empty input to drain it. They may come before the first sample or
 * after the last, but HEAD only before and TAIL only after. An extra may be
 * added in parts of any size. */
RFA_API rfa_status rfa_encoder_add_tags(rfa_encoder *encoder, const rfa_tag *tags, size_t count);
RFA_API rfa_status rfa_encoder_add_picture(rfa_encoder *encoder, const rfa_picture *picture);
RFA_API rfa_status rfa_encoder_add_extra(rfa_encoder *encoder, rfa_extra_kind kind,
                                         const void *data, size_t size);

/* Takes samples in the stored layout until the input is used up or the output
 * is full. If verifying fails, it or finish returns RFA_ERROR_DAMAGED. */
RFA_API rfa_status rfa_encoder_write(rfa_encoder *encoder, rfa_input *pcm, rfa_output *rfa);

/* Ends the stream. Call it with fresh room until it sets *done to 1. */
RFA_API rfa_status rfa_encoder_finish(rfa_encoder *encoder, rfa_output *rfa, int *done);

RFA_API void rfa_encoder_close(rfa_encoder *encoder);

typedef struct rfa_decoder rfa_decoder;

typedef enum rfa_event_type {
    RFA_EVENT_NEED_INPUT = 0,
    RFA_EVENT_OUTPUT_FULL = 1,
    RFA_EVENT_INFO = 2,    /* once, before all else but damage: info */
    RFA_EVENT_TAGS = 3,    /* tags, tag_count */
    RFA_EVENT_PICTURE = 4, /* picture */
    RFA_EVENT_EXTRA = 5,   /* extra_kind up to RFA_EXTRA_FLAC, data, size */
    RFA_EVENT_DAMAGE = 6,  /* with salvage: cause; lost_frames of silence follow at frame */
    RFA_EVENT_END = 7,     /* the stream is over; any input after it is left untaken */
    RFA_EVENT_SAMPLES = 8, /* only if pcm is NULL: data, size */
    RFA_EVENT_DETAIL = 9 /* as RFA_EVENT_EXTRA, for any later kind; ignore those you do not know */
} rfa_event_type;

/* Why rfa_decoder_push returned. Pointers last until the decoder's next call.
 * Ignore types that you do not know. */
typedef struct rfa_event {
    size_t struct_size;
    rfa_event_type type;
    uint64_t frame; /* frames handed out so far; after an error, where it lies */
    const rfa_info *info;
    const rfa_tag *tags;
    size_t tag_count;
    const rfa_picture *picture;
    rfa_extra_kind extra_kind;
    const void *data;
    size_t size;
    rfa_status cause;
    uint64_t lost_frames;
} rfa_event;

RFA_API rfa_status rfa_decoder_open(const rfa_options *options, rfa_decoder **decoder);

/* Takes input and gives samples until there is something to report. Events and
 * samples come in stream order, and samples only after their checks pass. Set
 * last when no input follows this buffer. If pcm is always NULL, whole packets
 * are lent as events in the stored layout, which saves a copy. */
RFA_API rfa_status rfa_decoder_push(rfa_decoder *decoder, rfa_input *rfa, int last, rfa_output *pcm,
                                    rfa_event *event);

/* Gives the rfa_skipped bits so far. After RFA_EVENT_END it also takes all of rest, unless that is
 * NULL, as what follows the stream. Set last with the final piece to have it judged. */
RFA_API rfa_status rfa_decoder_skipped(rfa_decoder *decoder, rfa_input *rest, int last,
                                       uint32_t *skipped);

RFA_API void rfa_decoder_close(rfa_decoder *decoder);

/* ---- Random access ---- */

/* Callbacks return 0 on success. read sets *got to less than size only at the
 * end of the data, and seek takes an offset from its start. */
typedef struct rfa_source {
    int (*read)(void *user, void *buffer, size_t size, size_t *got);
    int (*seek)(void *user, uint64_t offset);
    uint64_t size;
    void *user;
} rfa_source;

typedef struct rfa_reader rfa_reader;

/* The memory, or whatever source->user names, must outlive the reader. */
RFA_API rfa_status rfa_reader_open(const rfa_source *source, const rfa_options *options,
                                   rfa_reader **reader);
RFA_API rfa_status rfa_reader_open_memory(const void *data, size_t size, const rfa_options *options,
                                          rfa_reader **reader);

/* frames is always known here. In a file cut short it counts what is there, or with salvage the
 * silence too that makes up the declared length. */
RFA_API rfa_status rfa_reader_info(const rfa_reader *reader, rfa_info *info);

/* The tags last as long as the reader. */
RFA_API rfa_status rfa_reader_tags(rfa_reader *reader, const rfa_tag **tags, size_t *count);

RFA_API size_t rfa_reader_picture_count(const rfa_reader *reader);

/* Loads one picture. Its pointers last until the next one is loaded. */
RFA_API rfa_status rfa_reader_picture(rfa_reader *reader, size_t index, rfa_picture *picture);

/* Copies up to size bytes of one kind of extra, from offset on. */
RFA_API rfa_status rfa_reader_extra(rfa_reader *reader, rfa_extra_kind kind, uint64_t offset,
                                    void *buffer, size_t size, size_t *got);

/* As rfa_speakers, with the stream's own extra. After RFA_ERROR_DAMAGED, which may be about another
 * extra, speakers is filled in as if there were none. */
RFA_API rfa_status rfa_reader_speakers(rfa_reader *reader, uint8_t *speakers);

/* As rfa_tracks_parse, with the stream's own tag and extra. The tracks last as long as the reader.
 */
RFA_API rfa_status rfa_reader_tracks(rfa_reader *reader, const rfa_track **tracks, size_t *count,
                                     rfa_cue_fault *fault);

/* Reads up to frames frames. *got is smaller only at the end or on an error.
 * Without salvage, reading past the end of a file cut short is an error too. An
 * error does not last: seek past the damage and go on. */
RFA_API rfa_status rfa_reader_read(rfa_reader *reader, rfa_sample_type type, void *samples,
                                   size_t frames, size_t *got);

/* Moves to a frame from 0 to info.frames. In a stream of RFA_LEVEL_MAX it decodes the earlier
 * packets that reading on will need, so that no read has to. */
RFA_API rfa_status rfa_reader_seek(rfa_reader *reader, uint64_t frame);

/* Goes once through the whole stream as rfa_decoder_push does, with every check and with threads,
 * but fetches its own input. It and the reader's other calls do not disturb each other. */
RFA_API rfa_status rfa_reader_pull(rfa_reader *reader, rfa_output *pcm, rfa_event *event);

/* The rfa_skipped bits: all about the stream's two ends, and chunks as far as it has met them. */
RFA_API uint32_t rfa_reader_skipped(const rfa_reader *reader);

/* The first fault that the reader has met, even if salvage went past it, or RFA_OK.
 * A file cut short gives RFA_ERROR_TRUNCATED as soon as it is open. */
RFA_API rfa_status rfa_reader_damage(const rfa_reader *reader);

RFA_API void rfa_reader_close(rfa_reader *reader);

/* ---- Changing tags ---- */

/* write returns 0 once it has taken all the bytes. */
typedef struct rfa_sink {
    int (*write)(void *user, const void *data, size_t size);
    void *user;
} rfa_sink;

/* Copies the reader's stream to the sink with these tags and pictures in place
 * of its own. Packets are checked and copied, not recoded. All that a reader skips is
 * copied too. */
RFA_API rfa_status rfa_retag(rfa_reader *reader, const rfa_tag *tags, size_t tag_count,
                             const rfa_picture *const *pictures, size_t picture_count,
                             const rfa_sink *sink);

#ifdef __cplusplus
}
#endif

#endif
