#include "audiofile/layout.h"

#define MASK_BITS 32

static const char *const names[SPEAKER_COUNT] = {"FL",  "FR",  "FC",  "LFE", "BL",  "BR",
                                                 "FLC", "FRC", "BC",  "SL",  "SR",  "TC",
                                                 "TFL", "TFC", "TFR", "TBL", "TBC", "TBR"};

static bool is_ambisonic(uint8_t speaker)
{
    return speaker >= RFA_SPEAKER_FUMA && speaker <= RFA_SPEAKER_ACN_N3D;
}

speaker_layout layout_from_speakers(const uint8_t *speakers, uint32_t channels)
{
    speaker_layout layout = {.channels = (uint32_t)smaller(channels, RFA_MAX_CHANNELS)};
    uint32_t mask = 0;
    bool in_order = true;
    bool ambisonic = false;
    for (uint32_t i = 0; i < layout.channels; i++) {
        uint8_t speaker = speakers[i];
        bool is_placed = speaker < MASK_BITS;
        layout.speakers[i] = is_placed || is_ambisonic(speaker) ? speaker : RFA_SPEAKER_NONE;
        ambisonic |= is_ambisonic(speaker);
        in_order &= !is_placed || i == 0 || speakers[i - 1] < speaker;
        mask |= is_placed ? 1U << speaker : 0;
    }
    if (ambisonic) {
        layout.kind = LAYOUT_AMBISONIC;
    } else if (mask == 0) {
        layout.kind = channels > 2 ? LAYOUT_NONE : LAYOUT_UNKNOWN;
    } else {
        layout.kind = in_order ? LAYOUT_MASK : LAYOUT_ORDER;
        layout.mask = in_order ? mask : 0;
    }
    return layout;
}

speaker_layout layout_from_mask(uint32_t mask, uint32_t channels)
{
    uint8_t speakers[RFA_MAX_CHANNELS];
    memset(speakers, RFA_SPEAKER_NONE, sizeof speakers);
    for (uint32_t bit = 0, count = 0; bit < MASK_BITS; bit++) {
        if (mask >> bit & 1) {
            speakers[count++] = (uint8_t)bit;
        }
    }
    speaker_layout layout = layout_from_speakers(speakers, channels);
    layout.mask = layout.kind == LAYOUT_MASK ? mask : 0; /* with any bits beyond the channels */
    return layout;
}

speaker_layout layout_ambisonic(rfa_speaker convention, uint32_t channels)
{
    uint8_t speakers[RFA_MAX_CHANNELS];
    memset(speakers, convention, sizeof speakers);
    return layout_from_speakers(speakers, channels);
}

speaker_layout layout_from_names(const char *text)
{
    uint8_t speakers[RFA_MAX_CHANNELS];
    uint32_t count = 0;
    for (size_t length; *text && count < RFA_MAX_CHANNELS; text += length + (text[length] != 0)) {
        length = strcspn(text, " ");
        uint8_t speaker = 0;
        while (speaker < SPEAKER_COUNT &&
               (strlen(names[speaker]) != length || strncmp(names[speaker], text, length) != 0)) {
            speaker++;
        }
        speakers[count++] = speaker < SPEAKER_COUNT ? speaker : RFA_SPEAKER_NONE;
    }
    return layout_from_speakers(speakers, count);
}

bool layout_equal(const speaker_layout *a, const speaker_layout *b)
{
    return a->kind == b->kind &&
           (a->kind == LAYOUT_UNKNOWN ||
            (a->channels == b->channels && memcmp(a->speakers, b->speakers, a->channels) == 0));
}

bool layout_is_all(const speaker_layout *layout, rfa_speaker speaker)
{
    uint32_t count = 0;
    while (count < layout->channels && layout->speakers[count] == speaker) {
        count++;
    }
    return count > 0 && count == layout->channels;
}

bool layout_is_usual(const speaker_layout *layout)
{
    return layout->kind == LAYOUT_UNKNOWN ||
           (layout->kind == LAYOUT_MASK && layout->mask == rfa_default_mask(layout->channels));
}

/* A set of order n has (n + 1)^2 components. B-format may also leave out the height. */
static bool is_whole_set(uint8_t convention, uint32_t count)
{
    uint32_t root = 2;
    while (root * root < count) {
        root++;
    }
    return root * root == count || (convention == RFA_SPEAKER_FUMA && count == 3);
}

speaker_layout layout_pick(const speaker_layout *layout, const uint16_t *order, uint32_t count)
{
    uint8_t speakers[RFA_MAX_CHANNELS];
    uint32_t in_place = 0;
    while (in_place < count && order[in_place] == in_place) {
        in_place++;
    }
    if (layout->kind == LAYOUT_UNKNOWN || in_place == layout->channels) {
        return *layout;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint8_t speaker = layout->speakers[order[i]];
        bool is_lost =
            is_ambisonic(speaker) && !(in_place == count && is_whole_set(speaker, count));
        speakers[i] = is_lost ? RFA_SPEAKER_NONE : speaker;
    }
    return layout_from_speakers(speakers, count);
}

void layout_sort(const speaker_layout *layout, uint16_t *order)
{
    uint16_t sorted[RFA_MAX_CHANNELS];
    uint32_t count = 0;
    for (uint32_t bit = 0; bit <= MASK_BITS; bit++) {
        uint32_t before = count;
        for (uint32_t i = 0; i < layout->channels; i++) {
            if (smaller(layout->speakers[i], MASK_BITS) == bit) {
                sorted[count++] = (uint16_t)i;
            }
        }
        if (bit < MASK_BITS && count > before + 1) {
            return;
        }
    }
    memcpy(order, sorted, count * sizeof *order);
}

view layout_extra(const speaker_layout *layout, const rfa_info *info)
{
    bool is_said = layout->kind == LAYOUT_UNKNOWN ||
                   (layout->kind == LAYOUT_MASK && layout->mask == info->channel_mask);
    return (view){layout->speakers, is_said ? 0 : layout->channels};
}

void layout_describe(buffer *text, const speaker_layout *layout)
{
    static const char *const conventions[] = {"ambisonic (B-format)", "ambisonic (ACN, SN3D)",
                                              "ambisonic (ACN, N3D)"};
    if (layout->kind == LAYOUT_UNKNOWN || layout->kind == LAYOUT_NONE) {
        buffer_append_text(text, layout->kind == LAYOUT_NONE ? "none" : "");
        return;
    }
    for (uint32_t i = 0; i < layout->channels; i++) {
        uint8_t speaker = layout->speakers[i];
        if (is_ambisonic(speaker) && i > 0 && layout->speakers[i - 1] == speaker) {
            continue;
        }
        buffer_append_text(text, i > 0 ? " " : "");
        buffer_append_text(text, is_ambisonic(speaker)     ? conventions[speaker - RFA_SPEAKER_FUMA]
                                 : speaker < SPEAKER_COUNT ? names[speaker]
                                                           : "-");
    }
}
