/* Runs, apart from the predictor: flags, threads, memory, seeking and damage. */
#include "library/support.h"
#include "library/toy_coder.h"
#include "stream/threads.h"

enum {
    CHANNELS = 64,
    RUN_PACKETS = 4,
    FLAGS = RFA_PAYLOAD_KEPT | RFA_PAYLOAD_REFERS,
    AT_PAYLOAD = RFA_CHUNK_HEADER_SIZE + RFA_PACKET_AT_PAYLOAD
};

/* A letter a packet: independent, refers, or joint and refers. The last packet is short. */
static const char plan[] = "irjr"
                           "irir"
                           "iiii"
                           "ijr";
#define PACKETS (sizeof plan - 1)

static song subject;
static uint32_t packet_frames;
static size_t packet_size;

static uint8_t value_of(size_t packet)
{
    int flags = plan[packet] == 'i' ? 0 : plan[packet] == 'r' ? TOY_REFERS : TOY_REFERS | TOY_JOINT;
    return (uint8_t)(4 * (packet + 1) + (size_t)flags);
}

static void make_subject(void)
{
    subject.info = format_of(RFA_ENCODING_SIGNED, 1, CHANNELS);
    packet_frames = subject.info.packet_frames = RFA_PACKET_MAX_SAMPLES / CHANNELS / 2;
    CHECK_EQUAL(rfa_run_frames(&subject.info), RUN_PACKETS * packet_frames);
    packet_size = (size_t)packet_frames * CHANNELS;
    size_t size = (PACKETS - 1) * packet_size + CHANNELS;
    subject.pcm = (bytes){check_alloc(size), size, size};
    for (size_t i = 0; i < PACKETS; i++) {
        memset(subject.pcm.data + i * packet_size, value_of(i),
               rfa_at_most(packet_size, size - i * packet_size));
    }
}

static bytes encode(const song *what, rfa_level level, uint32_t threads, size_t input_step)
{
    rfa_options options = {.struct_size = sizeof options,
                           .level = level,
                           .packet_frames = packet_frames,
                           .threads = threads,
                           .verify = 1};
    bytes stream;
    CHECK_OK(try_encode(what, &options, input_step, 100, &stream));
    return stream;
}

static uint8_t *payload_of(const bytes *stream, size_t packet)
{
    return stream->data + find_chunk(stream, RFA_CHUNK_PACKET, packet).offset + AT_PAYLOAD;
}

static void test_encoding(const bytes *stream)
{
    for (size_t i = 0; i < PACKETS; i++) {
        int is_last = i % RUN_PACKETS == RUN_PACKETS - 1 || i == PACKETS - 1;
        CHECK_EQUAL(*payload_of(stream, i) & FLAGS,
                    (is_last ? 0 : RFA_PAYLOAD_KEPT) | (plan[i] == 'i' ? 0 : RFA_PAYLOAD_REFERS));
    }
    bytes threaded = encode(&subject, RFA_LEVEL_MAX, 3, 300001);
    CHECK(same_bytes(&threaded, stream));
    free(threaded.data);

    /* A whole last packet is known to be the last only from a declared length. */
    song two = {.info = subject.info, .pcm = {subject.pcm.data, 2 * packet_size, 0}};
    for (int is_declared = 0; is_declared < 2; is_declared++) {
        two.info.frames = is_declared ? 2 * (uint64_t)packet_frames : RFA_UNKNOWN_FRAMES;
        bytes made = encode(&two, RFA_LEVEL_MAX, 2, ALL);
        CHECK_EQUAL(*payload_of(&made, 1) & RFA_PAYLOAD_KEPT, is_declared ? 0 : RFA_PAYLOAD_KEPT);
        free(made.data);
    }
}

/* ---- Decoding. A string has an x for each packet that must be lost ---- */

static void check_samples(const uint8_t *samples, size_t size, uint64_t frame, const char *lost)
{
    size_t packet = (size_t)(frame / packet_frames);
    uint8_t expected = lost[packet] == 'x' ? 0 : value_of(packet);
    CHECK(size == 0 || (samples[0] == expected && samples[size - 1] == expected));
}

/* Pushes the stream in small pieces, as from a pipe. Each stretch that is lost is one event. */
static rfa_status check_push(const bytes *stream, const rfa_options *options, const char *lost)
{
    rfa_decoder *decoder;
    rfa_input input = {stream->data, 0, 0};
    rfa_event event = RFA_INIT(rfa_event);
    rfa_status status = rfa_decoder_open(options, &decoder);
    char reported[] = "...............";
    while (status == RFA_OK && event.type != RFA_EVENT_END) {
        input.size += rfa_at_most(150, stream->size - input.size);
        uint64_t frame = event.frame;
        status = rfa_decoder_push(decoder, &input, input.size == stream->size, NULL, &event);
        size_t packet = (size_t)(frame / packet_frames);
        if (status == RFA_OK && event.type == RFA_EVENT_DAMAGE) {
            CHECK(frame % packet_frames == 0 && (packet == 0 || reported[packet - 1] == '.'));
            memset(reported + packet, 'x', (size_t)(event.lost_frames - 1) / packet_frames + 1);
        }
        check_samples(event.data, event.size, frame, lost);
    }
    rfa_decoder_close(decoder);
    if (status == RFA_OK) {
        CHECK(strcmp(reported, lost) == 0 && event.frame * CHANNELS == subject.pcm.size);
    } else if (status == RFA_ERROR_DAMAGED) {
        CHECK_EQUAL(event.frame, strcspn(lost, "x") * packet_frames);
    }
    return status;
}

