/* The handles with the real predictor, on a loop that makes packets refer to their run. */
#include "library/support.h"

enum {
    FRAME_SIZE = 4,
    PACKET_FRAMES = 4096,
    LOOP_FRAMES = 9001,
    PACKETS = 22,
    AT_PAYLOAD = RFA_CHUNK_HEADER_SIZE + RFA_PACKET_AT_PAYLOAD
};

static bytes encode(const song *subject, rfa_level level, uint32_t threads)
{
    rfa_options options = {.struct_size = sizeof options,
                           .level = level,
                           .packet_frames = PACKET_FRAMES,
                           .threads = threads,
                           .verify = threads > 1};
    bytes stream;
    CHECK_OK(try_encode(subject, &options, 10007, ALL, &stream));
    return stream;
}

static int refers(const bytes *stream, size_t packet)
{
    return stream->data[find_chunk(stream, RFA_CHUNK_PACKET, packet).offset + AT_PAYLOAD] &
           RFA_PAYLOAD_REFERS;
}

static void check_salvage(const bytes *stream, const bytes *expected, uint64_t lost_frames)
{
    rfa_options options = {.struct_size = sizeof options, .salvage = 1, .threads = 3};
    decoded result = decode(stream, &options, 1000, ALL);
    CHECK(result.status == RFA_OK && same_bytes(&result.song.pcm, expected));
    CHECK_EQUAL(result.lost_frames, lost_frames);
    decoded_free(&result);

    rfa_reader *reader;
    CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, &options, &reader));
    for (size_t i = 0; i < 8; i++) {
        uint8_t samples[PACKET_FRAMES * FRAME_SIZE];
        size_t frame = (i * 13 + 8) % (PACKETS - 1) * PACKET_FRAMES + i, got;
        CHECK_OK(rfa_reader_seek(reader, frame));
        CHECK_OK(rfa_reader_read(reader, RFA_SAMPLES_STORED, samples, PACKET_FRAMES, &got));
        CHECK(got == PACKET_FRAMES &&
              memcmp(samples, expected->data + frame * FRAME_SIZE, sizeof samples) == 0);
    }
    rfa_reader_close(reader);
}

/* Damage takes its packet, and those later in its run that refer. */
static void test_damage(bytes *stream, song *subject, size_t hit)
{
    size_t run_packets = rfa_run_frames(&subject->info) / PACKET_FRAMES, lost = 0;
    size_t packet_size = (size_t)PACKET_FRAMES * FRAME_SIZE;
    for (size_t i = hit; i < run_packets; i++) {
        if (i == hit || refers(stream, i)) {
            memset(subject->pcm.data + i * packet_size, 0, packet_size);
            lost++;
        }
    }
    CHECK(lost > 1 && run_packets < PACKETS && refers(stream, PACKETS - 1));
    stream->data[find_chunk(stream, RFA_CHUNK_PACKET, hit).offset + AT_PAYLOAD + 1] ^= 1;
    check_salvage(stream, &subject->pcm, lost * PACKET_FRAMES);
}

int main(void)
{
    song subject = {.info = cd_format()};
    subject.info.packet_frames = PACKET_FRAMES;
    bytes loop = tone(&subject.info, LOOP_FRAMES, 1);
    size_t size = (size_t)PACKETS * PACKET_FRAMES * FRAME_SIZE;
    while (subject.pcm.size < size) {
        append(&subject.pcm, loop.data, rfa_at_most(loop.size, size - subject.pcm.size));
    }
    bytes best = encode(&subject, RFA_LEVEL_BEST, 1), max = encode(&subject, RFA_LEVEL_MAX, 1);
    bytes threaded = encode(&subject, RFA_LEVEL_MAX, 3);
    CHECK(max.size < best.size && same_bytes(&threaded, &max));
    check_salvage(&max, &subject.pcm, 0);
    test_damage(&max, &subject, 9);
    free(loop.data);
    free(best.data);
    free(max.data);
    free(threaded.data);
    song_free(&subject);
    return 0;
}
