/* A block ranks the candidates around it by correlation, and tries the best on its spectrum: the
 * first lag on the block, and the second on what the first leaves. */
#include "packet/search/lags.h"

#include "packet/search/repeats.h"

/* Correlation takes in this many frames on either side, which steadies it for short blocks. */
#define SURROUND 512

/* In Q7 bits: what a lag must save on each frame, and what a change costs. A change also leaves the
 * gains stale, which takes a sixteenth of the saving. */
#define LEAST_SAVING 1
#define CHANGE_COST (24 << LOG_BITS)

typedef struct shortlist {
    uint32_t lags[LAG_TRIALS + 1];
    uint32_t scores[LAG_TRIALS + 1];
    int count;
} shortlist;

/* A lag is of use if most of its window is decoded by then. */
static void consider(shortlist *list, const joint_kernels *kernels, const timeline *line,
                     const block_place *place, uint32_t lag, int favoured)
{
    const size_t size = place->block.size;
    int usable = lag && place->at + size + place->next_overlap / 4 <= place->known + lag &&
                 lag <= line->past + place->at + size / 4;
    for (int i = 0; i < list->count; i++) {
        usable &= list->lags[i] != lag;
    }
    if (!usable) {
        return;
    }
    const int16_t *around = line->flat + place->at - SURROUND;
    uint32_t score = favoured
                         ? UINT32_MAX
                         : magnitude32(kernels->dot(around, around - lag, size + 2 * SURROUND));
    int i = list->count;
    for (; i > 0 && list->scores[i - 1] < score; i--) {
        list->lags[i] = list->lags[i - 1];
        list->scores[i] = list->scores[i - 1];
    }
    list->lags[i] = lag;
    list->scores[i] = score;
    list->count += list->count < LAG_TRIALS;
}

static void try_lags(rfa_packet_coder *coder, const timeline *line, const block_place *place,
                     shortlist *list, const uint32_t *before, uint32_t *chosen)
{
    const search_space *space = &coder->joint.search;
    const int32_t *window = line->mix + place->at - window_lead(place);
    const ptrdiff_t rows = place->block.size / LANES;
    int32_t *target = space->targets[0];
    int32_t *left = space->targets[1];
    rfa_window_spectra(coder, place, window, target, NULL);
    for (int i = 0; i < list->count; i++) {
        rfa_window_spectra(coder, place, window - list->lags[i], space->trials[i][0],
                           space->trials[i][1]);
    }
    for (int slot = 0; slot < MAX_LAGS; slot++) {
        int64_t top = (int64_t)LEAST_SAVING * place->block.size;
        int best = -1;
        for (int i = 0; i < list->count; i++) {
            const int32_t *const taps[2] = {space->trials[i][0], space->trials[i][1]};
            if (slot && list->lags[i] == chosen[0]) {
                continue;
            }
            int64_t saving = coder->kernels->joint.try_taps(target, taps, rows, coder->block);
            saving -= list->lags[i] == before[slot] ? 0 : saving / 16 + CHANGE_COST;
            if (saving > top) {
                top = saving;
                best = i;
                memcpy(left, coder->block, place->block.size * sizeof *left);
            }
        }
        if (best < 0) {
            return;
        }
        chosen[slot] = list->lags[best];
        memcpy(target, left, place->block.size * sizeof *left);
    }
}

int rfa_choose_lags(rfa_packet_coder *coder, const span *s, const joint_header *header,
                    int in_phase)
{
    static const block_lags none = {0};
    uint32_t candidates[RFA_PACKET_MAX_FRAMES / REPEAT_STRETCH][CANDIDATES];
    const timeline line = rfa_make_timeline(coder, s, header, in_phase);
    block_lags *lags = memset(coder->joint.lags, 0, header->cuts.count * sizeof *lags);
    block_place place = {0};
    int reaches_back = 0;
    rfa_find_candidates(coder, &line, candidates);
    for (size_t b = 0; b < header->cuts.count; b++) {
        place = next_place(header->cuts, b, place);
        const uint32_t *before = b ? lags[b - 1] : none;
        const size_t middle = place.at + place.block.size / 2;
        const size_t first = (middle - min_size(middle, REPEAT_STRETCH / 2)) / REPEAT_STRETCH;
        const size_t last = min_size(middle + REPEAT_STRETCH / 2, line.frames - 1) / REPEAT_STRETCH;
        shortlist list = {.count = 0};
        for (int i = 0; i < MAX_LAGS; i++) {
            consider(&list, &coder->kernels->joint, &line, &place, before[i], 1);
        }
        for (size_t stretch = first; stretch <= last; stretch++) {
            for (int i = 0; i < CANDIDATES; i++) {
                consider(&list, &coder->kernels->joint, &line, &place, candidates[stretch][i], 0);
            }
        }
        if (list.count) {
            try_lags(coder, &line, &place, &list, before, lags[b]);
        }
        for (int i = 0; i < MAX_LAGS; i++) {
            reaches_back |= lags[b][i] > place.at - window_lead(&place);
        }
    }
    return reaches_back;
}
