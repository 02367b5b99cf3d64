/* What a coder needs for joint payloads. Other coders lack these arrays. */
#ifndef RFA_PACKET_JOINT_SPACE_H
#define RFA_PACKET_JOINT_SPACE_H

#include "joint/joint.h"
#include "packet/packet.h"

typedef uint32_t block_lags[MAX_LAGS]; /* 0 for none, and then none follows */

/* One block's rows. The last index of a tap is 0 for the MDCT and 1 for the MDST. */
typedef struct block_space {
    int32_t *values[2], *residuals[2];
    int32_t *others[MAX_OTHERS][2];
    int32_t *repeats[MAX_LAGS][2][2];
} block_space;

/* The search for repeats: how many frames share their candidates, by how much the rate is lowered,
 * how many values at that rate make a piece, and how many lags a block tries. */
#define REPEAT_STRETCH 32768
#define REPEAT_DECIMATION 4
#define REPEAT_PIECE 4096
#define LAG_TRIALS 6

#define TIMELINE_MARGIN (REPEAT_STRETCH + 1024)

/* How many pieces cover half of a timeline, and the one before it. */
static inline size_t repeat_pieces(size_t frames)
{
    return frames / REPEAT_DECIMATION / REPEAT_PIECE / 2 + 1;
}

/* The order of channels is chosen among this many at a time, on this many values of each. */
#define ORDER_WINDOW 32
#define ORDER_PRINT 1024

typedef struct search_space {
    int32_t *mix, *spectra;
    int16_t *flat;
    int32_t *targets[2], *trials[LAG_TRIALS][2];
    int16_t *prints;
} search_space;

typedef struct joint_space {
    joint_channel channels[2];
    block_space blocks[2];
    int32_t *sums;
    int32_t *stored[2], *windows[2]; /* a source's frames, before and after whitening */
    block_lags *lags;
    uint32_t *lag_list;
    uint16_t *order; /* the packet's channels, as they were coded */
    /* Only an encoder has the rest. */
    int32_t *whitened[2];
    search_space search;
} joint_space;

void rfa_joint_space_init(joint_space *joint, arena *space, const rfa_packet_config *config,
                          size_t frames, size_t max_block);

#endif
