/* The libraries pull in a hundred others, so they are loaded only when a file needs them. */
#include "audiofile/decoders/ffmpeg.h"

#include "system/module.h"

#define IO_SIZE (64 * 1024)

bool ffmpeg_load(ffmpeg_library *lib)
{
    /* The structs that we use are those of the major versions that we were built with. */
    void *avutil = module_load("avutil", LIBAVUTIL_VERSION_MAJOR);
    void *avcodec = module_load("avcodec", LIBAVCODEC_VERSION_MAJOR);
    void *avformat = module_load("avformat", LIBAVFORMAT_VERSION_MAJOR);
    bool found = avutil && avcodec && avformat;
#define FIND(module, name) found = found && module_find(module, #name, &lib->name);
    FFMPEG_FUNCTIONS(FIND)
    if (found) {
        lib->av_log_set_level(AV_LOG_QUIET);
    }
    return found;
}

static int on_read(void *user, uint8_t *data, int size)
{
    ffmpeg_source *av = user;
    size_t got = import_read(av->base.from->in, av->end, data, (size_t)size);
    return got > 0 ? (int)got : AVERROR_EOF;
}

static int64_t on_seek(void *user, int64_t offset, int whence)
{
    ffmpeg_source *av = user;
    return whence & AVSEEK_SIZE
               ? (int64_t)(av->end - av->start)
               : import_seek(av->base.from->in, av->start, av->end, offset, whence & ~AVSEEK_FORCE);
}

/* An MP4 file can name other files and addresses as the home of its samples. */
static int open_nothing(AVFormatContext *file, AVIOContext **io, const char *address, int flags,
                        AVDictionary **options)
{
    (void)file;
    (void)io;
    (void)address;
    (void)flags;
    (void)options;
    return AVERROR(EPERM);
}

static bool fail(ffmpeg_source *av, int status, const char *cause)
{
    return status == AVERROR(ENOMEM) ? FAIL_MEMORY(av->base.log) : refuse_damage(&av->base, cause);
}

static void close_file(ffmpeg_source *av)
{
    av->lib.avformat_close_input(&av->file);
    if (av->io) {
        av->lib.av_freep(&av->io->buffer);
        av->lib.avio_context_free(&av->io);
    }
    av->stream = NULL;
}

static bool refuse_codec(ffmpeg_source *av, const AVCodecDescriptor *codec)
{
    report *log = av->base.log;
    if (!codec) {
        return REFUSE_KIND(log, "this %s file holds no audio of a known kind", av->base.name);
    }
    if (codec->props & AV_CODEC_PROP_LOSSLESS) {
        return REFUSE_KIND(log,
                           "%s in %s is not supported; decode it to WAV first, at its full depth",
                           codec->long_name ? codec->long_name : codec->name, av->base.name);
    }
    return refuse_lossy(log, codec->id == AV_CODEC_ID_AAC || !codec->long_name ? "AAC"
                                                                               : codec->long_name);
}

static bool find_stream(ffmpeg_source *av)
{
    const AVCodecDescriptor *other = NULL;
    for (unsigned i = 0; i < av->file->nb_streams; i++) {
        AVStream *stream = av->file->streams[i];
        if (!av->stream && stream->codecpar->codec_id == av->format->codec) {
            av->stream = stream;
            continue;
        }
        stream->discard = AVDISCARD_ALL;
        if (!other && stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) {
            other = av->lib.avcodec_descriptor_get(stream->codecpar->codec_id);
        }
    }
    return av->stream || refuse_codec(av, other);
}

