/* Any samples, in any layout and at any level, come back exactly, and give the same
 * stream on two CPU paths. */
#include "fuzz/rfa_fuzz.h"

enum {
    FLAG_BIG_ENDIAN = 1,
    FLAG_VERIFY = 2,
    FLAG_COMPARE_PATHS = 4,
    FLAG_AVX2 = 8,
    MAX_TRIP_SAMPLES = 40000
};

static void round_trip(const rfa_info *info, const uint8_t *pcm, size_t pcm_size,
                       rfa_options options, unsigned flags)
{
    void *stream, *other;
    size_t size, other_size;
    REQUIRE(rfa_encode(info, pcm, pcm_size, &options, &stream, &size) == RFA_OK);
    REQUIRE(rfa_decode(stream, size, NULL, NULL, &other, &other_size) == RFA_OK);
    REQUIRE(other_size == pcm_size && memcmp(other, pcm, pcm_size) == 0);
    rfa_free(NULL, other);
    if (flags & FLAG_COMPARE_PATHS) {
        if (!(flags & FLAG_AVX2) || rfa_cpu_resolve(RFA_CPU_AVX2, &options.cpu) != RFA_OK) {
            options.cpu = RFA_CPU_PORTABLE;
        }
        REQUIRE(rfa_encode(info, pcm, pcm_size, &options, &other, &other_size) == RFA_OK);
        REQUIRE(other_size == size && memcmp(other, stream, size) == 0);
        rfa_free(NULL, other);
    }
    rfa_free(NULL, stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size <= SETTINGS_SIZE) {
        return 0;
    }
    uint32_t channels = data[AT_CHANNELS] < 250 ? 1U + data[AT_CHANNELS] % 6 : data[AT_CHANNELS];
    rfa_info info = layout_info(data[AT_LAYOUT], channels);
    info.big_endian = data[AT_FLAGS] & FLAG_BIG_ENDIAN;
    size -= SETTINGS_SIZE;
    size_t frame_size = (size_t)channels * info.bytes_per_sample;
    size_t frames =
        rfa_at_most(size * (1U + data[AT_REPEATS]) / frame_size, MAX_TRIP_SAMPLES / channels);
    /* From one packet that is not full to eight and a part. */
    uint32_t packet_frames = (uint32_t)(frames * 32 / (data[AT_PACKET_FRAMES] + 16U));
    rfa_options options = {.struct_size = sizeof options,
                           .level = (rfa_level)(data[AT_LEVEL] % 4),
                           .verify = data[AT_FLAGS] & FLAG_VERIFY,
                           .packet_frames = packet_frames ? packet_frames : 1};
    uint8_t *pcm =
        shaped_signal(&info, frames, data[AT_SHAPE] % SHAPE_COUNT, data + SETTINGS_SIZE, size);
    round_trip(&info, pcm, frames * frame_size, options, data[AT_FLAGS]);
    free(pcm);
    return 0;
}
