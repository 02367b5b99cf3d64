/* The reader: metadata, seeking, what a seek costs, and changing tags. */
#include "library/support.h"

#include "container/metadata.h"
#include "container/writer.h"

enum {
    FRAME_SIZE = 4
};

static void check_read_at(rfa_reader *reader, const song *subject, size_t frame, size_t frames)
{
    uint8_t *samples = check_alloc(frames * FRAME_SIZE);
    size_t got;
    CHECK_OK(rfa_reader_seek(reader, frame));
    CHECK_OK(rfa_reader_read(reader, RFA_SAMPLES_STORED, samples, frames, &got));
    CHECK_EQUAL(got, rfa_at_most(frames, frames_in(reader) - frame));
    CHECK(memcmp(samples, subject->pcm.data + frame * FRAME_SIZE, got * FRAME_SIZE) == 0);
    free(samples);
}

static void check_extra(rfa_reader *reader, rfa_extra_kind kind, const bytes *expected,
                        size_t offset)
{
    size_t left = expected->size - rfa_at_most(offset, expected->size), got;
    uint8_t *data = check_alloc(left + 1);
    CHECK_OK(rfa_reader_extra(reader, kind, offset, data, left + 1, &got));
    CHECK_EQUAL(got, left);
    CHECK(left == 0 || memcmp(data, expected->data + offset, left) == 0);
    free(data);
}

static void test_metadata(size_t frames)
{
    song subject = small_song(frames, 1);
    bytes large = noise(3 * RFA_EXTRA_MAX_PIECE, 2);
    append(&subject.head, large.data, large.size);
    append(&subject.picture, large.data, large.size);
    bytes stream = encode_in_packets(&subject, 50);
    append(&stream, large.data, 5000);

    counting_source source = {&stream, stream.size, 0, 0, -1};
    rfa_reader *reader;
    const rfa_tag *tags;
    size_t count;
    CHECK_OK(open_counting(&source, NULL, &reader));
    CHECK_EQUAL(frames_in(reader), frames);
    CHECK_OK(rfa_reader_tags(reader, &tags, &count));
    CHECK(count == 2 && strcmp(tags[0].value, "Caf\xC3\xA9") == 0);
    CHECK(strcmp(tags[1].key, "ARTIST") == 0 && strcmp(tags[1].value, "") == 0);
    check_read_at(reader, &subject, 0, frames + 1);
    CHECK(source.bytes_read < large.size / 4); /* neither the picture nor the head */

    rfa_picture picture = RFA_INIT(rfa_picture);
    CHECK_EQUAL(rfa_reader_picture_count(reader), 1);
    CHECK_EQUAL(rfa_reader_picture(reader, 1, &picture), RFA_ERROR_RANGE);
    CHECK_OK(rfa_reader_picture(reader, 0, &picture));
    CHECK(picture.type == 3 && picture.width == 4 && picture.height == 5 && picture.depth == 24);
    CHECK(strcmp(picture.mime_type, "image/png") == 0 && strcmp(picture.description, "front") == 0);
    CHECK_EQUAL(picture.size, subject.picture.size);
    CHECK(memcmp(picture.data, subject.picture.data, picture.size) == 0);

    check_extra(reader, RFA_EXTRA_HEAD, &subject.head, RFA_EXTRA_MAX_PIECE + 5);
    check_extra(reader, RFA_EXTRA_HEAD, &subject.head, 0);
    check_extra(reader, RFA_EXTRA_TAIL, &subject.tail, 99);
    check_extra(reader, RFA_EXTRA_TAIL, &subject.tail, 1);
    check_extra(reader, RFA_EXTRA_FLAC, &(bytes){0}, 0);
    CHECK_OK(rfa_reader_damage(reader));
    rfa_reader_close(reader);
    free(large.data);
    free(stream.data);
    song_free(&subject);
}

static void test_seeking(void)
{
    song subject = small_song(5000, 3);
    bytes stream = encode_in_packets(&subject, 100);
    rfa_reader *reader;
    uint64_t seed = 4;
    CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, NULL, &reader));
    for (int i = 0; i < 300; i++) {
        size_t frame = next_random(&seed) % 5001;
        check_read_at(reader, &subject, i % 2 ? frame : frame / 100 * 100,
                      next_random(&seed) % 350);
    }
    check_read_at(reader, &subject, 5000, 10);
    CHECK_EQUAL(rfa_reader_seek(reader, 5001), RFA_ERROR_RANGE);
    rfa_reader_close(reader);
    free(stream.data);
    song_free(&subject);
}

