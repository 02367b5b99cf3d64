/* IEEE 754 samples as integers on a common exponent, worked on as bits alone. */
#ifndef RFA_FORMATS_FLOAT_BITS_H
#define RFA_FORMATS_FLOAT_BITS_H

#include "packet/formats/group.h"

/* A float channel's plane holds its samples times 2^exponent, cut to integers. The remainder holds
 * what that loses. */
typedef struct float_layout {
    int exponent;
    int precision; /* how many leading mantissa bits may be set; 0 if the integers are exact */
    int strays;    /* whether a zero in the plane can stand for anything but +0 */
    uint64_t gain; /* below 2^FLOAT_GAIN_BITS; if not 0, samples are rounded from integer * gain */
    uint64_t inverse; /* the encoder's, to undo the gain */
} float_layout;

#define FLOAT_GAIN_BITS 40

/* How many of a group's frames can share an exponent. */
size_t rfa_float_stretch(const rfa_info *info, const group *g, const uint8_t *pcm);

/* In these, pcm points to the channel's first sample. */
float_layout rfa_float_survey(const rfa_info *info, const uint8_t *pcm, size_t frames);
void rfa_float_to_plane(const rfa_info *info, float_layout layout, const uint8_t *pcm,
                        size_t frames, int32_t *plane);
void rfa_float_remainder(const rfa_info *info, float_layout layout, const uint8_t *pcm,
                         size_t frames, bit_writer *remainder);
rfa_status rfa_float_restore(const rfa_info *info, float_layout layout, const int32_t *plane,
                             bit_reader *remainder, size_t frames, uint8_t *pcm);

#endif