/* Returns how many packets the read decoded. */
static int check_read(rfa_reader *reader, size_t packet, const char *lost, int salvages)
{
    static uint8_t samples[CHANNELS];
    size_t got;
    toy_packets_decoded = 0;
    rfa_status status = rfa_reader_read(reader, RFA_SAMPLES_STORED, samples, 1, &got);
    CHECK_EQUAL(status, lost[packet] == 'x' && !salvages ? RFA_ERROR_DAMAGED : RFA_OK);
    check_samples(samples, got * CHANNELS, (uint64_t)packet * packet_frames, lost);
    return toy_packets_decoded;
}

static void check_losses(const bytes *stream, const char *lost)
{
    int is_damaged = strchr(lost, 'x') != NULL;
    for (uint32_t i = 0; i < 4; i++) {
        rfa_options options = {.struct_size = sizeof options, .salvage = i % 2, .threads = i};
        CHECK_EQUAL(check_push(stream, &options, lost),
                    is_damaged && !options.salvage ? RFA_ERROR_DAMAGED : RFA_OK);
    }
    /* Forwards without salvage, and backwards with it. */
    for (int salvages = 0; salvages < 2; salvages++) {
        rfa_options options = {.struct_size = sizeof options, .salvage = (uint32_t)salvages};
        rfa_reader *reader;
        CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, &options, &reader));
        for (size_t i = 0; i < PACKETS; i++) {
            size_t packet = salvages ? PACKETS - 1 - i : i;
            CHECK_OK(rfa_reader_seek(reader, (uint64_t)packet * packet_frames));
            CHECK(check_read(reader, packet, lost, salvages) <= 1);
        }
        CHECK_EQUAL(rfa_reader_damage(reader), is_damaged ? RFA_ERROR_DAMAGED : RFA_OK);
        rfa_reader_close(reader);
    }
}

static void test_damage(const bytes *sound)
{
    static const struct {
        size_t packet, at;
        uint8_t flipped;
        int is_resealed;
        const char *lost;
    } cases[] = {
        {0, 0, 0, 0, "..............."},
        {0, 1, 0x10, 0, "xxxx..........."},             /* a body's CRC fails */
        {5, 1, 0x10, 1, ".....x.x......."},             /* the samples' CRC fails */
        {9, 1, 0x10, 1, ".........x....."},             /* nothing refers to it */
        {6, 0, RFA_PAYLOAD_KEPT, 1, ".......x......."}, /* sound, but not kept */
        {12, 0, RFA_PAYLOAD_KEPT, 1, ".............xx"},
        {3, 0, RFA_PAYLOAD_KEPT, 1, "..............."}, /* kept to no purpose */
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        bytes stream = copy_of(sound);
        payload_of(&stream, cases[i].packet)[cases[i].at] ^= cases[i].flipped;
        if (cases[i].is_resealed) {
            reseal(&stream);
        }
        check_losses(&stream, cases[i].lost);
        free(stream.data);
    }
}

/* With one frame put in front, a stream has a packet across the edge of its first run. */
static void test_crossing(void)
{
    song part = {.info = subject.info, .pcm = {subject.pcm.data, 5 * packet_size, 0}};
    song one = {.info = subject.info, .pcm = {subject.pcm.data, CHANNELS, 0}};
    bytes stream = encode(&part, RFA_LEVEL_BEST, 1, ALL),
          lone = encode(&one, RFA_LEVEL_BEST, 1, ALL);
    located first = find_chunk(&lone, RFA_CHUNK_PACKET, 0), *chunks;
    insert_chunk(&stream, find_chunk(&stream, RFA_CHUNK_PACKET, 0), RFA_CHUNK_PACKET,
                 lone.data + first.offset + RFA_CHUNK_HEADER_SIZE, first.chunk.size);
    for (size_t i = list_chunks(&stream, &chunks) - 1; i > 0; i--) {
        chunks[i].chunk.place.frame++;
        rfa_chunk_write(stream.data + chunks[i].offset, &chunks[i].chunk);
    }
    *payload_of(&stream, 0) |= RFA_PAYLOAD_KEPT;
    for (unsigned flags = 0; flags <= RFA_PAYLOAD_REFERS; flags += RFA_PAYLOAD_KEPT) {
        *payload_of(&stream, RUN_PACKETS) = (uint8_t)(RFA_PAYLOAD_GROUPS | flags);
        reseal(&stream);
        rfa_reader *reader;
        bytes pcm;
        decoded result = decode(&stream, NULL, ALL, ALL);
        CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, NULL, &reader));
        CHECK_EQUAL(result.status, flags ? RFA_ERROR_DAMAGED : RFA_OK);
        CHECK_EQUAL(result.frame, 1 + (flags ? RUN_PACKETS - 1 : 5) * packet_frames);
        CHECK(read_from(reader, 0, &pcm) == result.status && same_bytes(&pcm, &result.song.pcm));
        rfa_reader_close(reader);
        decoded_free(&result);
        free(pcm.data);
    }
    free(chunks);
    free(stream.data);
    free(lone.data);
}

