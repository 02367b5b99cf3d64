/* What stored samples stand for, for measuring them. */
#ifndef TRANSCODE_VALUES_H
#define TRANSCODE_VALUES_H

#include "audiofile/bytes.h"
#include "rfa.h"

static inline bool is_companded(const rfa_info *info)
{
    return info->encoding == RFA_ENCODING_ALAW || info->encoding == RFA_ENCODING_ULAW;
}

/* A G.711 code as a 16-bit sample. */
int32_t value_expand(rfa_encoding law, uint8_t code);

/* Full scale is 1. What is not a finite number becomes 0. */
void values_load(double *values, const uint8_t *samples, size_t count, const rfa_info *info);

#endif
