#include "audiofile/decoders/alac.h"

#include "audiofile/chunks/apple.h"

#define MAX_CHANNELS 8
#define FRAME_LENGTH_AT 12 /* in the codec's set-up, after the header of its box */

/* A packet starts with 19 bits that name its first element, a bit that says whether it states its
 * length, 3 more, and then those 32 bits. */
static uint32_t packet_frames(const AVPacket *packet, uint32_t usual)
{
    uint64_t bits = packet->size >= 7 ? load_number(packet->data, 7, true) : 0;
    return bits >> 36 & 1 ? (uint32_t)(bits >> 1) : usual;
}

bool alac_open(ffmpeg_source *av, alac_count *count)
{
    importer *self = &av->base;
    if (!ffmpeg_open_file(av) || !ffmpeg_open_codec(av) || self->from->is_trial) {
        return false;
    }
    *count = (alac_count){.packet_frames = load_be(av->codec->extradata + FRAME_LENGTH_AT, 4)};
    while (ffmpeg_read_packet(av)) {
        count->last_frames = packet_frames(av->packet, count->packet_frames);
        if (count->last_frames > count->packet_frames) {
            return refuse_damage(self, "a frame is broken");
        }
        self->frames = count->frames += count->last_frames;
        count->packets++;
        count->bytes += (uint64_t)av->packet->size;
    }
    self->from->info.frames = count->frames;
    return report_clean(self->log);
}

bool alac_rewind(ffmpeg_source *av)
{
    av->base.frames = 0;
    return ffmpeg_open_file(av);
}

bool alac_check_length(ffmpeg_source *av, const alac_count *count, uint64_t stated)
{
    uint64_t last_start = count->frames - count->last_frames;
    return (stated >= last_start && stated <= last_start + count->packet_frames) ||
           import_check_count(&av->base, stated);
}

/* Its speakers in any order, with the sides of a layout that has no backs taken as backs. */
static uint32_t speaker_set(const speaker_layout *layout)
{
    const uint32_t backs = 1U << SPEAKER_BL | 1U << SPEAKER_BR;
    const uint32_t sides = 1U << SPEAKER_SL | 1U << SPEAKER_SR;
    uint32_t set = 0;
    for (size_t c = 0; c < layout->channels; c++) {
        set |= layout->speakers[c] < SPEAKER_COUNT ? 1U << layout->speakers[c] : 0;
    }
    return (set & (backs | sides)) == sides ? set ^ backs ^ sides : set;
}

/* ALAC has one layout for each count, centre first, which FFmpeg puts into the order of a mask.
 * FFmpeg's own files state that order though they hold ALAC's, so a stated order counts only where
 * the speakers are others than ALAC's. */
void alac_set_layout(ffmpeg_source *av, view chunk_body)
{
    static const uint8_t coded_order[MAX_CHANNELS][MAX_CHANNELS] = {{0},
                                                                    {0, 1},
                                                                    {2, 0, 1},
                                                                    {2, 0, 1, 3},
                                                                    {2, 0, 1, 3, 4},
                                                                    {2, 0, 1, 4, 5, 3},
                                                                    {2, 0, 1, 4, 5, 6, 3},
                                                                    {2, 6, 7, 0, 1, 4, 5, 3}};
    source *from = av->base.from;
    uint32_t channels = from->info.channels;
    uint32_t usual = (uint32_t)av->codec->ch_layout.u.mask;
    speaker_layout stated = apple_parse_layout(chunk_body, channels);
    if (chunk_body.size > 0 && !apple_layout_is_understood(chunk_body, channels)) {
        report_loss(from->log, "its layout of speakers is not understood, and is not kept whole");
    }
    if (stated.kind != LAYOUT_UNKNOWN && speaker_set(&stated) != usual) {
        from->layout = stated;
        av->planes = coded_order[(channels - 1) % MAX_CHANNELS];
    } else if (channels > 2) {
        from->layout = layout_from_mask(usual, channels);
    }
}
