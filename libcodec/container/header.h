/* The stream header, and the audio format that it and every packet state. */
#ifndef RFA_HEADER_H
#define RFA_HEADER_H

#include "packet/packet.h"

#define RFA_HEADER_SIZE 33
#define RFA_FORMAT_SIZE 16
#define RFA_MAX_FRAMES ((uint64_t)1 << 48)

/* RFA_OK, RFA_ERROR_LIMIT, or `invalid` for a description that makes no sense. */
rfa_status rfa_format_check(const rfa_info *info, rfa_status invalid);

void rfa_format_write(uint8_t *bytes, const rfa_info *info);

/* The frame count is left unknown. */
rfa_status rfa_format_read(const uint8_t *bytes, rfa_info *info);

void rfa_header_write(uint8_t *bytes, const rfa_info *info);

/* Judges as many bytes as there are: RFA_ERROR_TRUNCATED means good so far. */
rfa_status rfa_header_read(const uint8_t *bytes, size_t size, rfa_info *info);

/* Whether a whole header's CRC holds, whatever the header says. */
int rfa_header_is_intact(const uint8_t *bytes);

/* The CRC that a header states, to which the first chunk links. */
uint32_t rfa_header_link(const uint8_t *bytes);

#endif
