/* Conversion to the sample types that players ask for, and the silence of salvage. */
#include "library/support.h"

#include <math.h>

typedef struct conversion {
    rfa_encoding encoding;
    uint32_t size;
    uint64_t stored;
    int32_t as_int32;
    float as_float;
} conversion;

#define INT16(value) (value) * 65536, (value) / 32768.0F

static const conversion conversions[] = {
    {RFA_ENCODING_SIGNED, 1, 0x80, INT32_MIN, -1},
    {RFA_ENCODING_SIGNED, 2, 0x7FFF, INT16(32767)},
    {RFA_ENCODING_SIGNED, 2, 0xFFFE, INT16(-2)},
    {RFA_ENCODING_SIGNED, 3, 0xFFFFFF, -256, -0x1p-23F},
    {RFA_ENCODING_SIGNED, 3, 0x123456, 0x12345600, 0x123456p-23F},
    {RFA_ENCODING_SIGNED, 4, 0x7FFFFFFF, INT32_MAX, 1},
    {RFA_ENCODING_UNSIGNED, 1, 0x81, INT16(256)},
    {RFA_ENCODING_UNSIGNED, 2, 0x0001, INT16(-32767)},
    {RFA_ENCODING_UNSIGNED, 3, 0x800001, 256, 0x1p-23F},
    {RFA_ENCODING_UNSIGNED, 4, 0x7FFFFFFF, -1, -0x1p-31F},
    {RFA_ENCODING_FLOAT, 4, 0xBF000000, INT16(-16384)},
    {RFA_ENCODING_FLOAT, 4, 0x3F800000, INT32_MAX, 1},
    {RFA_ENCODING_FLOAT, 4, 0xC0400000, INT32_MIN, -3},
    {RFA_ENCODING_FLOAT, 4, 0xAB800000, -1, -0x1p-40F},
    {RFA_ENCODING_FLOAT, 4, 0x7F800000, INT32_MAX, INFINITY},
    {RFA_ENCODING_FLOAT, 4, 0x7FC00001, 0, NAN},
    {RFA_ENCODING_FLOAT, 8, 0x3FD0000000400000, 0x20000000, 0.25F},
    {RFA_ENCODING_FLOAT, 8, 0xFFE0000000000000, INT32_MIN, -INFINITY},
    {RFA_ENCODING_FLOAT, 8, 0x7FF8000000000000, 0, NAN},
    /* The ends and the middle of G.711's tables. */
    {RFA_ENCODING_ALAW, 1, 0xD5, INT16(8)},
    {RFA_ENCODING_ALAW, 1, 0x00, INT16(-5504)},
    {RFA_ENCODING_ALAW, 1, 0xAA, INT16(32256)},
    {RFA_ENCODING_ULAW, 1, 0xFF, INT16(0)},
    {RFA_ENCODING_ULAW, 1, 0x00, INT16(-32124)},
    {RFA_ENCODING_ULAW, 1, 0xC0, INT16(1884)},
};

enum {
    FRAMES = 700 /* more than is converted in one batch */
};

/* Converts a stream with the reader, and with the decoder in steps that split samples. */
static bytes convert(const bytes *stream, rfa_sample_type type)
{
    rfa_options options = {.struct_size = sizeof options, .samples = type, .salvage = 1};
    decoded result = decode(stream, &options, ALL, 7);
    CHECK_OK(result.status);
    bytes samples = copy_of(&result.song.pcm);

    rfa_reader *reader;
    size_t got;
    memset(samples.data, 1, samples.size);
    CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, &options, &reader));
    CHECK_OK(rfa_reader_read(reader, type, samples.data, FRAMES, &got));
    CHECK(got == FRAMES && same_bytes(&samples, &result.song.pcm));
    rfa_reader_close(reader);
    decoded_free(&result);
    return samples;
}

static void check_samples(const bytes *stream, int32_t as_int32, float as_float)
{
    bytes shorts = convert(stream, RFA_SAMPLES_INT16);
    bytes ints = convert(stream, RFA_SAMPLES_INT32);
    bytes floats = convert(stream, RFA_SAMPLES_FLOAT);
    for (size_t i = 0; i < FRAMES; i++) {
        float value = ((float *)floats.data)[i];
        CHECK_EQUAL(((int16_t *)shorts.data)[i], floor(as_int32 / 65536.0));
        CHECK_EQUAL(((int32_t *)ints.data)[i], as_int32);
        CHECK(value == as_float || (isnan(value) && isnan(as_float)));
    }
    free(shorts.data);
    free(ints.data);
    free(floats.data);
}

/* Doubles are exact, where floats and integers may round or clip. */
static void check_doubles(const bytes *stream, const conversion *row)
{
    double expected = row->encoding == RFA_ENCODING_FLOAT ? row->as_float : row->as_int32 / 0x1p31;
    if (row->size == sizeof expected) {
        memcpy(&expected, &row->stored, sizeof expected);
    }
    bytes doubles = convert(stream, RFA_SAMPLES_DOUBLE);
    for (size_t i = 0; i < FRAMES; i++) {
        double value = ((double *)doubles.data)[i];
        CHECK(value == expected || (isnan(value) && isnan(expected)));
    }
    free(doubles.data);
}

static void test_conversion(const conversion *row, uint32_t big_endian)
{
    song subject = {.info = format_of(row->encoding, row->size, 1)};
    subject.info.big_endian = big_endian;
    for (size_t i = 0; i < (size_t)FRAMES * row->size; i++) {
        size_t byte = big_endian ? row->size - 1 - i % row->size : i % row->size;
        append(&subject.pcm, &(uint8_t){(uint8_t)(row->stored >> 8 * byte)}, 1);
    }
    bytes stream = encode_in_packets(&subject, FRAMES);
    check_samples(&stream, row->as_int32, row->as_float);
    check_doubles(&stream, row);

    /* A-law has no zero. */
    int quietest = row->encoding == RFA_ENCODING_ALAW ? 8 : 0;
    stream.data[find_chunk(&stream, RFA_CHUNK_PACKET, 0).offset] ^= 1;
    check_samples(&stream, INT16(quietest));
    free(stream.data);
    song_free(&subject);
}

int main(void)
{
    for (size_t i = 0; i < COUNT(conversions); i++) {
        test_conversion(&conversions[i], 0);
        test_conversion(&conversions[i], 1);
    }
    return 0;
}
