/* The speakers of a stream, and the extras that travel beside them. */
#include "library/support.h"

static void test_masks(void)
{
    enum {
        NONE = RFA_SPEAKER_NONE
    };
    static const struct {
        uint32_t channels, mask;
        uint8_t speakers[9];
    } cases[] = {
        {1, 0, {2}},
        {6, 0, {0, 1, 2, 3, 9, 10}},
        {6, 0x3F, {0, 1, 2, 3, 4, 5}},
        {3, 0x104, {2, 8, NONE}},
        {1, 0x3, {0}},
        {2, 0x80000000, {NONE, NONE}},
        {9, 0, {NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        rfa_info info = format_of(RFA_ENCODING_SIGNED, 2, cases[i].channels);
        uint8_t speakers[9] = {0};
        info.channel_mask = cases[i].mask;
        CHECK_OK(rfa_speakers(&info, "wrong size", 10, speakers));
        CHECK(memcmp(speakers, cases[i].speakers, sizeof speakers) == 0);
    }
}

static void test_extras(void)
{
    static const uint8_t swapped[] = {1, 0}, sum[16] = {1, 2, 3};
    uint8_t data[1000], got[20];
    rfa_output output = {data, sizeof data, 0};
    rfa_info info = cd_format();
    rfa_encoder *encoder;
    int done;
    CHECK_OK(rfa_encoder_open(&info, NULL, &encoder));
    CHECK_OK(rfa_encoder_add_extra(encoder, RFA_EXTRA_EXTENSION, "WAV", 3));
    CHECK_OK(rfa_encoder_add_extra(encoder, RFA_EXTRA_SPEAKERS, swapped, sizeof swapped));
    CHECK_OK(rfa_encoder_write(encoder, &(rfa_input){sum, sizeof sum, 0}, &output));
    CHECK_OK(rfa_encoder_add_extra(encoder, RFA_EXTRA_MD5, sum, sizeof sum));
    CHECK(rfa_encoder_finish(encoder, &output, &done) == RFA_OK && done);
    rfa_encoder_close(encoder);

    rfa_reader *reader;
    size_t size;
    CHECK_OK(rfa_reader_open_memory(data, output.position, NULL, &reader));
    CHECK(rfa_reader_speakers(reader, got) == RFA_OK && memcmp(got, swapped, 2) == 0);
    CHECK_OK(rfa_reader_extra(reader, RFA_EXTRA_MD5, 0, got, sizeof got, &size));
    CHECK(size == sizeof sum && memcmp(got, sum, size) == 0);
    CHECK_OK(rfa_reader_extra(reader, RFA_EXTRA_EXTENSION, 0, got, sizeof got, &size));
    CHECK(size == 3 && memcmp(got, "WAV", size) == 0);
    decoded result = pull(reader, 100);
    CHECK(strcmp((char *)result.events.data, "ILLLE") == 0 && result.skipped == 0);
    CHECK_EQUAL(result.song.tail.size, 0); /* to a program that knows only heads and tails */
    decoded_free(&result);
    rfa_reader_close(reader);
}

int main(void)
{
    test_masks();
    test_extras();
    return 0;
}