static void test_catching_up(const bytes *stream)
{
    static const struct {
        size_t packet;
        int in_seek, in_read;
    } seeks[] = {
        {2, 2, 1},  {3, 0, 1},  {1, 0, 0}, /* what it has is used again */
        {6, 2, 1},  {7, 0, 1},             /* 6 needs no history, but reading on will */
        {10, 0, 1}, {11, 0, 1},            /* nothing in this run refers */
        {5, 0, 0},  {14, 2, 1}, {1, 1, 1}, {3, 1, 1},
    };
    counting_source source = {stream, stream->size, 0, 0, -1};
    rfa_reader *reader;
    CHECK_OK(open_counting(&source, NULL, &reader));
    for (size_t i = 0; i < COUNT(seeks); i++) {
        toy_packets_decoded = 0;
        CHECK_OK(rfa_reader_seek(reader, (uint64_t)seeks[i].packet * packet_frames));
        CHECK_EQUAL(toy_packets_decoded, seeks[i].in_seek);
        CHECK_EQUAL(check_read(reader, seeks[i].packet, plan, 0), seeks[i].in_read);
    }
    /* A seek that fails stays where it was. */
    source.calls_left = 0;
    CHECK_EQUAL(rfa_reader_seek(reader, 7 * (uint64_t)packet_frames), RFA_ERROR_IO);
    check_read(reader, 3, plan, 0);
    rfa_reader_close(reader);
}

/* While one thread is held up in a run, the other decodes the whole of the next. */
static void test_threads_span_runs(const bytes *stream)
{
    rfa_options options = {.struct_size = sizeof options, .threads = 2};
    toy_held_value = RFA_MAX_THREADS > 1 ? value_of(5) : 0;
    toy_awaited_value = value_of(11);
    CHECK_OK(check_push(stream, &options, "..............."));
    toy_held_value = 0;
}

/* A reader that had no room for the joint coder still decodes packets that need none. */
static void test_joint_coder_refused(const bytes *stream)
{
    rfa_options options = {.struct_size = sizeof options,
                           .memory_limit =
                               (RUN_PACKETS + 1) * packet_size + TOY_JOINT_CODER_SIZE / 2};
    rfa_reader *reader;
    CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, &options, &reader));
    CHECK_EQUAL(rfa_reader_seek(reader, 3 * (uint64_t)packet_frames), RFA_ERROR_MEMORY_LIMIT);
    CHECK_OK(rfa_reader_seek(reader, 7 * (uint64_t)packet_frames));
    check_read(reader, 7, plan, 0);
    rfa_reader_close(reader);
}

static void check_limit(const bytes *stream, size_t limit, rfa_status expected)
{
    rfa_options options = {.struct_size = sizeof options, .threads = 8, .memory_limit = limit};
    rfa_reader *reader;
    bytes pcm;
    CHECK_EQUAL(check_push(stream, &options, "..............."), expected);
    CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, &options, &reader));
    CHECK_EQUAL(read_from(reader, 0, &pcm), expected);
    CHECK(expected != RFA_OK || same_bytes(&pcm, &subject.pcm));
    rfa_reader_close(reader);
    free(pcm.data);
}

/* Only a stream with runs pays for them, and threads give way to them. */
static void test_memory(const bytes *stream)
{
    bytes plain = encode(&subject, RFA_LEVEL_BEST, 1, ALL);
    size_t least = 2 * packet_size + TOY_JOINT_CODER_SIZE / 2;
    check_limit(&plain, least, RFA_OK);
    check_limit(stream, least, RFA_ERROR_MEMORY_LIMIT);
    check_limit(stream, least + RUN_PACKETS * packet_size + TOY_JOINT_CODER_SIZE, RFA_OK);
    check_limit(stream, 14 * packet_size * RUN_PACKETS, RFA_OK);
    free(plain.data);
}

int main(void)
{
    make_subject();
    bytes stream = encode(&subject, RFA_LEVEL_MAX, 1, ALL);
    test_encoding(&stream);
    test_damage(&stream);
    test_crossing();
    test_catching_up(&stream);
    test_threads_span_runs(&stream);
    test_joint_coder_refused(&stream);
    test_memory(&stream);
    free(stream.data);
    song_free(&subject);
    return 0;
}
