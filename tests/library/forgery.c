/* Streams whose checksums hold but whose fields lie, or come from a newer release. */
#include "library/support.h"

#include "container/metadata.h"

enum {
    IN_STREAM_HEADER = 0,
    BODY = RFA_CHUNK_HEADER_SIZE
};

static const rfa_options salvage = {.struct_size = sizeof salvage, .salvage = 1};

typedef struct forged_field {
    rfa_status expected;
    uint8_t type; /* it is in the first chunk of this type */
    uint8_t offset, size;
    uint64_t value;
} forged_field;

static const forged_field fields[] = {
    {RFA_ERROR_NOT_RFA, IN_STREAM_HEADER, 0, 1, 'R'},
    {RFA_ERROR_VERSION, IN_STREAM_HEADER, 4, 1, 2},
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 4, 1, 0},
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 5, 4, 0},  /* rate */
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 13, 3, 0}, /* packet frames */
    {RFA_ERROR_LIMIT, IN_STREAM_HEADER, 13, 3, 0x40001},
    {RFA_ERROR_LIMIT, IN_STREAM_HEADER, 13, 5, 0x9040000}, /* 2^18 frames of 9 channels */
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 16, 2, 0},       /* channels */
    {RFA_ERROR_LIMIT, IN_STREAM_HEADER, 16, 2, 1025},
    {RFA_ERROR_UNSUPPORTED, IN_STREAM_HEADER, 18, 1, 5}, /* encoding */
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 19, 1, 5},     /* bytes per sample */
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 20, 1, 17},    /* bits per sample */
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 21, 8, 99},    /* declared frames */
    {RFA_ERROR_DAMAGED, IN_STREAM_HEADER, 21, 8, RFA_MAX_FRAMES},
    {RFA_ERROR_LIMIT, IN_STREAM_HEADER, 21, 8, RFA_MAX_FRAMES + 1},
    {RFA_ERROR_UNSUPPORTED, RFA_CHUNK_PACKET, 3, 1, 'Q'},
    {RFA_ERROR_LIMIT, RFA_CHUNK_PACKET, 4, 4, 1000000},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PACKET, 4, 4, 23},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PACKET, 8, 8, 1},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PACKET, BODY, 4, 48000},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PACKET, BODY + RFA_PACKET_AT_FRAMES, 4, 0},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PACKET, BODY + RFA_PACKET_AT_FRAMES, 4, 41},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PACKET, BODY + RFA_PACKET_AT_PCM_CRC, 4, 0},
    {RFA_ERROR_UNSUPPORTED, RFA_CHUNK_PACKET, BODY + RFA_PACKET_AT_PAYLOAD, 1, 0xFF},
    {RFA_ERROR_UNSUPPORTED, RFA_CHUNK_TAGS, 3, 1, 'T'},
    {RFA_ERROR_LIMIT, RFA_CHUNK_TAGS, 4, 4, RFA_MAX_TAG_BYTES + 1},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_TAGS, BODY, 1, '='},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_TAGS, BODY, 1, 0xC0},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_TAGS, BODY + 5, 1, 'x'},
    {RFA_ERROR_LIMIT, RFA_CHUNK_PICTURE, 4, 4, UINT32_MAX},
    {RFA_ERROR_TRUNCATED, RFA_CHUNK_PICTURE, 4, 4, RFA_CHUNK_MAX_BODY},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PICTURE, 4, 4, 19},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_PICTURE, BODY + 20, 1, 0xFF},
    {RFA_ERROR_LIMIT, RFA_CHUNK_EXTRA, 4, 4, RFA_EXTRA_MAX_BODY + 1},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_EXTRA, BODY + 1, 2, 0xFFFF},
    {RFA_ERROR_DAMAGED, RFA_CHUNK_EXTRA, BODY + 1, 2, 0},
    {RFA_OK, RFA_CHUNK_EXTRA, BODY, 1, 200},
    {RFA_ERROR_LIMIT, RFA_CHUNK_END, 4, 4, RFA_INDEX_MAX_SIZE + 1},
};

