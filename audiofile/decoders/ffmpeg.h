/* One audio stream through FFmpeg's libraries, which see nothing but a range of our input. */
#ifndef AUDIOFILE_FFMPEG_H
#define AUDIOFILE_FFMPEG_H

#include "audiofile/decoders/import.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

// clang-format off
#define FFMPEG_FUNCTIONS(X)                                                                        \
    X(avutil, av_log_set_level) X(avutil, av_malloc) X(avutil, av_freep) X(avutil, av_dict_set)    \
    X(avutil, av_dict_get) X(avutil, av_dict_free) X(avutil, av_frame_alloc)                       \
    X(avutil, av_frame_free) X(avutil, av_rescale_q)                                               \
    X(avcodec, avcodec_find_decoder) X(avcodec, avcodec_descriptor_get)                            \
    X(avcodec, avcodec_alloc_context3) X(avcodec, avcodec_parameters_to_context)                   \
    X(avcodec, avcodec_open2) X(avcodec, avcodec_free_context) X(avcodec, avcodec_send_packet)     \
    X(avcodec, avcodec_receive_frame) X(avcodec, av_packet_alloc) X(avcodec, av_packet_unref)      \
    X(avcodec, av_packet_free) X(avcodec, av_packet_get_side_data)                                 \
    X(avformat, av_find_input_format) X(avformat, avformat_alloc_context)                          \
    X(avformat, avformat_open_input) X(avformat, avformat_close_input) X(avformat, av_read_frame)  \
    X(avformat, avio_alloc_context) X(avformat, avio_context_free)                                 \
    X(avformat, avformat_index_get_entry)
// clang-format on

typedef struct ffmpeg_library {
#define DECLARE(module, name) __typeof__(name) *(name);
    FFMPEG_FUNCTIONS(DECLARE)
#undef DECLARE
} ffmpeg_library;

typedef struct ffmpeg_source ffmpeg_source;

typedef struct ffmpeg_format {
    const char *name;
    const char *demuxer;
    enum AVCodecID codec;
    bool (*check_ending)(ffmpeg_source *av); /* once the frames are known to be whole; or NULL */
} ffmpeg_format;

struct ffmpeg_source {
    importer base;
    const ffmpeg_format *format;
    ffmpeg_library lib;
    uint64_t start, end; /* of the range */
    AVIOContext *io;
    AVFormatContext *file;
    AVStream *stream;
    AVCodecContext *codec;
    AVPacket *packet;
    AVFrame *frame;
    uint64_t packets_end;       /* in the input, of those read so far */
    uint64_t leading, trailing; /* frames that the file states to be no audio */
    const uint8_t *planes;      /* the decoder's channel for each of ours, or NULL */

    /* Sees the samples as they come from the latest packet; or NULL. */
    bool (*check_samples)(ffmpeg_source *av, view samples);
    uint64_t packet_frames; /* so far, with those */
    uint32_t packet_crc;    /* 0 at a packet's start */
};

/* Says nothing if the libraries are missing. */
bool ffmpeg_load(ffmpeg_library *lib);

/* Loads the libraries, and reads the tags around the file. NULL after an error. */
ffmpeg_source *ffmpeg_start(source *from, identity id, const ffmpeg_format *format);

/* Reads the header, from the start again if it is open, and finds the stream. */
bool ffmpeg_open_file(ffmpeg_source *av);

/* Sets the source's info, but for its frames. */
bool ffmpeg_open_codec(ffmpeg_source *av);

/* Reads the stream's next packet. False at the end, and after an error in the log. */
bool ffmpeg_read_packet(ffmpeg_source *av);

#endif
