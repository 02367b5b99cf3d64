/* From the stored layout to the sample types that players want. */
#ifndef RFA_CONVERSION_H
#define RFA_CONVERSION_H

#include "rfa.h"

#define RFA_MAX_SAMPLE_SIZE 8

size_t rfa_sample_size(const rfa_info *info, rfa_sample_type type);

/* Whether the stored bytes already are of this type. */
int rfa_samples_are_stored_as(const rfa_info *info, rfa_sample_type type);

/* Converts count samples. Both buffers may have any alignment. */
void rfa_samples_convert(const rfa_info *info, rfa_sample_type type, const uint8_t *stored,
                         size_t count, uint8_t *converted);

/* Fills frames frames of the stored layout. */
void rfa_samples_silence(const rfa_info *info, uint8_t *stored, size_t frames);

#endif