bool ffmpeg_open_file(ffmpeg_source *av)
{
    const ffmpeg_library *lib = &av->lib;
    const AVInputFormat *demuxer = lib->av_find_input_format(av->format->demuxer);
    if (!demuxer || !lib->avcodec_find_decoder(av->format->codec)) {
        return REFUSE_KIND(av->base.log, "this system's FFmpeg was built without %s",
                           av->base.name);
    }
    close_file(av);
    av->base.from->in->position = av->start;
    uint8_t *room = lib->av_malloc(IO_SIZE);
    av->io = room ? lib->avio_alloc_context(room, IO_SIZE, 0, av, on_read, NULL, on_seek) : NULL;
    if (!av->io) {
        lib->av_freep(&room);
    }
    AVDictionary *options = NULL;
    av->file = av->io ? lib->avformat_alloc_context() : NULL;
    if (!av->file || lib->av_dict_set(&options, "ignore_editlist", "1", 0) < 0) {
        return FAIL_MEMORY(av->base.log);
    }
    av->file->pb = av->io;
    av->file->io_open = open_nothing;
    av->file->error_recognition = AV_EF_CRCCHECK;
    int status = lib->avformat_open_input(&av->file, "", demuxer, &options);
    lib->av_dict_free(&options);
    return status < 0 ? fail(av, status, "its header or index is broken or cut short")
                      : find_stream(av);
}

bool ffmpeg_open_codec(ffmpeg_source *av)
{
    const ffmpeg_library *lib = &av->lib;
    const AVCodec *decoder = lib->avcodec_find_decoder(av->format->codec);
    AVCodecContext *codec = av->codec = lib->avcodec_alloc_context3(decoder);
    if (!codec || lib->avcodec_parameters_to_context(codec, av->stream->codecpar) < 0) {
        return FAIL_MEMORY(av->base.log);
    }
    codec->thread_count = 1;
    codec->err_recognition = AV_EF_CRCCHECK | AV_EF_EXPLODE;
    int status = lib->avcodec_open2(codec, decoder, NULL);
    if (status < 0) {
        const AVCodecParameters *stated = av->stream->codecpar;
        return status == AVERROR(ENOMEM)
                   ? FAIL_MEMORY(av->base.log)
                   : REFUSE_KIND(av->base.log,
                                 "FFmpeg cannot decode this %s file of %d bits in %d channels",
                                 av->base.name, stated->bits_per_coded_sample,
                                 stated->ch_layout.nb_channels);
    }
    rfa_info *info = &av->base.from->info;
    uint32_t bits = (uint32_t)(codec->bits_per_raw_sample > 0 ? codec->bits_per_raw_sample
                                                              : codec->bits_per_coded_sample);
    info->sample_rate = codec->sample_rate > 0 ? (uint32_t)codec->sample_rate : 0;
    info->channels = (uint32_t)codec->ch_layout.nb_channels;
    set_depth(info, (bits + 7) / 8, bits);
    return info->sample_rate > 0 || refuse_damage(&av->base, "it states no sample rate");
}

bool ffmpeg_read_packet(ffmpeg_source *av)
{
    AVPacket *packet = av->packet;
    int status;
    do {
        av->lib.av_packet_unref(packet);
        status = av->lib.av_read_frame(av->file, packet);
    } while (status >= 0 && packet->stream_index != av->stream->index);
    if (status == AVERROR_EOF) {
        return false;
    }
    if (status < 0 || packet->flags & AV_PKT_FLAG_CORRUPT || packet->size == 0) {
        return fail(av, status, "it is cut short, or its index is broken");
    }
    if (av->lib.av_packet_get_side_data(packet, AV_PKT_DATA_NEW_EXTRADATA, NULL)) {
        return refuse_damage(&av->base, "it changes its rate, depth or channels");
    }
    av->packet_frames = av->packet_crc = 0;
    av->packets_end = av->start + (uint64_t)packet->pos + (uint64_t)packet->size;
    return true;
}

/* FFmpeg's 8-bit samples are unsigned, and its 32-bit ones hold any depth in their top bits. */
static inline void pack_channel(uint8_t *out, size_t step, uint32_t bytes, const uint8_t *in,
                                size_t stride, size_t count)
{
    for (size_t i = 0; i < count; i++, in += stride) {
        uint32_t value = in[0] ^ 0x80U;
        if (bytes == 2) {
            value = *(const uint16_t *)in;
        } else if (bytes > 2) {
            value = *(const uint32_t *)in >> (32 - 8 * bytes);
        }
        store_number(out + i * step, value, bytes, false);
    }
}

