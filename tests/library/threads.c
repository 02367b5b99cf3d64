/* Threads change neither the bytes, nor the order of events, nor where an error is found. */
#include "library/support.h"

enum {
    PACKET_FRAMES = 200
};

static const uint32_t thread_counts[] = {2, 3, 8, 1000};

static void test_encoding(const song *subject, const bytes *expected)
{
    for (size_t i = 0; i < 2 * COUNT(thread_counts); i++) {
        rfa_options options = {.struct_size = sizeof options,
                               .packet_frames = PACKET_FRAMES,
                               .threads = thread_counts[i / 2],
                               .verify = i % 3 == 0};
        bytes stream;
        CHECK_OK(try_encode(subject, &options, i % 2 ? 333 : ALL, i % 4 < 2 ? 77 : ALL, &stream));
        CHECK(same_bytes(&stream, expected));
        free(stream.data);
    }
}

/* Lent samples are the same as copied ones, silence included. */
static void test_lending(const bytes *stream, uint32_t salvage, uint32_t threads)
{
    rfa_options options = {.struct_size = sizeof options, .salvage = salvage, .threads = threads};
    decoded expected = decode(stream, &options, ALL, ALL);
    rfa_event event = RFA_INIT(rfa_event);
    rfa_input input = {stream->data, stream->size, 0};
    rfa_decoder *decoder;
    bytes pcm = {0};
    rfa_status status = rfa_decoder_open(&options, &decoder);
    while (status == RFA_OK && event.type != RFA_EVENT_END) {
        status = rfa_decoder_push(decoder, &input, 1, NULL, &event);
        if (status == RFA_OK && event.type == RFA_EVENT_SAMPLES) {
            append(&pcm, event.data, event.size);
        }
    }
    CHECK(status == expected.status && event.frame == expected.frame);
    CHECK(same_bytes(&pcm, &expected.song.pcm));
    rfa_decoder_close(decoder);
    decoded_free(&expected);
    free(pcm.data);
}

static void test_decoding(const bytes *stream, uint32_t salvage, rfa_status status)
{
    rfa_options options = {
        .struct_size = sizeof options, .salvage = salvage, .samples = RFA_SAMPLES_INT32};
    decoded expected = decode(stream, &options, ALL, ALL);
    CHECK_EQUAL(expected.status, status);
    test_lending(stream, salvage, 1);
    test_lending(stream, salvage, 3);
    for (size_t i = 0; i < 2 * COUNT(thread_counts); i++) {
        options.threads = thread_counts[i / 2];
        decoded result = decode(stream, &options, i % 2 ? 333 : ALL, i % 4 < 2 ? 77 : ALL);
        CHECK(result.status == expected.status && result.frame == expected.frame);
        CHECK(same_bytes(&result.song.pcm, &expected.song.pcm));
        CHECK(same_bytes(&result.events, &expected.events));
        CHECK_EQUAL(result.lost_frames, expected.lost_frames);
        decoded_free(&result);
    }
    decoded_free(&expected);
}

/* One fault that only a worker can find, then one that the caller's thread finds. */
static void test_damage(const bytes *sound)
{
    bytes stream = copy_of(sound);
    size_t packet = find_chunk(sound, RFA_CHUNK_PACKET, 20).offset;
    stream.data[packet + RFA_CHUNK_HEADER_SIZE + RFA_PACKET_AT_PCM_CRC] ^= 1;
    reseal(&stream);
    stream.data[find_chunk(sound, RFA_CHUNK_PACKET, 22).offset] ^= 1;
    test_decoding(&stream, 0, RFA_ERROR_DAMAGED);
    test_decoding(&stream, 1, RFA_OK);
    stream.size = packet + 5;
    test_decoding(&stream, 0, RFA_ERROR_TRUNCATED);
    test_decoding(&stream, 1, RFA_OK);
    free(stream.data);
}

static void test_closing_while_busy(const song *subject, const bytes *stream)
{
    rfa_options options = {
        .struct_size = sizeof options, .packet_frames = PACKET_FRAMES, .threads = 4};
    uint8_t room[1000];
    rfa_input pcm = {subject->pcm.data, subject->pcm.size, 0};
    rfa_encoder *encoder;
    CHECK_OK(rfa_encoder_open(&subject->info, &options, &encoder));
    CHECK_OK(rfa_encoder_write(encoder, &pcm, &(rfa_output){room, sizeof room, 0}));
    CHECK(pcm.position > 0 && pcm.position < pcm.size);
    rfa_encoder_close(encoder);

    rfa_input input = {stream->data, stream->size, 0};
    rfa_event event = RFA_INIT(rfa_event);
    rfa_decoder *decoder;
    CHECK_OK(rfa_decoder_open(&options, &decoder));
    while (event.type != RFA_EVENT_OUTPUT_FULL) {
        CHECK_OK(rfa_decoder_push(decoder, &input, 1, &(rfa_output){room, 10, 0}, &event));
    }
    /* It has read ahead of what it has given out. */
    CHECK(input.position > find_chunk(stream, RFA_CHUNK_PACKET, 2).offset);
    rfa_decoder_close(decoder);
}

int main(void)
{
    song subject = small_song(30 * PACKET_FRAMES + 1, 1);
    bytes stream = encode_in_packets(&subject, PACKET_FRAMES);
    test_encoding(&subject, &stream);
    test_decoding(&stream, 0, RFA_OK);
    test_damage(&stream);
    test_closing_while_busy(&subject, &stream);
    free(stream.data);
    song_free(&subject);
    return 0;
}
