#include "packet/pairing.h"

#include "packet/formats/float_bits.h"
#include "packet/planes.h"

/* A channel is compared with this many after it, on a few excerpts. */
#define REACH 15
#define EXCERPTS 8
#define EXCERPT 128
#define PRINT (EXCERPTS * EXCERPT)

_Static_assert((REACH + 1) * PRINT <= PAIRING_PRINTS, "the ring of prints must fit");

/* Squared correlations in Q8 at which pairs are formed, best first. Below the last, a partition of
 * its own is worth more to a channel than a partner. */
static const int thresholds[] = {255, 240, 192, 128, 64, 24, 8};

/* The channel's first differences, scaled to 11 bits. */
static void take_print(rfa_packet_coder *coder, const uint8_t *pcm, size_t frames, uint32_t channel,
                       int16_t *print)
{
    const rfa_info *info = &coder->info;
    const group excerpt = {1, {channel, 0}, min_size(frames, EXCERPT + 1)};
    int32_t *differences = memset(coder->block, 0, PRINT * sizeof *differences);
    float_layout layout = {0};
    for (size_t i = 0; i < EXCERPTS; i++) {
        const uint8_t *at = pcm + (frames - excerpt.frames) / EXCERPTS * i * rfa_frame_size(info);
        if (info->encoding == RFA_ENCODING_FLOAT) {
            at += channel * info->bytes_per_sample;
            layout = rfa_float_survey(info, at, excerpt.frames);
            rfa_float_to_plane(info, layout, at, excerpt.frames, coder->planes[0]);
        } else {
            rfa_load_planes(coder, &excerpt, at);
        }
        for (size_t n = 1; n < excerpt.frames; n++) {
            differences[i * EXCERPT + n - 1] =
                wrap_sub(coder->planes[0][n], coder->planes[0][n - 1]);
        }
        int excess = max_int(rfa_signed_width(differences + i * EXCERPT, EXCERPT) - 11, 0);
        for (size_t n = i * EXCERPT; n < (i + 1) * EXCERPT; n++) {
            print[n] = (int16_t)(differences[n] >> excess);
        }
    }
}

static int64_t dot(const int16_t *a, const int16_t *b)
{
    int32_t sum = 0;
    for (size_t n = 0; n < PRINT; n++) {
        sum += a[n] * b[n];
    }
    return sum;
}

void rfa_choose_partners(rfa_packet_coder *coder, const uint8_t *pcm, size_t frames)
{
    const uint32_t channels = coder->info.channels;
    uint16_t *partners = coder->pairing.partners;
    int16_t *prints = coder->pairing.prints;   /* a ring of the last REACH + 1 */
    uint8_t likeness[RFA_MAX_CHANNELS][REACH]; /* to the channel 1, 2 ... before */
    int64_t energies[REACH + 1];
    for (uint32_t c = 0; c < channels; c++) {
        partners[c] = (uint16_t)(channels == 2 ? 1 - c : c);
    }
    for (uint32_t c = 0; channels > 2 && c < channels; c++) {
        int16_t *print = prints + c % (REACH + 1) * PRINT;
        take_print(coder, pcm, frames, c, print);
        energies[c % (REACH + 1)] = dot(print, print);
        for (uint32_t back = 1; back <= REACH && back <= c; back++) {
            size_t other = (c - back) % (REACH + 1);
            int64_t product = dot(print, prints + other * PRINT);
            int64_t share =
                product * product / (energies[other] + 1) * 256 / (energies[c % (REACH + 1)] + 1);
            likeness[c][back - 1] = (uint8_t)share;
        }
    }
    for (size_t i = 0; channels > 2 && i < sizeof thresholds / sizeof *thresholds; i++) {
        for (uint32_t back = 1; back <= REACH; back++) {
            for (uint32_t c = back; c < channels; c++) {
                if (partners[c] == c && partners[c - back] == c - back &&
                    likeness[c][back - 1] >= thresholds[i]) {
                    partners[c] = (uint16_t)(c - back);
                    partners[c - back] = (uint16_t)c;
                }
            }
        }
    }
}
