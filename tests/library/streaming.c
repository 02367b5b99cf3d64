/* The encoder, the decoder and the one-call functions on sound streams. */
#include "library/support.h"

#include "container/metadata.h"

static void check_restored(const decoded *result, const song *subject)
{
    CHECK_OK(result->status);
    CHECK(same_bytes(&result->song.pcm, &subject->pcm));
    CHECK(same_bytes(&result->song.head, &subject->head));
    CHECK(same_bytes(&result->song.tail, &subject->tail));
    CHECK(same_bytes(&result->song.picture, &subject->picture));
    CHECK_EQUAL(result->frame, subject->pcm.size / rfa_frame_size(&subject->info));
}

static void test_any_chunking(void)
{
    static const size_t steps[] = {1, 7, 1024, ALL};
    song subject = small_song(1000, 1);
    rfa_options options = {.struct_size = sizeof options, .packet_frames = 256, .verify = 1};
    bytes expected = encode_in_packets(&subject, 256);
    for (size_t i = 0; i < COUNT(steps) * COUNT(steps); i++) {
        size_t input_step = steps[i / COUNT(steps)], output_step = steps[i % COUNT(steps)];
        bytes stream;
        CHECK_OK(try_encode(&subject, &options, input_step, output_step, &stream));
        CHECK(same_bytes(&stream, &expected));

        append(&stream, "TAG and other bytes that are no part of the stream", 50);
        decoded result = decode(&stream, NULL, input_step, output_step);
        check_restored(&result, &subject);
        CHECK(strcmp((char *)result.events.data, "IXTPXTE") == 0);
        CHECK(strcmp((char *)result.tags.data, "TITLE=Caf\xC3\xA9\nARTIST=\n") == 0);
        CHECK_EQUAL(result.taken, expected.size);
        decoded_free(&result);
        free(stream.data);
    }
    free(expected.data);
    song_free(&subject);
}

static void check_one_call(rfa_info info, size_t frames, const rfa_options *options)
{
    bytes pcm = tone(&info, frames, 4), restored = {0};
    void *stream, *samples;
    size_t size;
    rfa_info got = RFA_INIT(rfa_info);
    CHECK_OK(rfa_encode(&info, pcm.data, pcm.size, options, &stream, &size));
    CHECK_OK(rfa_decode(stream, size, NULL, &got, &samples, &restored.size));
    restored.data = samples;
    CHECK(samples != NULL && same_bytes(&restored, &pcm));
    CHECK(got.frames == frames && got.sample_rate == info.sample_rate);
    CHECK(got.channels == info.channels && got.channel_mask == info.channel_mask);
    CHECK(got.encoding == info.encoding && got.big_endian == info.big_endian);
    CHECK_EQUAL(got.bytes_per_sample, info.bytes_per_sample);
    CHECK_EQUAL(got.bits_per_sample,
                info.bits_per_sample ? info.bits_per_sample : 8 * info.bytes_per_sample);
    rfa_free(options, stream);
    rfa_free(NULL, samples);
    free(pcm.data);
}

static void test_formats(void)
{
    static const uint8_t layouts[][2] = {{RFA_ENCODING_SIGNED, 1},   {RFA_ENCODING_SIGNED, 2},
                                         {RFA_ENCODING_SIGNED, 3},   {RFA_ENCODING_SIGNED, 4},
                                         {RFA_ENCODING_UNSIGNED, 1}, {RFA_ENCODING_UNSIGNED, 3},
                                         {RFA_ENCODING_FLOAT, 4},    {RFA_ENCODING_FLOAT, 8},
                                         {RFA_ENCODING_ALAW, 1},     {RFA_ENCODING_ULAW, 1}};
    for (uint32_t i = 0; i < 2 * COUNT(layouts); i++) {
        rfa_options options = {
            .struct_size = sizeof options, .packet_frames = 300, .level = (rfa_level)(i % 3)};
        rfa_info info = format_of(layouts[i / 2][0], layouts[i / 2][1], 1 + i % 5);
        info.big_endian = i % 2;
        check_one_call(info, 700, &options);
    }
    rfa_info wide = format_of(RFA_ENCODING_SIGNED, 3, RFA_MAX_CHANNELS);
    wide.sample_rate = wide.channel_mask = UINT32_MAX;
    wide.bits_per_sample = 20;
    check_one_call(wide, 3, NULL);
    check_one_call(cd_format(), 0, NULL);
    check_one_call(cd_format(), 1, NULL);
    check_one_call(cd_format(), 140000, NULL);
    /* Packets of one frame make the stream outgrow its samples. */
    check_one_call(cd_format(), 500,
                   &(rfa_options){.struct_size = sizeof(rfa_options), .packet_frames = 1});
}

