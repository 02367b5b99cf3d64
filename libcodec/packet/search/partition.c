#include "packet/search/partition.h"

#define UNTRIED (INT64_MAX / 4)

/* For its size, and for starting the lanes again: Q7 bits. */
#define BLOCK_OVERHEAD (8 << LOG_BITS)

typedef struct search {
    rfa_packet_coder *coder;
    const int32_t *signals[2];
    size_t frames;
} search;

/* The cost of a stretch as one block, and at its best division. */
typedef struct verdict {
    int64_t whole, best;
} verdict;

static int64_t block_cost(const search *s, size_t at, rfa_block block, uint32_t next_overlap)
{
    rfa_packet_coder *coder = s->coder;
    int64_t cost = BLOCK_OVERHEAD;
    for (int i = 0; i < 2 && s->signals[i]; i++) {
        coder->kernels->transform.mdct(&coder->plan, s->signals[i] + at, block, next_overlap,
                                       coder->block);
        cost += smooth_cost(&coder->kernels->filter, coder->block, block.size);
    }
    return cost;
}

/* As though the neighbours had the same size. */
static int64_t cost_among_equals(const search *s, size_t at, int log)
{
    uint32_t size = 1U << log;
    if (at + size > s->frames) {
        return UNTRIED;
    }
    size_t after = s->frames - at - size;
    uint32_t next_overlap = after ? (uint32_t)min_size(size, (size_t)1 << bit_length(after)) : 0;
    return block_cost(s, at, (rfa_block){size, at ? size : 0}, next_overlap);
}

static verdict settle(const search *s, size_t at, int log, int64_t whole, int64_t divided)
{
    if (whole > divided) {
        return (verdict){whole, divided};
    }
    memset(s->coder->spectral.sizes + at / RFA_MIN_BLOCK, log, ((size_t)1 << log) / RFA_MIN_BLOCK);
    return (verdict){whole, whole};
}

static int within_slack(const search *s, int log, int64_t cost, int64_t rival)
{
    return cost <= rival + s->coder->effort->slack * ((int64_t)1 << log);
}

/* Halves a block for as long as that comes close to paying. */
static verdict descend(const search *s, size_t at, int log, int64_t whole)
{
    size_t middle = at + ((size_t)1 << (log - 1));
    if (at >= s->frames) {
        return (verdict){UNTRIED, 0};
    }
    if (whole != UNTRIED && log <= s->coder->effort->smallest_log) {
        return settle(s, at, log, whole, UNTRIED);
    }
    int64_t left = cost_among_equals(s, at, log - 1);
    int64_t right = cost_among_equals(s, middle, log - 1);
    if (whole != UNTRIED && !within_slack(s, log, left + right, whole)) {
        return settle(s, at, log, whole, UNTRIED);
    }
    return settle(s, at, log, whole,
                  descend(s, at, log - 1, left).best + descend(s, middle, log - 1, right).best);
}

/* Joins two halves if each came close to staying whole. */
static verdict ascend(const search *s, size_t at, int log)
{
    if (log <= s->coder->effort->usual_log) {
        return descend(s, at, log, cost_among_equals(s, at, log));
    }
    verdict left = ascend(s, at, log - 1);
    verdict right = ascend(s, at + ((size_t)1 << (log - 1)), log - 1);
    int64_t divided = left.best + right.best;
    int promising = within_slack(s, log, left.whole + right.whole, divided);
    return settle(s, at, log, promising ? cost_among_equals(s, at, log) : UNTRIED, divided);
}

/* One size for the whole span, from every eighth stretch of the largest size. */
static void choose_one_size(const search *s)
{
    const effort *e = s->coder->effort;
    const size_t stretch = (size_t)1 << e->largest_log;
    int64_t least = UNTRIED;
    int best = e->usual_log;
    for (int log = e->smallest_log; log <= e->largest_log && s->frames >= 3 * stretch; log++) {
        int64_t cost = 0;
        for (size_t start = stretch; start + 2 * stretch <= s->frames; start += 8 * stretch) {
            for (size_t at = start; at < start + stretch; at += (size_t)1 << log) {
                cost += cost_among_equals(s, at, log);
            }
        }
        best = cost < least ? log : best;
        least = cost < least ? cost : least;
    }
    for (size_t at = 0; at < s->frames; at += (size_t)1 << best) {
        best = min_int(best, bit_length((s->frames - at) / 2));
        settle(s, at, best, 0, 0);
    }
}

/* Shortens each overlap for as long as the two blocks around it gain. */
static void refine_overlaps(const search *s, rfa_block *blocks, size_t count)
{
    size_t at = 0;
    int64_t left = count > 1 ? block_cost(s, 0, blocks[0], blocks[1].overlap) : 0;
    for (size_t i = 1; i < count; i++) {
        size_t boundary = at + blocks[i - 1].size;
        uint32_t next_overlap = i + 1 < count ? blocks[i + 1].overlap : 0;
        int64_t right = block_cost(s, boundary, blocks[i], next_overlap);
        for (rfa_block trial = blocks[i]; trial.overlap > RFA_MIN_OVERLAP;) {
            trial.overlap /= 2;
            int64_t new_left = block_cost(s, at, blocks[i - 1], trial.overlap);
            int64_t new_right = block_cost(s, boundary, trial, next_overlap);
            if (new_left + new_right >= left + right) {
                break;
            }
            blocks[i] = trial;
            left = new_left;
            right = new_right;
        }
        left = right;
        at = boundary;
    }
}

partition rfa_choose_partition(rfa_packet_coder *coder, const int32_t *principal,
                               const int32_t *minor, size_t frames)
{
    const search s = {coder, {principal, minor}, frames};
    int largest = coder->effort->largest_log;
    if (coder->effort->search == SEARCH_ONE_SIZE) {
        choose_one_size(&s);
    } else {
        for (size_t at = 0; at < frames; at += (size_t)1 << largest) {
            ascend(&s, at, largest);
        }
    }
    size_t count = 0;
    uint32_t previous = 0;
    for (size_t at = 0; at < frames; at += previous) {
        uint32_t size = 1U << coder->spectral.sizes[at / RFA_MIN_BLOCK];
        coder->blocks[count++] = (rfa_block){size, size < previous ? size : previous};
        previous = size;
    }
    if (coder->effort->search == SEARCH_WIDE) {
        refine_overlaps(&s, coder->blocks, count);
    }
    return (partition){coder->blocks, count};
}