/* The first error that a reader gives for any part of a stream. */
static rfa_status reader_status(const bytes *stream, const rfa_options *options)
{
    rfa_reader *reader;
    rfa_status status = rfa_reader_open_memory(stream->data, stream->size, options, &reader);
    if (status == RFA_OK) {
        bytes pcm;
        const rfa_tag *tags;
        size_t count;
        uint8_t head[64];
        rfa_picture picture = RFA_INIT(rfa_picture);
        const rfa_status each[] = {
            read_from(reader, 0, &pcm), rfa_reader_tags(reader, &tags, &count),
            rfa_reader_picture(reader, 0, &picture),
            rfa_reader_extra(reader, RFA_EXTRA_HEAD, 0, head, sizeof head, &count)};
        for (size_t i = 0; i < COUNT(each) && status == RFA_OK; i++) {
            status = each[i];
        }
        free(pcm.data);
    }
    rfa_reader_close(reader);
    return status;
}

static rfa_status salvage_status(const bytes *stream)
{
    decoded result = decode(stream, &salvage, ALL, ALL);
    decoded_free(&result);
    return result.status;
}

static void test_fields(const bytes *sound)
{
    for (size_t i = 0; i < COUNT(fields); i++) {
        const forged_field *field = &fields[i];
        bytes stream = copy_of(sound);
        size_t base = field->type ? find_chunk(sound, field->type, 0).offset : 0;
        rfa_put_field(stream.data + base + field->offset, field->size, field->value);
        reseal(&stream);
        CHECK_EQUAL(decode_status(&stream), field->expected);
        CHECK_EQUAL(reader_status(&stream, NULL) == RFA_OK, field->expected == RFA_OK);
        if (field->expected == RFA_ERROR_VERSION || field->expected == RFA_ERROR_UNSUPPORTED) {
            CHECK_EQUAL(reader_status(&stream, NULL), field->expected);
            CHECK_EQUAL(reader_status(&stream, &salvage), field->expected);
            CHECK_EQUAL(salvage_status(&stream), field->expected);
            CHECK(strstr(rfa_status_message(field->expected), "newer") != NULL);
        } else if (field->type) {
            CHECK_OK(salvage_status(&stream));
        }
        free(stream.data);
    }
}

static void test_other_data(void)
{
    bytes other = noise(10000, 1);
    CHECK_EQUAL(decode_status(&other), RFA_ERROR_NOT_RFA);
    CHECK_EQUAL(salvage_status(&other), RFA_ERROR_NOT_RFA);
    CHECK_EQUAL(reader_status(&other, NULL), RFA_ERROR_NOT_RFA);
    CHECK_EQUAL(reader_status(&other, &salvage), RFA_ERROR_NOT_RFA);
    other.size = 0;
    CHECK_EQUAL(decode_status(&other), RFA_ERROR_NOT_RFA);
    CHECK_EQUAL(reader_status(&other, NULL), RFA_ERROR_NOT_RFA);
    free(other.data);
}

/* Puts copies of a chunk before a packet, or before the end, and checks the outcome. */
static void check_inserted(const bytes *sound, located before, uint8_t type, const bytes *body,
                           size_t copies, rfa_status expected)
{
    bytes stream = copy_of(sound);
    for (size_t i = 0; i < copies; i++) {
        insert_chunk(&stream, before, type, body->data, body->size);
    }
    reseal(&stream);
    CHECK_EQUAL(decode_status(&stream), expected);
    CHECK_EQUAL(reader_status(&stream, NULL), expected);
    free(stream.data);
}

static void test_inserted_chunks(const bytes *sound)
{
    located second = find_chunk(sound, RFA_CHUNK_PACKET, 1);
    located end = find_chunk(sound, RFA_CHUNK_END, 0);
    bytes zeros = {check_alloc(22), 22, 22}, tags = {0};
    check_inserted(sound, second, 'z', &zeros, 2, RFA_OK);
    check_inserted(sound, second, 'Z', &zeros, 1, RFA_ERROR_UNSUPPORTED);
    check_inserted(sound, end, 'Z', &zeros, 1, RFA_ERROR_UNSUPPORTED);
    check_inserted(sound, second, RFA_CHUNK_PICTURE, &zeros, 1, RFA_ERROR_DAMAGED);

    /* The sound stream has one picture and two tags. */
    check_inserted(sound, end, RFA_CHUNK_PICTURE, &zeros, RFA_MAX_PICTURES - 1, RFA_OK);
    check_inserted(sound, end, RFA_CHUNK_PICTURE, &zeros, RFA_MAX_PICTURES, RFA_ERROR_LIMIT);
    for (size_t i = 0; i < RFA_MAX_TAGS / 2 - 1; i++) {
        append(&tags, "K\0", 3);
    }
    check_inserted(sound, end, RFA_CHUNK_TAGS, &tags, 2, RFA_OK);
    append(&tags, "K\0", 3);
    check_inserted(sound, end, RFA_CHUNK_TAGS, &tags, 2, RFA_ERROR_LIMIT);
    free(zeros.data);
    free(tags.data);
}

