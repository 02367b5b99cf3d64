/* From a value to its rank on a comb. */
#ifndef RFA_SEARCH_RULER_H
#define RFA_SEARCH_RULER_H

#include "packet/methods/ranks.h"

/* Divides by a comb's gain, to about 26 bits. */
typedef struct ruler {
    const comb *teeth;
    int64_t inverse;
    int shift;
} ruler;

static inline ruler ruler_of(const comb *teeth)
{
    const int excess = max_int(bit_length(teeth->gain) - 32, 0);
    const uint64_t top = teeth->gain >> excess | (uint64_t)1 << 31; /* a gain is at least 1 */
    return (ruler){teeth, (int64_t)(((uint64_t)1 << 57) / top), 30 + excess};
}

static inline int32_t near_rank(const ruler *by, int32_t value)
{
    int64_t middle =
        (int64_t)value * 32 + 16 - (by->teeth->offsets[value < 0] >> (COMB_OFFSET_BITS - 5));
    return (int32_t)((middle * by->inverse + ((int64_t)1 << (by->shift - 1))) >> by->shift);
}

/* The nearest tooth, or on a soft comb the one below. *miss gets the value less that tooth. */
static inline int32_t rank_of(const ruler *by, int32_t value, int soft, int32_t *miss)
{
    int32_t rank = near_rank(by, value);
    *miss = wrap_sub(value, comb_value(by->teeth, rank));
    if (*miss) {
        const int32_t next = wrap_add(rank, *miss > 0 ? 1 : -1);
        const int32_t next_miss = wrap_sub(value, comb_value(by->teeth, next));
        if (soft ? *miss < 0 || next_miss >= 0 : magnitude32(next_miss) < magnitude32(*miss)) {
            rank = next;
            *miss = next_miss;
        }
    }
    return rank;
}

#endif
