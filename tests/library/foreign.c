/* Tags that other programs put around a stream, and other things that the handles skip. */
#include "library/support.h"

#include "container/metadata.h"

#define PART(text)                                                                                 \
    {                                                                                              \
        (text), sizeof(text) - 1                                                                   \
    }
#define APE_ITEM "\3\0\0\0\0\0\0\0Title\0New"
#define APE_EDGE(flags) "APETAGEX\xD0\7\0\0\x31\0\0\0\1\0\0\0\0\0\0" flags "\0\0\0\0\0\0\0\0"

typedef struct part {
    const char *data;
    size_t size;
} part;

/* By letter. An ID3v2 tag's padding and an ID3v1 tag's fields are zeros. */
static void append_parts(bytes *to, const char *letters)
{
    static const char zeros[5000];
    static const part parts[] = {
        ['3'] = PART("ID3\3\0\0\0\0\x27\x08"), /* 5000 bytes follow */
        ['4'] = PART("ID3\4\0\x10\0\0\0\1.3DI\4\0\x10\0\0\0\1"),
        ['1'] = PART("TAG"),
        ['A'] = PART(APE_EDGE("\xA0") APE_ITEM APE_EDGE("\x80")),
        ['i'] = PART(APE_ITEM),
        ['f'] = PART(APE_EDGE("\0")),
        ['h'] = PART(APE_EDGE("\xA0")),
        ['?'] = PART("?"),
    };
    for (; *letters; letters++) {
        append(to, parts[(size_t)*letters].data, parts[(size_t)*letters].size);
        append(to, zeros, *letters == '3' ? sizeof zeros : *letters == '1' ? 125 : 0);
    }
}

static bytes surround(const bytes *stream, const char *front, const char *behind)
{
    bytes file = {0};
    append_parts(&file, front);
    append(&file, stream->data, stream->size);
    append_parts(&file, behind);
    return file;
}

static void check_reader(rfa_reader *reader, const song *subject, uint32_t skipped)
{
    bytes pcm;
    CHECK_EQUAL(rfa_reader_skipped(reader), skipped);
    CHECK_OK(read_from(reader, 150, &pcm));
    CHECK(pcm.size == subject->pcm.size - 600 &&
          !memcmp(pcm.data, subject->pcm.data + 600, pcm.size));
    decoded result = pull(reader, 100);
    CHECK(result.status == RFA_OK && same_bytes(&result.song.pcm, &subject->pcm));
    CHECK(result.skipped == skipped && rfa_reader_damage(reader) == RFA_OK);
    decoded_free(&result);
    free(pcm.data);
}

static bytes without_tags(const bytes *file)
{
    rfa_reader *reader;
    bytes copy = {0};
    CHECK_OK(rfa_reader_open_memory(file->data, file->size, NULL, &reader));
    CHECK_OK(rfa_retag(reader, NULL, 0, NULL, 0, &(rfa_sink){write_to_bytes, &copy}));
    rfa_reader_close(reader);
    return copy;
}

static void check_file(const bytes *file, const song *subject, uint32_t skipped)
{
    for (uint32_t i = 0; i < 4; i++) {
        rfa_options options = {.struct_size = sizeof options, .salvage = i % 2};
        decoded result = decode(file, &options, i < 2 ? ALL : 1, ALL);
        CHECK(result.status == RFA_OK && same_bytes(&result.song.pcm, &subject->pcm));
        CHECK(result.cause == RFA_OK && result.skipped == skipped);
        decoded_free(&result);

        counting_source source = {file, file->size, 0, 0, -1};
        rfa_reader *reader;
        CHECK_OK(i < 2 ? rfa_reader_open_memory(file->data, file->size, &options, &reader)
                       : open_counting(&source, &options, &reader));
        check_reader(reader, subject, skipped);
        rfa_reader_close(reader);
    }
}

static void test_surroundings(const bytes *stream, const song *subject)
{
    static const struct {
        const char *front, *behind;
        uint32_t skipped;
    } cases[] = {
        {"", "", 0},
        {"3", "", RFA_SKIPPED_ID3V2_IN_FRONT},
        {"43", "1", RFA_SKIPPED_ID3V2_IN_FRONT | RFA_SKIPPED_ID3V1},
        {"", "A", RFA_SKIPPED_APE},
        {"", "iif", RFA_SKIPPED_APE},
        {"", "4A1", RFA_SKIPPED_ID3V2_BEHIND | RFA_SKIPPED_APE | RFA_SKIPPED_ID3V1},
        {"", "?", RFA_SKIPPED_BYTES},
        {"", "1?", RFA_SKIPPED_ID3V1 | RFA_SKIPPED_BYTES},
        {"", "?1", RFA_SKIPPED_BYTES},
        {"", "hi", RFA_SKIPPED_BYTES}, /* tags that are not whole */
        {"", "i", RFA_SKIPPED_BYTES},
    };
    bytes bare = without_tags(stream);
    for (size_t i = 0; i < COUNT(cases); i++) {
        bytes file = surround(stream, cases[i].front, cases[i].behind);
        bytes expected = surround(&bare, cases[i].front, cases[i].behind);
        bytes retagged = without_tags(&file);
        check_file(&file, subject, cases[i].skipped);
        CHECK(same_bytes(&retagged, &expected));
        free(file.data);
        free(expected.data);
        free(retagged.data);
    }
    free(bare.data);
}

static void test_second_stream(const bytes *stream, const song *subject)
{
    bytes file = copy_of(stream), expected = without_tags(stream);
    append(&file, stream->data, stream->size);
    append(&expected, stream->data, stream->size);
    bytes retagged = without_tags(&file);
    check_file(&file, subject, RFA_SKIPPED_BYTES);
    CHECK(same_bytes(&retagged, &expected));
    free(file.data);
    free(expected.data);
    free(retagged.data);
}

/* A tag with no stream behind it, as in an MP3 file, or cut anywhere. */
static void test_tag_alone(void)
{
    bytes file = {0};
    append_parts(&file, "4?");
    for (; file.size > 0; file.size--) {
        rfa_reader *reader;
        CHECK_EQUAL(decode_status(&file), RFA_ERROR_NOT_RFA);
        CHECK_EQUAL(rfa_reader_open_memory(file.data, file.size, NULL, &reader), RFA_ERROR_NOT_RFA);
    }
    free(file.data);
}

static void test_newer_chunks(const bytes *stream)
{
    static const uint8_t piece[] = {RFA_LAST_EXTRA + 1, 0, 0, 7};
    for (const char *type = "zx"; *type; type++) {
        bytes file = copy_of(stream);
        insert_chunk(&file, find_chunk(&file, RFA_CHUNK_END, 0), (uint8_t)*type, piece,
                     sizeof piece);
        reseal(&file);
        bytes retagged = without_tags(&file);
        decoded result = decode(&retagged, NULL, ALL, ALL);
        CHECK(result.status == RFA_OK && result.skipped == RFA_SKIPPED_CHUNK);
        decoded_free(&result);
        free(file.data);
        free(retagged.data);
    }
}

int main(void)
{
    song subject = small_song(200, 1);
    bytes stream = encode_in_packets(&subject, 10);
    test_surroundings(&stream, &subject);
    test_second_stream(&stream, &subject);
    test_tag_alone();
    test_newer_chunks(&stream);
    free(stream.data);
    song_free(&subject);
    return 0;
}
