/* What the .rfa fuzz targets and their seed program share. */
#ifndef RFA_TESTS_FUZZ_H
#define RFA_TESTS_FUZZ_H

#include "base/bytes.h"
#include "rfa.h"
#include "support/check.h"

#include <string.h>

/* libFuzzer keeps an input when its target aborts. */
#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : (fprintf(stderr, "failed: %s\n", #condition), abort()))

/* The decoder and reader targets take their settings from the end of the input, where
 * they follow the stream. */
#define CONTROL_SIZE 4

/* The round trip's input: these settings, then the bytes that its signal is made from. */
enum {
    AT_LAYOUT,
    AT_CHANNELS,
    AT_LEVEL,
    AT_FLAGS,
    AT_SHAPE,
    AT_REPEATS,
    AT_PACKET_FRAMES,
    SETTINGS_SIZE
};

#define LAYOUT_COUNT 12

static inline rfa_info layout_info(unsigned layout, uint32_t channels)
{
    static const uint8_t layouts[LAYOUT_COUNT][2] = {
        {RFA_ENCODING_SIGNED, 2},   {RFA_ENCODING_SIGNED, 3},   {RFA_ENCODING_SIGNED, 4},
        {RFA_ENCODING_SIGNED, 1},   {RFA_ENCODING_UNSIGNED, 1}, {RFA_ENCODING_UNSIGNED, 2},
        {RFA_ENCODING_UNSIGNED, 3}, {RFA_ENCODING_UNSIGNED, 4}, {RFA_ENCODING_FLOAT, 4},
        {RFA_ENCODING_FLOAT, 8},    {RFA_ENCODING_ALAW, 1},     {RFA_ENCODING_ULAW, 1}};
    return (rfa_info){.struct_size = sizeof(rfa_info),
                      .frames = RFA_UNKNOWN_FRAMES,
                      .sample_rate = 44100,
                      .channels = channels,
                      .encoding = (rfa_encoding)layouts[layout % LAYOUT_COUNT][0],
                      .bytes_per_sample = layouts[layout % LAYOUT_COUNT][1]};
}

enum {
    SHAPE_RAW,       /* the bytes themselves */
    SHAPE_TONE,      /* a resonator that they excite */
    SHAPE_DUAL_MONO, /* the same in every channel */
    SHAPE_COARSE,    /* the same with unused low bits */
    SHAPE_QUIET,     /* the same in the lowest bits */
    SHAPE_LOUDER,    /* a quiet one after a change of volume */
    SHAPE_LOOP,      /* one that starts again and again */
    SHAPE_COUNT
};

/* Samples made from a run of bytes, repeated as needed. Free them. */
uint8_t *shaped_signal(const rfa_info *info, size_t frames, unsigned shape, const uint8_t *source,
                       size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
