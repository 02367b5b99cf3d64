/* For audio that uses only some of the values in its range: another method codes each value's rank,
 * and a map turns ranks back into values. */
#ifndef RFA_METHODS_RANKS_H
#define RFA_METHODS_RANKS_H

#include "packet/coder.h"

#define COMB_OFFSET_BITS 10

/* What a change of volume makes of whole numbers. */
typedef struct comb {
    uint64_t gain;      /* with 32 fraction bits */
    int32_t offsets[2]; /* added before rounding down: to ranks from 0 up, and to negative ones */
    int single;         /* the product is rounded to a float's 24 bits first */
    int even;           /* a sum without a fraction was a tie, and goes to the even value */
    int32_t low, high;  /* where it clips */
} comb;

/* Rounds to the leading `bits` bits, and ties to even. */
static inline uint64_t round_to_bits(uint64_t value, int bits)
{
    int excess = bit_length(value) - bits;
    if (excess <= 0) {
        return value;
    }
    uint64_t half = (uint64_t)1 << (excess - 1);
    return (value + half - 1 + (value >> excess & 1)) >> excess << excess;
}

static inline int32_t comb_value(const comb *teeth, int32_t rank)
{
    const uint64_t negative = rank < 0 ? UINT64_MAX : 0;
    uint64_t product = magnitude32(rank) * teeth->gain;
    product = teeth->single ? round_to_bits(product, 24) : product;
    uint64_t sum = (product ^ negative) - negative +
                   ((uint64_t)teeth->offsets[rank < 0] << (32 - COMB_OFFSET_BITS));
    int32_t value = (int32_t)(sum >> 32) & ~(teeth->even & !(uint32_t)sum);
    return min_int(max_int(value, teeth->low), teeth->high);
}

/* The numbers are part of the format. */
typedef enum map_kind {
    MAP_NONE = 0,
    MAP_LIST = 1,
    MAP_COMB = 2,       /* a value that is off a tooth is told by its distance from it */
    MAP_SOFT_COMB = 3,  /* or by its place between the tooth and the next */
    MAP_UNEVEN_COMB = 4 /* MAP_COMB with some teeth moved, as by several changes of volume */
} map_kind;

typedef struct value_map {
    map_kind kind;
    comb teeth;
    /* The values of `listed` ranks from `first_rank` on: all of a list's, which rise, or an uneven
     * comb's teeth. */
    const int32_t *list;
    uint32_t listed;
    int32_t first_rank;
} value_map;

static inline int32_t map_value(const value_map *map, int32_t rank)
{
    const uint32_t index = (uint32_t)rank - (uint32_t)map->first_rank;
    return index < map->listed ? map->list[index] : comb_value(&map->teeth, rank);
}

/* The bits that tell a soft comb's values between this rank's tooth and the next. */
static inline int bits_between(const comb *teeth, int32_t rank)
{
    int32_t gap = wrap_sub(comb_value(teeth, wrap_add(rank, 1)), comb_value(teeth, rank));
    return gap > 2 ? bit_length((uint32_t)gap - 2) : 0;
}

/* What follows the ranks' own method, for one channel. */
void rfa_ranks_write_map(const value_map *map, const int32_t *values, const int32_t *ranks,
                         size_t frames, bit_writer *out);

/* Turns one channel's ranks into values. */
rfa_status rfa_ranks_read_map(rfa_packet_coder *coder, int32_t *x, size_t frames, bit_reader *in);

#endif
