/* Our Rice codewords against libFLAC. The vector writer packs each row into our two streams; their
 * bits are then joined, codeword by codeword, as the residual of a FLAC frame for libFLAC to
 * decode. */
#include "vec/portable.h"

#include "model/coder_kernel.h"
#include "support/check.h"

#include <FLAC/stream_decoder.h>

/* Each row is one Rice partition, with its own parameter. */
#define PARTITION_ORDER 6
#define ROWS (1 << PARTITION_ORDER)
#define VALUES (ROWS * LANES)

static int32_t values[VALUES];
static uint8_t flac[16384];
static size_t flac_bits, flac_read, decoded;

/* FLAC fills bytes from the highest bit. */
static void put(uint64_t value, int count)
{
    for (; count-- > 0; flac_bits++) {
        flac[flac_bits / 8] |= (uint8_t)((value >> count & 1) << (7 - flac_bits % 8));
    }
}

static void put_crc(size_t from, uint32_t polynomial, int width)
{
    uint32_t crc = 0;
    for (size_t bit = from; bit < flac_bits; bit++) {
        crc =
            crc << 1 ^ ((crc >> (width - 1) ^ flac[bit / 8] >> (7 - bit % 8)) & 1 ? polynomial : 0);
    }
    put(crc, width);
}

static int parameter_of(int row)
{
    return row % 20;
}

/* One 24-bit mono frame with no prediction, and no STREAMINFO before it. */
static void write_frame(bit_reader raw, bit_reader unary)
{
    put(0xFFF8, 16); /* sync */
    put(0x79, 8);    /* the size follows; 44100 Hz */
    put(0x0C, 8);    /* mono, 24 bits */
    put(0, 8);       /* frame 0 */
    put(VALUES - 1, 16);
    put_crc(0, 0x07, 8);
    put(0x10, 8); /* the fixed predictor of order 0 */
    put(1, 2);    /* five-bit parameters */
    put(PARTITION_ORDER, 4);
    for (int n = 0; n < VALUES; n++) {
        int parameter = parameter_of(n / LANES);
        put((uint64_t)parameter, n % LANES ? 0 : 5);
        for (uint64_t bit = 0; !bit && !bits_overrun(&unary);) {
            put(bit = bits_get(&unary, 1), 1);
        }
        put(bits_get(&raw, parameter), parameter);
    }
    CHECK(bits_finished(&raw) && bits_finished(&unary));
    put(0, -(int)flac_bits & 7);
    put_crc(0, 0x8005, 16);
}

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *decoder, FLAC__byte *to,
                                             size_t *size, void *user)
{
    (void)decoder, (void)user;
    *size = min_size(*size, flac_bits / 8 - flac_read);
    memcpy(to, flac + flac_read, *size);
    flac_read += *size;
    return *size ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                 : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder *decoder,
                                               const FLAC__Frame *frame,
                                               const FLAC__int32 *const *channels, void *user)
{
    (void)decoder, (void)user;
    CHECK_EQUAL(frame->header.blocksize, VALUES);
    CHECK(!memcmp(channels[0], values, sizeof values));
    decoded += VALUES;
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void on_error(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status,
                     void *user)
{
    (void)decoder, (void)user;
    check_failed(__FILE__, __LINE__, FLAC__StreamDecoderErrorStatusString[status]);
}

int main(void)
{
    static uint8_t buffers[2][8192 + BITS_SLACK];
    stream_writer streams = {.raw = bits_writer(buffers[0], 8192),
                             .symbols = bits_writer(buffers[1], 8192)};
    uint64_t seed = 1;
    for (int row = 0; row < ROWS; row++) {
        for (int lane = 0; lane < LANES; lane++) {
            values[row * LANES + lane] =
                unzigzag(next_random(&seed) % ((uint32_t)RICE_ESCAPE << parameter_of(row)));
        }
        const vec parameters = vec_set(parameter_of(row));
        write_rice(&streams, values + row * LANES, parameters,
                   rice_quotients(values + row * LANES, parameters));
    }
    write_frame(bits_reader(buffers[0], bits_align(&streams.raw)),
                bits_reader(buffers[1], bits_align(&streams.symbols)));

    FLAC__StreamDecoder *decoder = FLAC__stream_decoder_new();
    CHECK(decoder);
    CHECK_EQUAL(FLAC__stream_decoder_init_stream(decoder, on_read, NULL, NULL, NULL, NULL, on_frame,
                                                 NULL, on_error, NULL),
                FLAC__STREAM_DECODER_INIT_STATUS_OK);
    CHECK(FLAC__stream_decoder_process_until_end_of_stream(decoder));
    FLAC__stream_decoder_delete(decoder);
    CHECK_EQUAL(decoded, VALUES);
    return 0;
}
