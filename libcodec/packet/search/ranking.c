#include "packet/search/ranking.h"

#include "packet/search/comb.h"
#include "packet/search/predictors.h"
#include "packet/search/probe.h"
#include "packet/search/ruler.h"
#include "packet/search/teeth.h"

#include <stdlib.h>

#define SHORTEST_SPAN 512

/* In Q7 bits: what a map must save on each value, since the estimates are rough; the same where
 * exceptions add noise to the ranks; and what a comb's
 * fields take. */
#define LEAST_SAVING 5
#define LEAST_SOFT_SAVING 24
#define COMB_COST (200 << LOG_BITS)

/* Short of this saving, a list is tried against the values. So is any comb with exceptions, which
 * cost in full even where the audio repeats itself. */
#define SURE_SAVING (3 << LOG_BITS >> 1)

/* A list pays only if its values come back this often. */
#define LEAST_USES 16
#define MAX_LISTED 4096

#define SLOT_BITS 13
#define EMPTY (-1)

/* An open hash table of the values in a list, each with its index. */
typedef struct value_table {
    int32_t values[1 << SLOT_BITS], indices[1 << SLOT_BITS];
} value_table;

_Static_assert(sizeof(value_table) <= RFA_MAX_BLOCK * sizeof(int32_t), "it must fit in a block");
_Static_assert(2 * MAX_LISTED <= 1 << SLOT_BITS, "it must stay half empty");

static size_t slot_of(const value_table *table, int32_t value)
{
    size_t slot = (uint32_t)value * 0x9E3779B1U >> (32 - SLOT_BITS);
    while (table->indices[slot] != EMPTY && table->values[slot] != value) {
        slot = (slot + 1) % (1 << SLOT_BITS);
    }
    return slot;
}

static int by_value(const void *a, const void *b)
{
    return (*(const int32_t *)a > *(const int32_t *)b) -
           (*(const int32_t *)a < *(const int32_t *)b);
}

/* Fills the list and the ranks, and returns how many values there are; 0 if too many. */
static uint32_t list_values(rfa_packet_coder *coder, const int32_t *x, size_t frames, int32_t *list,
                            int32_t *ranks)
{
    value_table *table = memset(coder->block, EMPTY, sizeof *table);
    const size_t most = min_size(frames / LEAST_USES, MAX_LISTED);
    uint32_t count = 0;
    int32_t negative = 0;
    for (size_t n = 0; n < frames; n++) {
        const size_t slot = slot_of(table, x[n]);
        if (table->indices[slot] == EMPTY) {
            if (count == most) {
                return 0;
            }
            table->indices[slot] = 0;
            table->values[slot] = list[count++] = x[n];
            negative += x[n] < 0;
        }
        ranks[n] = (int32_t)slot;
    }
    qsort(list, count, sizeof *list, by_value);
    for (uint32_t i = 0; i < count; i++) {
        table->indices[slot_of(table, list[i])] = (int32_t)i;
    }
    for (size_t n = 0; n < frames; n++) {
        ranks[n] = table->indices[ranks[n]] - negative;
    }
    return count;
}

/* Returns 0 if a soft comb cannot tell some value. */
static int find_ranks(const value_map *map, const int32_t *x, size_t frames, int32_t *ranks)
{
    const comb teeth = map->teeth;
    const ruler by = ruler_of(&teeth);
    const int soft = map->kind == MAP_SOFT_COMB;
    for (size_t n = 0; n < frames; n++) {
        int32_t miss;
        ranks[n] = rank_of(&by, x[n], soft, &miss);
        if (soft && miss && ((uint32_t)miss - 1) >> bits_between(&teeth, ranks[n])) {
            return 0;
        }
    }
    return 1;
}

/* Each tooth goes to the value that most of its rank have, found by cancelling votes in pairs. */
static int move_teeth(value_map *map, const int32_t *x, size_t frames, int32_t *ranks,
                      int32_t *list, int32_t *votes)
{
    const ruler by = ruler_of(&map->teeth);
    const int32_t first = near_rank(&by, map->teeth.low);
    const uint32_t listed = (uint32_t)near_rank(&by, map->teeth.high) - (uint32_t)first + 1;
    if (listed > frames) {
        return 0;
    }
    for (uint32_t i = 0; i < listed; i++) {
        list[i] = comb_value(&map->teeth, wrap_add(first, (int32_t)i));
        votes[i] = 0;
    }
    for (size_t n = 0; n < frames; n++) {
        ranks[n] = near_rank(&by, x[n]);
        const uint32_t i = (uint32_t)ranks[n] - (uint32_t)first;
        if (i < listed) {
            list[i] = votes[i] ? list[i] : x[n];
            votes[i] += list[i] == x[n] ? 1 : -1;
        }
    }
    *map = (value_map){MAP_UNEVEN_COMB, map->teeth, list, listed, first};
    return 1;
}

