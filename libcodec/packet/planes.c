#include "packet/planes.h"

/* How many of a group's frames the kernels take; the loops below do the rest. */
static size_t kernel_frames(const rfa_info *info, const group *g)
{
    const uint16_t one = 1;
    int common = info->encoding == RFA_ENCODING_SIGNED && !info->big_endian &&
                 *(const uint8_t *)&one &&
                 (info->bytes_per_sample == 2 || info->bytes_per_sample == 3);
    return common && info->channels == (uint32_t)g->count && g->channels[0] == 0
               ? (g->frames - 1) / 32 * 32
               : 0;
}

/* G.711 codes are a sign and a magnitude under a mask. Their rank, from -128 to 127, follows the
 * signal. The mapping is its own inverse but for the mask. */
static uint32_t g711_mask(rfa_encoding encoding)
{
    return encoding == RFA_ENCODING_ALAW ? 0xD5 : 0xFF;
}

static uint32_t flip_negative(uint32_t code)
{
    return code & 0x80 ? code ^ 0x7F : code;
}

static int is_g711(const rfa_info *info)
{
    return info->encoding == RFA_ENCODING_ALAW || info->encoding == RFA_ENCODING_ULAW;
}

/* What turns a stored integer into two's complement. */
static uint32_t stored_mask(const rfa_info *info)
{
    if (is_g711(info)) {
        return g711_mask(info->encoding);
    }
    return info->encoding == RFA_ENCODING_UNSIGNED ? 0x80U << 8 * (info->bytes_per_sample - 1) : 0;
}

/* Moves one channel's samples to the plane if `from` is given, and otherwise from it to `to`. */
KERNEL_INLINE void move_channel(const rfa_info *info, const uint8_t *from, uint8_t *to,
                                size_t frames, int32_t *plane, uint32_t bytes, uint32_t big_endian)
{
    const size_t stride = rfa_frame_size(info);
    const uint32_t mask = stored_mask(info);
    const int g711 = bytes == 1 && is_g711(info);
    const int spare_bits = 32 - 8 * (int)bytes;
    for (size_t n = 0; from && n < frames; n++) {
        uint32_t value = (uint32_t)load_sample(from + n * stride, bytes, big_endian) ^ mask;
        plane[n] =
            wrap_shl((int32_t)(g711 ? flip_negative(value) : value), spare_bits) >> spare_bits;
    }
    for (size_t n = 0; !from && n < frames; n++) {
        uint32_t value = (uint32_t)plane[n];
        store_sample(to + n * stride, bytes, big_endian,
                     (g711 ? flip_negative(value) : value) ^ mask);
    }
}

static void move_group(rfa_packet_coder *coder, const group *g, size_t done, const uint8_t *from,
                       uint8_t *to, int32_t *const planes[2])
{
    const rfa_info *info = &coder->info;
    for (int i = 0; i < g->count; i++) {
        size_t offset = done * rfa_frame_size(info) + g->channels[i] * info->bytes_per_sample;
        const uint8_t *source = from ? from + offset : NULL;
        uint8_t *target = from ? NULL : to + offset;
        /* Unrolled, each layout gets a loop of its own. */
        UNROLLED for (uint32_t layout = 2; layout < 10; layout++)
        {
            if (layout == 2 * info->bytes_per_sample + info->big_endian) {
                move_channel(info, source, target, g->frames - done, planes[i] + done, layout / 2,
                             layout % 2);
            }
        }
    }
}

void rfa_load_integers(rfa_packet_coder *coder, const group *g, const uint8_t *pcm,
                       int32_t *const planes[2])
{
    size_t done = kernel_frames(&coder->info, g);
    coder->kernels->pcm.split(pcm, (int)coder->info.bytes_per_sample, done, planes[0],
                              g->count > 1 ? planes[1] : NULL);
    move_group(coder, g, done, pcm, NULL, planes);
}

void rfa_load_planes(rfa_packet_coder *coder, const group *g, const uint8_t *pcm)
{
    rfa_load_integers(coder, g, pcm, coder->planes);
}

void rfa_store_planes(rfa_packet_coder *coder, const group *g, uint8_t *pcm)
{
    size_t done = kernel_frames(&coder->info, g);
    coder->kernels->pcm.join(coder->planes[0], g->count > 1 ? coder->planes[1] : NULL,
                             (int)coder->info.bytes_per_sample, done, pcm);
    move_group(coder, g, done, NULL, pcm, coder->planes);
}
