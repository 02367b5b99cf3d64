/* Chooses block sizes and overlaps by the estimated cost of each block's spectrum. */
#include "packet/search.h"

#define UNTRIED (INT64_MAX / 4)

/* For its size, and for starting the lanes again: Q7 bits. */
#define BLOCK_OVERHEAD (8 << LOG_BITS)

typedef struct search {
    rfa_packet_coder *coder;
    const int32_t *signal;
    size_t frames;
} search;

/* The cost of a stretch as one block, and at its best division. */
typedef struct verdict {
    int64_t whole, best;
} verdict;

static int64_t block_cost(const search *s, size_t at, rfa_block block, uint32_t next_overlap)
{
    rfa_packet_coder *coder = s->coder;
    coder->plan.kernels->mdct(&coder->plan, s->signal + at, block, next_overlap, coder->block);
    return smooth_cost(coder->filter, coder->block, block.size) + BLOCK_OVERHEAD;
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
    memset(s->coder->sizes + at / RFA_MIN_BLOCK, log, ((size_t)1 << log) / RFA_MIN_BLOCK);
    return (verdict){whole, whole};
}

static int within_slack(const search *s, int log, int64_t cost, int64_t rival)
{
    return cost <= rival + s->coder->effort->search_slack * ((int64_t)1 << log);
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

partition rfa_choose_partition(rfa_packet_coder *coder, const int32_t *signal, size_t frames)
{
    const search s = {coder, signal, frames};
    int largest = coder->effort->largest_log;
    for (size_t at = 0; at < frames; at += (size_t)1 << largest) {
        ascend(&s, at, largest);
    }
    size_t count = 0;
    uint32_t previous = 0;
    for (size_t at = 0; at < frames; at += previous) {
        uint32_t size = 1U << coder->sizes[at / RFA_MIN_BLOCK];
        coder->blocks[count++] = (rfa_block){size, size < previous ? size : previous};
        previous = size;
    }
    if (coder->effort->refines) {
        refine_overlaps(&s, coder->blocks, count);
    }
    return (partition){coder->blocks, count};
}