/* Opening, and each seek with its first read, stay within `most` bytes. */
static void check_seek_cost(const song *subject, const bytes *stream, size_t size, size_t most)
{
    counting_source source = {stream, size, 0, 0, -1};
    rfa_reader *reader;
    uint64_t seed = 5;
    CHECK_OK(open_counting(&source, NULL, &reader));
    CHECK(source.bytes_read <= most + 2 * RFA_INDEX_MAX_SIZE);
    for (int i = 0; i < 100; i++) {
        source.bytes_read = 0;
        check_read_at(reader, subject, next_random(&seed) % frames_in(reader), 1);
        CHECK(source.bytes_read <= most);
    }
    rfa_reader_close(reader);
}

/* As written to a pipe, with enough packets for the index to be thinned three times. */
static void test_seek_cost(void)
{
    song subject = {.info = cd_format()};
    subject.pcm = tone(&subject.info, 40000, 6);
    bytes stream = encode_in_packets(&subject, 1);
    CHECK(stream.size > 2000000);
    CHECK_EQUAL(find_chunk(&stream, RFA_CHUNK_END, 0).chunk.size, 624 * RFA_INDEX_ENTRY_SIZE);
    check_seek_cost(&subject, &stream, stream.size, 2500);
    check_seek_cost(&subject, &stream, stream.size / 10 * 9, 50000);
    free(stream.data);

    stream = encode_in_packets(&subject, 2000);
    size_t packet = find_chunk(&stream, RFA_CHUNK_PACKET, 0).span;
    check_seek_cost(&subject, &stream, stream.size, packet * 3 / 2);
    check_seek_cost(&subject, &stream, stream.size / 10 * 9, packet * 3 / 2);
    free(stream.data);
    song_free(&subject);
}

/* A stream that holds another as its picture, and is cut just after that one's end. */
static void test_nested_stream(void)
{
    song inner = small_song(400, 7), outer = small_song(400, 8);
    free(outer.picture.data);
    outer.picture = encode_in_packets(&inner, 100);
    bytes stream = encode_in_packets(&outer, 100);
    rfa_reader *reader;
    size_t size = find_chunk(&stream, RFA_CHUNK_PACKET, 0).offset;
    CHECK_OK(rfa_reader_open_memory(stream.data, size, NULL, &reader));
    CHECK_EQUAL(frames_in(reader), 0);
    CHECK_EQUAL(rfa_reader_damage(reader), RFA_ERROR_TRUNCATED);
    rfa_reader_close(reader);
    free(stream.data);
    song_free(&inner);
    song_free(&outer);
}

/* A stream whose packets each have a filler of 64 MiB before them. Only the rest is stored. */
typedef struct sparse_source {
    bytes parts[100];
    uint64_t offsets[100];
    size_t count;
    uint64_t cursor;
} sparse_source;

static int sparse_read(void *user, void *buffer, size_t size, size_t *got)
{
    sparse_source *source = user;
    memset(buffer, 0, size);
    for (size_t i = 0; i < source->count; i++) {
        for (size_t k = 0; k < source->parts[i].size; k++) {
            uint64_t at = source->offsets[i] + k - source->cursor;
            if (at < size) {
                ((uint8_t *)buffer)[at] = source->parts[i].data[k];
            }
        }
    }
    source->cursor += size;
    *got = size;
    return 0;
}

static int sparse_seek(void *user, uint64_t offset)
{
    ((sparse_source *)user)->cursor = offset;
    return 0;
}

static void test_beyond_4_gib(void)
{
    static sparse_source source;
    static rfa_writer writer;
    song subject = {.info = cd_format()};
    subject.info.bits_per_sample = 16;
    subject.info.packet_frames = 2;
    subject.pcm = tone(&subject.info, 2 * 90, 11);
    bytes dense = encode_in_packets(&subject, 2);
    uint8_t header[RFA_HEADER_SIZE];
    rfa_writer_start(&writer, &subject.info, header);
    append(&source.parts[0], header, RFA_HEADER_SIZE);
    for (size_t i = 0; i < 90; i++) {
        located packet = find_chunk(&dense, RFA_CHUNK_PACKET, i);
        rfa_writer_seal(&writer, (rfa_chunk){.type = 'z', .size = RFA_CHUNK_MAX_BODY}, 0, header);
        append(&source.parts[i], header, RFA_CHUNK_HEADER_SIZE);
        source.offsets[i + 1] = writer.offset;
        rfa_writer_seal(&writer, packet.chunk, 2, header);
        append(&source.parts[i + 1], header, RFA_CHUNK_HEADER_SIZE);
        append(&source.parts[i + 1], dense.data + packet.offset + RFA_CHUNK_HEADER_SIZE,
               packet.chunk.size);
    }
    append(&source.parts[90], writer.end, rfa_writer_finish(&writer));
    source.count = 91;
    CHECK(writer.offset > UINT32_MAX);

    rfa_reader *reader;
    CHECK_OK(rfa_reader_open(&(rfa_source){sparse_read, sparse_seek, writer.offset, &source}, NULL,
                             &reader));
    check_read_at(reader, &subject, 171, 9);
    check_read_at(reader, &subject, 110, 40);
    CHECK_OK(rfa_reader_damage(reader));
    rfa_reader_close(reader);
    for (size_t i = 0; i < source.count; i++) {
        free(source.parts[i].data);
    }
    free(dense.data);
    song_free(&subject);
}