/* A map that cannot tell every value becomes a MAP_COMB, which can. */
static void rank_on_comb(rfa_packet_coder *coder, value_map *map, const int32_t *x, size_t frames,
                         int32_t *ranks, int32_t *list)
{
    if (!(map->kind == MAP_UNEVEN_COMB ? move_teeth(map, x, frames, ranks, list, coder->rows[0])
                                       : find_ranks(map, x, frames, ranks))) {
        map->kind = MAP_COMB;
        find_ranks(map, x, frames, ranks);
    }
}

/* In Q7 bits a value, give or take a constant. */
static int64_t estimate(rfa_packet_coder *coder, int32_t *x, size_t frames)
{
    const span alone = {.channels = {x}, .frames = frames};
    const excerpts places = excerpts_of(&alone);
    return rfa_linear_plan(coder, &alone).excerpt_cost / (int64_t)(places.count * places.frames);
}

/* Uneven steps bend the waveform, which can cost more than a map saves. */
static int64_t measured_saving(rfa_packet_coder *coder, const value_map *map, int32_t *x,
                               size_t frames, int32_t *ranks)
{
    bit_writer fields = bits_writer(coder->trial.raw.data, frames);
    rfa_ranks_write_map(map, x, ranks, frames, &fields);
    return bits_full(&fields) ? 0
                              : estimate(coder, x, frames) - estimate(coder, ranks, frames) -
                                    (int64_t)((fields.size << (3 + LOG_BITS)) / frames);
}

/* The list, the comb or neither. Leaves the ranks in coder->ranking. */
static value_map choose_map(rfa_packet_coder *coder, const span *s, int channel, comb_fit fit,
                            int *in_doubt)
{
    int32_t *x = s->channels[channel];
    int32_t *ranks = coder->ranking.ranks[channel];
    int32_t *entries = coder->ranking.lists[channel];
    const int64_t least =
        (fit.exact ? LEAST_SAVING : LEAST_SOFT_SAVING) + COMB_COST / (int64_t)s->frames;
    if (fit.saving < least) {
        fit = (comb_fit){.saving = 0};
    }
    memset(ranks - MAX_ORDER, 0, MAX_ORDER * sizeof *ranks);
    const value_map list = {.kind = MAP_LIST,
                            .list = entries,
                            .listed = list_values(coder, x, s->frames, entries, ranks)};
    const comb *teeth = &fit.map.teeth;
    const int fills_comb = fit.exact && (uint64_t)((int64_t)teeth->high - teeth->low) << 30 <
                                            teeth->gain * list.listed;
    const int64_t saving =
        list.listed && !fills_comb ? measured_saving(coder, &list, x, s->frames, ranks) : 0;
    int64_t to_beat = fit.saving + 4 * LEAST_SAVING;
    if (fit.map.kind != MAP_NONE) {
        rank_on_comb(coder, &fit.map, x, s->frames, ranks, entries);
    }
    /* Stretches of an even step in a list, as in µ-law, look like a better comb than they are. */
    if (fit.saving && !fit.exact && saving > 4 * LEAST_SAVING) {
        to_beat = measured_saving(coder, &fit.map, x, s->frames, ranks);
    }
    if (saving > to_beat) {
        if (fit.map.kind != MAP_NONE) {
            list_values(coder, x, s->frames, entries, ranks);
        }
        *in_doubt |= saving < SURE_SAVING;
        return list;
    }
    *in_doubt |= fit.saving && !fit.exact;
    return fit.map;
}

ranked_span rfa_choose_ranks(rfa_packet_coder *coder, const span *s)
{
    ranked_span ranked = {.ranks = *s};
    if (!coder->ranking.ranks[0] || s->frames < SHORTEST_SPAN ||
        !rfa_values_recur(coder, s->channels[0], s->frames)) {
        return ranked;
    }
    comb_fit fit = rfa_fit_comb(coder, s->channels[0], s->frames, NULL);
    if (fit.map.kind != MAP_NONE && !fit.exact) {
        ranked.edge = rfa_comb_edge(&fit.map.teeth, s->channels[0], s->frames);
    }
    for (int i = 0; i < span_channels(s) && !ranked.edge && (i == 0 || ranked.found); i++) {
        if (i) {
            fit = rfa_fit_comb(coder, s->channels[i], s->frames, fit.saving > 0 ? &fit : NULL);
        }
        ranked.maps[i] = choose_map(coder, s, i, fit, &ranked.in_doubt);
        if (ranked.maps[i].kind != MAP_NONE) {
            ranked.ranks.channels[i] = coder->ranking.ranks[i];
            ranked.found = 1;
        }
    }
    return ranked;
}