/* Extras are stored in pieces, so their size is not bounded by memory. */
static void test_large_extras(void)
{
    song subject = {.info = cd_format(), .tail = noise(2 * RFA_EXTRA_MAX_PIECE + 1, 5)};
    size_t head_size = (size_t)6 << 20;
    subject.head = (bytes){check_alloc(head_size), head_size, head_size};
    rfa_options options = {
        .struct_size = sizeof options, .packet_frames = 16, .memory_limit = head_size / 3 * 2};
    bytes stream;
    CHECK_OK(try_encode(&subject, &options, 100000, ALL, &stream));
    CHECK(stream.size < subject.tail.size + head_size / 100);
    decoded result = decode(&stream, &options, 5000, ALL);
    check_restored(&result, &subject);
    decoded_free(&result);
    free(stream.data);
    song_free(&subject);
}

/* The container's share of a one-packet file with a 44-byte head, and of each further packet. */
static void test_overhead(void)
{
    song subject = {.info = cd_format(), .head = noise(44, 6)};
    subject.pcm = tone(&subject.info, 2, 7);
    bytes stream = encode_in_packets(&subject, 1);
    size_t packets = 0;
    for (size_t i = 0; i < 2; i++) {
        packets += find_chunk(&stream, RFA_CHUNK_PACKET, i).chunk.size - RFA_PACKET_AT_PAYLOAD;
    }
    CHECK_EQUAL(stream.size - packets, 200 + 56);
    free(stream.data);
    song_free(&subject);
}

/* A packet leaves the encoder with its last sample, and the decoder with its last byte. */
static void test_latency(void)
{
    rfa_info info = cd_format();
    rfa_options options = {.struct_size = sizeof options, .packet_frames = 64};
    bytes pcm = tone(&info, 64, 8);
    uint8_t stream[2048], restored[256];
    rfa_output coded = {stream, sizeof stream, 0}, samples = {restored, sizeof restored, 0};
    rfa_encoder *encoder;
    CHECK_OK(rfa_encoder_open(&info, &options, &encoder));
    CHECK_OK(rfa_encoder_write(encoder, &(rfa_input){pcm.data, pcm.size, 0}, &coded));
    rfa_encoder_close(encoder);

    rfa_decoder *decoder;
    rfa_input input = {stream, coded.position, 0};
    rfa_event event = RFA_INIT(rfa_event);
    CHECK_OK(rfa_decoder_open(NULL, &decoder));
    CHECK_OK(rfa_decoder_push(decoder, &input, 0, &samples, &event));
    CHECK(event.type == RFA_EVENT_INFO && event.info->frames == RFA_UNKNOWN_FRAMES);
    CHECK_EQUAL(event.info->packet_frames, 64);
    CHECK_OK(rfa_decoder_push(decoder, &input, 0, &samples, &event));
    CHECK(event.type == RFA_EVENT_NEED_INPUT && event.frame == 64);
    CHECK(memcmp(restored, pcm.data, pcm.size) == 0);
    rfa_decoder_close(decoder);
    free(pcm.data);
}

static void test_cpu_paths(void)
{
    song subject = small_song(3000, 9);
    bytes expected = encode_in_packets(&subject, 1024);
    for (rfa_cpu cpu = RFA_CPU_PORTABLE, path; rfa_cpu_name(cpu); cpu++) {
        rfa_options options = {.struct_size = sizeof options, .packet_frames = 1024, .cpu = cpu};
        rfa_status available = rfa_cpu_resolve(cpu, &path);
        bytes stream;
        CHECK_EQUAL(try_encode(&subject, &options, ALL, ALL, &stream), available);
        CHECK(available != RFA_OK || same_bytes(&stream, &expected));
        decoded result = decode(&expected, &options, ALL, ALL);
        CHECK_EQUAL(result.status, available);
        decoded_free(&result);
        free(stream.data);
    }
    free(expected.data);
    song_free(&subject);
}

int main(void)
{
    test_any_chunking();
    test_formats();
    test_large_extras();
    test_overhead();
    test_latency();
    test_cpu_paths();
    return 0;
}