/* Whatever the index says, a seek gives the right samples. */
static void test_lying_index(void)
{
    song subject = small_song(400, 2);
    bytes sound = encode_in_packets(&subject, 10);
    located end = find_chunk(&sound, RFA_CHUNK_END, 0);
    const uint64_t lies[] = {0, 160, find_chunk(&sound, RFA_CHUNK_PACKET, 39).offset, UINT64_MAX};
    CHECK(end.chunk.size > 0);
    for (size_t i = 0; i < end.chunk.size / 8 * COUNT(lies); i++) {
        bytes stream = copy_of(&sound), pcm;
        rfa_put_field(stream.data + end.offset + BODY + i / COUNT(lies) * 8, 8,
                      lies[i % COUNT(lies)]);
        reseal(&stream);
        rfa_reader *reader;
        CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, NULL, &reader));
        for (size_t frame = 395; frame < 400; frame -= 80) {
            CHECK_OK(read_from(reader, frame, &pcm));
            CHECK(pcm.size == (400 - frame) * 4);
            CHECK(memcmp(pcm.data, subject.pcm.data + frame * 4, pcm.size) == 0);
            free(pcm.data);
        }
        rfa_reader_close(reader);
        free(stream.data);
    }
    free(sound.data);
    song_free(&subject);
}

/* A false length or position draws no flood of silence, and no large allocation. */
static void test_false_lengths(const bytes *sound)
{
    size_t end = find_chunk(sound, RFA_CHUNK_END, 0).offset;
    bytes stream = copy_of(sound);
    rfa_put_field(stream.data + 21, 8, RFA_MAX_FRAMES);
    rfa_put_field(stream.data + end + 8, 8, RFA_MAX_FRAMES);
    reseal(&stream);
    void *pcm;
    size_t size;
    CHECK_EQUAL(rfa_decode(stream.data, stream.size, NULL, NULL, &pcm, &size), RFA_ERROR_DAMAGED);
    CHECK(pcm == NULL);
    CHECK_EQUAL(rfa_decode(stream.data, stream.size, &salvage, NULL, &pcm, &size),
                RFA_ERROR_DAMAGED);
    CHECK_EQUAL(size, 100 * 4);
    rfa_free(&salvage, pcm);

    rfa_options limited = {.struct_size = sizeof limited, .salvage = 1, .memory_limit = 8 << 20};
    rfa_put_field(stream.data + 21, 8, 1 << 25);
    reseal(&stream);
    CHECK_EQUAL(rfa_decode(stream.data, end, &limited, NULL, &pcm, &size), RFA_ERROR_MEMORY_LIMIT);
    free(stream.data);
}

/* Headers that each claim the next megabyte. Checking every claim would take
 * 100 GB of CRCs, and run into the test's timeout. */
static void test_overlapping_claims(const bytes *sound)
{
    bytes stream = {0};
    uint8_t header[RFA_CHUNK_HEADER_SIZE];
    rfa_chunk_write(header, &(rfa_chunk){.type = 'z', .size = 1 << 20, .place.frame = 1});
    append(&stream, sound->data, RFA_HEADER_SIZE);
    while (stream.size < (size_t)4 << 20) {
        append(&stream, header, sizeof header);
    }
    rfa_options options = salvage;
    options.cpu = RFA_CPU_PORTABLE;
    decoded result = decode(&stream, &options, 4096, 4096);
    CHECK(result.status == RFA_OK && result.lost_frames == 100);
    decoded_free(&result);
    free(stream.data);
}

int main(void)
{
    song subject = small_song(100, 1);
    bytes sound = encode_in_packets(&subject, 40);
    test_fields(&sound);
    test_other_data();
    test_inserted_chunks(&sound);
    test_lying_index();
    test_false_lengths(&sound);
    test_overlapping_claims(&sound);
    free(sound.data);
    song_free(&subject);
    return 0;
}