static rfa_status use_everything(rfa_reader *reader, bytes *pcm)
{
    const rfa_tag *tags;
    size_t count;
    uint8_t tail[8];
    rfa_picture picture = RFA_INIT(rfa_picture);
    rfa_status status = read_from(reader, 900, pcm);
    status = status != RFA_OK ? status : rfa_reader_tags(reader, &tags, &count);
    status = status != RFA_OK ? status : rfa_reader_picture(reader, 0, &picture);
    return status != RFA_OK ? status : rfa_reader_extra(reader, RFA_EXTRA_TAIL, 0, tail, 8, &count);
}

/* Each callback fails in turn. The reader says so, and works once the source does. */
static void test_failing_source(void)
{
    song subject = small_song(1000, 9);
    bytes stream = encode_in_packets(&subject, 50);
    for (int calls = 0, failed = 1; failed; calls++) {
        counting_source source = {&stream, stream.size, 0, 0, calls};
        rfa_reader *reader;
        bytes pcm = {0};
        rfa_status status = open_counting(&source, NULL, &reader);
        status = status != RFA_OK ? status : use_everything(reader, &pcm);
        failed = source.calls_left < 0;
        CHECK_EQUAL(status, failed ? RFA_ERROR_IO : RFA_OK);
        if (reader) {
            free(pcm.data);
            source.calls_left = -1;
            CHECK_OK(use_everything(reader, &pcm));
            check_read_at(reader, &subject, 890, 200);
        }
        free(pcm.data);
        rfa_reader_close(reader);
    }
    free(stream.data);
    song_free(&subject);
}

static int refuse_to_write(void *user, const void *data, size_t size)
{
    (void)user;
    (void)data;
    (void)size;
    return 1;
}

static rfa_status retag(const bytes *stream, const rfa_sink *sink)
{
    static const rfa_tag tags[] = {{"GENRE", "a"}, {"GENRE", "b"}};
    rfa_picture picture = {.struct_size = sizeof picture, .data = "new", .size = 3};
    const rfa_picture *pictures[] = {&picture, &picture};
    rfa_reader *reader;
    CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, NULL, &reader));
    rfa_status status = rfa_retag(reader, tags, 2, pictures, 2, sink);
    rfa_reader_close(reader);
    return status;
}

static void test_retag(void)
{
    song subject = small_song(1000, 10);
    subject.info.frames = RFA_UNKNOWN_FRAMES;
    bytes stream = encode_in_packets(&subject, 50), changed = {0};
    insert_chunk(&stream, find_chunk(&stream, RFA_CHUNK_END, 0), 'z', "future", 6);
    reseal(&stream);
    rfa_sink sink = {write_to_bytes, &changed};
    CHECK_OK(retag(&stream, &sink));
    CHECK_EQUAL(find_chunk(&changed, 'z', 0).chunk.size, 6);

    decoded result = decode(&changed, NULL, ALL, ALL);
    CHECK_OK(result.status);
    CHECK_EQUAL(result.song.info.frames, 1000);
    CHECK(strcmp((char *)result.tags.data, "GENRE=a\nGENRE=b\n") == 0);
    CHECK(result.song.picture.size == 6 && memcmp(result.song.picture.data, "newnew", 6) == 0);
    CHECK(same_bytes(&result.song.pcm, &subject.pcm));
    CHECK(same_bytes(&result.song.head, &subject.head));
    CHECK(same_bytes(&result.song.tail, &subject.tail));
    check_seek_cost(&subject, &changed, changed.size, 1000);

    CHECK_EQUAL(retag(&stream, &(rfa_sink){refuse_to_write, NULL}), RFA_ERROR_IO);
    stream.data[stream.size / 2] ^= 1;
    CHECK_EQUAL(retag(&stream, &sink), RFA_ERROR_DAMAGED);
    stream.size /= 3;
    CHECK_EQUAL(retag(&stream, &sink), RFA_ERROR_TRUNCATED);
    decoded_free(&result);
    free(changed.data);
    free(stream.data);
    song_free(&subject);
}

int main(void)
{
    test_metadata(0);
    test_metadata(1000);
    test_seeking();
    test_seek_cost();
    test_nested_stream();
    test_beyond_4_gib();
    test_failing_source();
    test_retag();
    return 0;
}