static bool take_frame(ffmpeg_source *av)
{
    static const enum AVSampleFormat packed[] = {AV_SAMPLE_FMT_U8, AV_SAMPLE_FMT_S16,
                                                 AV_SAMPLE_FMT_S32};
    static const enum AVSampleFormat planar[] = {AV_SAMPLE_FMT_U8P, AV_SAMPLE_FMT_S16P,
                                                 AV_SAMPLE_FMT_S32P};
    importer *self = &av->base;
    const AVFrame *frame = av->frame;
    const rfa_info *info = &self->from->info;
    size_t kind = (size_t)smaller(info->bytes_per_sample - 1, 2);
    size_t width = (size_t)1 << kind;
    bool is_planar = frame->format == planar[kind];
    if ((!is_planar && frame->format != packed[kind]) ||
        (uint32_t)frame->ch_layout.nb_channels != info->channels) {
        return refuse_damage(self, "it changes its depth or channels");
    }
    size_t first = (size_t)smaller(av->leading, (size_t)frame->nb_samples);
    size_t count = (size_t)smaller((size_t)frame->nb_samples - first, info->frames - self->frames);
    size_t rest = (size_t)frame->nb_samples - first - count;
    if (rest > av->trailing) {
        return refuse_damage(self, "it is longer than its header says");
    }
    av->leading -= first;
    av->trailing -= rest;
    size_t stride = is_planar ? width : width * info->channels;
    uint8_t *out = import_extend(self, count);
    for (size_t c = 0; out && c < info->channels; c++) {
        size_t plane = av->planes ? av->planes[c] : c;
        const uint8_t *in =
            is_planar ? frame->extended_data[plane] : frame->data[0] + plane * width;
        pack_channel(out + c * info->bytes_per_sample, frame_size(info), info->bytes_per_sample,
                     in + first * stride, stride, count);
    }
    av->packet_frames += count;
    return out &&
           (!av->check_samples || av->check_samples(av, (view){out, count * frame_size(info)}));
}

/* None of our codecs holds samples back, so there is nothing to drain at the end. */
static bool decode(importer *self)
{
    ffmpeg_source *av = (ffmpeg_source *)self;
    int status = av->lib.avcodec_receive_frame(av->codec, av->frame);
    if (status >= 0) {
        return take_frame(av);
    }
    if (status == AVERROR(EAGAIN)) {
        if (!ffmpeg_read_packet(av)) {
            self->ended = report_clean(self->log) &&
                          import_check_count(self, self->from->info.frames) &&
                          (!av->format->check_ending || av->format->check_ending(av));
            return self->ended;
        }
        status = av->lib.avcodec_send_packet(av->codec, av->packet);
    }
    if (status == AVERROR_PATCHWELCOME) {
        return refuse_damage(self, "a frame is broken, or of a kind that FFmpeg cannot decode");
    }
    return status >= 0 || fail(av, status, "a frame is broken, or fails its CRC");
}

static void close_ffmpeg(importer *self)
{
    ffmpeg_source *av = (ffmpeg_source *)self;
    if (av->format) {
        close_file(av);
        av->lib.avcodec_free_context(&av->codec);
        av->lib.av_packet_free(&av->packet);
        av->lib.av_frame_free(&av->frame);
    }
}

ffmpeg_source *ffmpeg_start(source *from, identity id, const ffmpeg_format *format)
{
    static const import_steps steps = {decode, close_ffmpeg};
    ffmpeg_source *av = import_start(from, format->name, sizeof *av, &steps);
    if (!av || !(ffmpeg_load(&av->lib) ||
                 refuse_unloaded(from->log, format->name,
                                 NEEDS_FFMPEG " " AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR)))) {
        return NULL;
    }
    av->format = format;
    av->packet = av->lib.av_packet_alloc();
    av->frame = av->lib.av_frame_alloc();
    if (!((av->packet && av->frame) || FAIL_MEMORY(from->log)) || !input_make_seekable(from->in)) {
        return NULL;
    }
    av->start = id.start;
    av->end = import_outer_tags(from->in, id.start, &from->meta);
    return av;
}
