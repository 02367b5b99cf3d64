#include "packet/search/comb_cost.h"

#include "packet/search/ruler.h"

/* An edge is sought on this many values of each chunk. It must save the Q7 bits that a new span
 * costs, and leave this many chunks on either side. */
#define EDGE_LOOK 16
#define EDGE_COST (4000 << LOG_BITS)
#define SHORTEST_PART 4

/* log2 in Q7, with most of log2_fixed's sag taken out. */
static int64_t fine_log2(uint64_t value)
{
    const int32_t log = log2_fixed(value);
    return log + (log % 128 * (128 - log % 128) * 11 >> 12);
}

/* In Q7 bits, for saying which of `count` values are the misses. */
static int64_t entropy(int64_t misses, int64_t count)
{
    return count * fine_log2((uint64_t)count) - misses * fine_log2((uint64_t)misses) -
           (count - misses) * fine_log2((uint64_t)(count - misses));
}

/* In Q7 bits a value, if the teeth may move. Two values of one rank differ about twice as often as
 * one differs from its tooth, and the ranks in use are about six times their mean size. */
static int64_t uneven_cost(const ruler *by, const sample *some, int64_t cost_of_tooth)
{
    int32_t seen[SAMPLE];
    int64_t again = 0;
    int64_t differing = 0;
    int64_t sizes = 0;
    memset(seen, 0x80, sizeof seen);
    for (size_t n = 0; n < some->count; n++) {
        const int32_t rank = near_rank(by, some->values[n]);
        int32_t *slot = &seen[(uint32_t)rank % SAMPLE];
        const int same_rank = near_rank(by, *slot) == rank;
        again += same_rank;
        differing += same_rank && *slot != some->values[n];
        sizes += magnitude32(rank);
        *slot = some->values[n];
    }
    if (again < FEW / 2 || 4 * differing > again) {
        return NEVER;
    }
    return (entropy(differing, 2 * again) + (differing << (LOG_BITS + 1))) / (2 * again) +
           6 * sizes / (int64_t)some->count * cost_of_tooth / (int64_t)some->frames + 1;
}

comb_fit rfa_judge_comb(const comb *teeth, const sample *some)
{
    const ruler by = ruler_of(teeth);
    const int64_t count = (int64_t)some->count;
    int64_t misses = 0;
    int64_t bits[2] = {0, 0};
    for (size_t n = 0; n < some->count; n++) {
        int32_t miss;
        int32_t rank = rank_of(&by, some->values[n], 0, &miss);
        if (miss) {
            misses++;
            bits[0] += 2 * (int64_t)bit_length(magnitude32(miss));
            bits[1] += bits_between(teeth, wrap_sub(rank, miss < 0));
        }
    }
    const int soft = bits[1] < bits[0];
    /* Their places take the entropy of their rate, and a Rice code a little more. */
    int64_t places = entropy(misses, count);
    places = 2 * misses > count ? count << LOG_BITS : places + places / 32;
    const int64_t cost = (places + (bits[soft] << LOG_BITS)) / (count + 1);
    const int64_t uneven = cost > 2 ? uneven_cost(&by, some, cost) : NEVER;
    const map_kind kind = uneven < cost ? MAP_UNEVEN_COMB : soft ? MAP_SOFT_COMB : MAP_COMB;
    const int64_t saving =
        fine_log2(teeth->gain) - (32 << LOG_BITS) - (uneven < cost ? uneven : cost);
    return (comb_fit){{.kind = kind, .teeth = *teeth}, (int32_t)saving, !misses};
}

size_t rfa_comb_edge(const comb *teeth, const int32_t *x, size_t frames)
{
    const ruler by = ruler_of(teeth);
    const int64_t chunks = (int64_t)(frames / CHUNK);
    int64_t misses[RFA_PACKET_MAX_FRAMES / CHUNK + 1] = {0};
    for (int64_t i = 0; i < chunks; i++) {
        misses[i + 1] = misses[i];
        for (int64_t n = 0; n < CHUNK; n += CHUNK / EDGE_LOOK) {
            int32_t miss;
            rank_of(&by, x[i * CHUNK + n], 0, &miss);
            misses[i + 1] += miss != 0;
        }
    }
    int64_t least = entropy(misses[chunks], chunks * EDGE_LOOK) - EDGE_COST / (CHUNK / EDGE_LOOK);
    size_t edge = 0;
    for (int64_t i = SHORTEST_PART; i + SHORTEST_PART <= chunks; i++) {
        const int64_t apart = entropy(misses[i], i * EDGE_LOOK) +
                              entropy(misses[chunks] - misses[i], (chunks - i) * EDGE_LOOK);
        edge = apart < least ? (size_t)i * CHUNK : edge;
        least = apart < least ? apart : least;
    }
    return edge;
}
