/* rfa_seeds TARGET FOLDER writes the first inputs for a fuzz target. It is linked
 * without the CRC, like the targets that read its streams. */
#include "fuzz/rfa_fuzz.h"
#include "library/support.h"

enum {
    SOURCE_SIZE = 997,
    SEED_COUNT = LAYOUT_COUNT * SHAPE_COUNT
};

/* Seed n pairs each layout with each shape, and varies the rest along the way. */
static bytes stream_seed(unsigned n, size_t frames, uint32_t packet_frames)
{
    bytes source = noise(SOURCE_SIZE, n), stream;
    song subject = small_song(0, n);
    free(subject.pcm.data);
    subject.info = layout_info(n / SHAPE_COUNT, 1 + (n + 1) % 3);
    subject.info.big_endian = n % 4 == 3;
    subject.info.frames = n % 2 ? frames : RFA_UNKNOWN_FRAMES;
    subject.pcm.size = frames * rfa_frame_size(&subject.info);
    subject.pcm.data = shaped_signal(&subject.info, frames, n % SHAPE_COUNT, source.data,
                                     n % 7 == 6 ? 1 + n % 4 : source.size);
    rfa_options options = {.struct_size = sizeof options,
                           .level = n % SHAPE_COUNT == SHAPE_LOOP ? RFA_LEVEL_MAX
                                                                  : (rfa_level)(n / 2 % 4),
                           .packet_frames = packet_frames};
    CHECK_OK(try_encode(&subject, &options, ALL, ALL, &stream));
    song_free(&subject);
    free(source.data);
    return stream;
}

/* Some have packets long enough for a transform, and some enough packets for an index. Some
 * have foreign tags. */
static bytes container_seed(unsigned n)
{
    bytes seed = n == 0       ? stream_seed(n, 200, 1)
                 : n % 3 == 0 ? stream_seed(n, 40, 2)
                              : stream_seed(n, 700, 512);
    if (n % 5 == 4) {
        static const char id3v2[] = "ID3\4\0\0\0\0\0\0";
        static const char ape[] =
            "\1\0\0\0\0\0\0\0Key\0vAPETAGEX\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
        splice(&seed, 0, 0, id3v2, sizeof id3v2 - 1);
        append(&seed, ape, sizeof ape);
    }
    append(&seed, (uint8_t[CONTROL_SIZE]){(uint8_t)(n / 3), 0, 99, 99}, CONTROL_SIZE);
    return seed;
}

static bytes payload_seed(unsigned n)
{
    uint32_t frames = n % SHAPE_COUNT == SHAPE_LOOP ? 8000 : n % 8 == 1 ? 4096 : 600 + n;
    bytes stream = stream_seed(n, frames, frames), seed = {0};
    located packet = find_chunk(&stream, RFA_CHUNK_PACKET, 0);
    append(&seed, stream.data + packet.offset + RFA_CHUNK_HEADER_SIZE, packet.chunk.size);
    free(stream.data);
    return seed;
}

static bytes round_trip_seed(unsigned n)
{
    bytes seed = noise(SOURCE_SIZE, n);
    seed.data[AT_LAYOUT] = (uint8_t)(n / SHAPE_COUNT);
    seed.data[AT_SHAPE] = (uint8_t)(n % SHAPE_COUNT);
    seed.data[AT_REPEATS] %= 16;
    return seed;
}

static bytes tracks_seed(unsigned n)
{
    static const char sheet[] =
        "REM DATE 1999\r\nPERFORMER \"A\"\nFILE \"a\" WAVE\nTRACK 01 AUDIO\n"
        "TITLE \"B\"\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 00 100\n"
        "INDEX 01 00:01:00\nTRACK 03 MODE1/2352\n";
    bytes seed = n % 3 > 0 ? flac_blocks(44100 + 20 * n) : (bytes){0};
    size_t size = n % 3 < 2 ? sizeof sheet : 1;
    splice(&seed, 0, 0, sheet + sizeof sheet - size, size);
    return seed;
}

int main(int argc, char **argv)
{
    CHECK(argc == 3);
    for (unsigned n = 0; n < SEED_COUNT; n++) {
        bytes seed = strcmp(argv[1], "round_trip") == 0 ? round_trip_seed(n)
                     : strcmp(argv[1], "payload") == 0  ? payload_seed(n)
                     : strcmp(argv[1], "tracks") == 0   ? tracks_seed(n)
                                                        : container_seed(n);
        char path[4096];
        CHECK(snprintf(path, sizeof path, "%s/seed%02u", argv[2], n) < (int)sizeof path);
        FILE *file = fopen(path, "wb");
        CHECK(file && fwrite(seed.data, 1, seed.size, file) == seed.size && fclose(file) == 0);
        free(seed.data);
    }
    return 0;
}
