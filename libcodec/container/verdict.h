/* Whether a chunk belongs where a scanner has come to. */
#ifndef RFA_VERDICT_H
#define RFA_VERDICT_H

#include "container/scanner.h"

/* Begins *scanned from the bytes of a chunk header. */
rfa_status rfa_judge_header(const rfa_scanner *scanner, const uint8_t *bytes, rfa_scanned *scanned);

/* For a chunk with its body: the CRC. */
int rfa_body_is_intact(const rfa_scanner *scanner, const rfa_scanned *scanned);

/* For a chunk whose CRCs hold. Sets its frames. If it is out of place, the window must hold it and
 * any header after it. */
rfa_status rfa_judge_contents(const rfa_scanner *scanner, rfa_scanned *scanned);

/* Whether the chunk is in its place and these bytes are the header that follows from it, which then
 * tells its frames. An end has none to follow. */
int rfa_is_vouched_for(const rfa_scanner *scanner, rfa_scanned *scanned,
                       const uint8_t *next_header);

#endif
