/* Tags that other programs put around a stream: ID3v2 in front; APE, ID3v1 and ID3v2 behind. */
#ifndef RFA_FOREIGN_H
#define RFA_FOREIGN_H

#include "container/window.h"

/* Zero at first. */
typedef struct rfa_foreign {
    uint32_t skipped; /* rfa_skipped bits */
    uint32_t passing; /* the bit that the tag being passed will earn */
    uint64_t left;    /* bytes of that tag, or of its item */
    int in_items;     /* of an APE tag that has a footer but no header */
} rfa_foreign;

/* Passes ID3v2 tags, and makes what follows them the window's origin. RFA_ERROR_TRUNCATED means
 * that the feed ran dry. */
rfa_status rfa_foreign_pass_front(rfa_foreign *foreign, rfa_window *window, const rfa_feed *feed);

/* Judges what follows a stream's end, as far as the feed has it. Once that is known to hold
 * RFA_SKIPPED_BYTES, no more of it is read. */
rfa_status rfa_foreign_pass_behind(rfa_foreign *foreign, rfa_window *window, const rfa_feed *feed);

#endif
