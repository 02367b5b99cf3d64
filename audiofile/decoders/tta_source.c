/* TTA in. FFmpeg checks the CRCs of the header, the seek table and each frame. */
#include "audiofile/decoders/ffmpeg.h"

enum {
    FORMAT_AT = 4,
    FORMAT_PLAIN = 1
};

static bool check_ending(ffmpeg_source *av)
{
    return import_check_range(&av->base, av->packets_end, av->end);
}

bool tta_open(source *from, identity id)
{
    static const ffmpeg_format format = {"TTA", "tta", AV_CODEC_ID_TTA, check_ending};
    ffmpeg_source *av = ffmpeg_start(from, id, &format);
    if (!av || !ffmpeg_open_file(av)) {
        return false;
    }
    view kind = input_view(from->in, id.start + FORMAT_AT, 2);
    if (load_number(kind.data, kind.size, false) != FORMAT_PLAIN) {
        return REFUSE_KIND(from->log,
                           "TTA with a password is not supported; decode it to WAV first");
    }
    if (!ffmpeg_open_codec(av)) {
        return false;
    }
    from->info.frames = (uint64_t)av->stream->duration;
    /* TTA names no speakers. Of FFmpeg's guesses, only quad and 5.1 are the usual ones. */
    const AVChannelLayout *guess = &av->codec->ch_layout;
    if ((guess->nb_channels == 4 || guess->nb_channels == 6) &&
        guess->order == AV_CHANNEL_ORDER_NATIVE) {
        from->layout = layout_from_mask((uint32_t)guess->u.mask, from->info.channels);
    }
    return true;
}
