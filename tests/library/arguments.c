/* Bad arguments, calls out of order, limits on what is written, and structs of other sizes. */
#include "library/support.h"

#include "container/metadata.h"

#define CHECK_ARGUMENT(call) CHECK_EQUAL(call, RFA_ERROR_ARGUMENT)

static rfa_status open_status(const rfa_info *info, const rfa_options *options)
{
    rfa_encoder *encoder;
    rfa_status status = rfa_encoder_open(info, options, &encoder);
    CHECK((status == RFA_OK) == (encoder != NULL));
    rfa_encoder_close(encoder);
    return status;
}

static void test_formats(void)
{
    rfa_info bad[] = {format_of(RFA_ENCODING_SIGNED, 0, 2),
                      format_of(RFA_ENCODING_SIGNED, 8, 2),
                      format_of(RFA_ENCODING_FLOAT, 2, 2),
                      format_of(RFA_ENCODING_ULAW, 2, 2),
                      format_of((rfa_encoding)5, 1, 2),
                      format_of(RFA_ENCODING_SIGNED, 2, 0),
                      cd_format(),
                      cd_format(),
                      cd_format(),
                      cd_format()};
    bad[6].sample_rate = 0;
    bad[7].bits_per_sample = 17;
    bad[8].big_endian = 2;
    bad[9].struct_size = 0;
    for (size_t i = 0; i < COUNT(bad); i++) {
        CHECK_ARGUMENT(open_status(&bad[i], NULL));
    }
    rfa_info wide = format_of(RFA_ENCODING_SIGNED, 2, RFA_MAX_CHANNELS + 1);
    CHECK_EQUAL(open_status(&wide, NULL), RFA_ERROR_LIMIT);
    wide.channels = RFA_MAX_CHANNELS;
    CHECK_EQUAL(open_status(&wide, &(rfa_options){.struct_size = sizeof(rfa_options),
                                                  .packet_frames = 2049}),
                RFA_ERROR_LIMIT);
}

static void test_options(void)
{
    rfa_info info = cd_format();
    rfa_options bad[] = {{.struct_size = 0},
                         {.struct_size = sizeof *bad, .level = (rfa_level)4},
                         {.struct_size = sizeof *bad, .level = RFA_LEVEL_MAX, .compatible = 1},
                         {.struct_size = sizeof *bad, .samples = (rfa_sample_type)5}};
    for (size_t i = 0; i < COUNT(bad); i++) {
        rfa_decoder *decoder;
        CHECK_ARGUMENT(open_status(&info, &bad[i]));
        CHECK_ARGUMENT(rfa_decoder_open(&bad[i], &decoder));
    }
}

static void test_other_struct_sizes(void)
{
    rfa_info info = cd_format();
    rfa_options older = {.struct_size = offsetof(rfa_options, level), .level = (rfa_level)99};
    CHECK_OK(open_status(&info, &older));

    /* Release 1.0's struct ended in padding, which a program need not have cleared. */
    size_t members = offsetof(rfa_options, salvage) + sizeof older.salvage;
    older = (rfa_options){.level = RFA_LEVEL_MAX};
    older.struct_size = (members + sizeof(size_t) - 1) / sizeof(size_t) * sizeof(size_t);
    memset((uint8_t *)&older + members, 0xFF, sizeof older - members);
    CHECK_OK(open_status(&info, &older));

    struct {
        rfa_options options;
        size_t feature;
    } newer = {{.struct_size = sizeof newer}, 0};
    CHECK_OK(open_status(&info, &newer.options));
    newer.feature = 1;
    CHECK_EQUAL(open_status(&info, &newer.options), RFA_ERROR_UNSUPPORTED);

    bytes stream = encode_in_packets(&(song){.info = info}, 10);
    rfa_reader *reader;
    CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, NULL, &reader));
    rfa_info shorter = {.struct_size = offsetof(rfa_info, channels), .channels = 77};
    CHECK_OK(rfa_reader_info(reader, &shorter));
    CHECK(shorter.sample_rate == 44100 && shorter.channels == 77);
    CHECK_EQUAL(shorter.struct_size, offsetof(rfa_info, channels));
    struct {
        rfa_info info;
        size_t feature;
    } longer = {{.struct_size = sizeof longer}, 1};
    CHECK_OK(rfa_reader_info(reader, &longer.info));
    CHECK(longer.info.packet_frames == 10 && longer.feature == 0);
    rfa_reader_close(reader);
    free(stream.data);
}

/* A refused call changes nothing, so the stream can still be completed. */
static void test_call_order(void)
{
    static const uint8_t pcm[12];
    uint8_t data[1000];
    rfa_output output = {data, sizeof data, 0};
    rfa_info info = cd_format();
    rfa_encoder *encoder;
    int done;
    info.frames = 2;
    CHECK_OK(rfa_encoder_open(&info, NULL, &encoder));
    CHECK_ARGUMENT(rfa_encoder_write(encoder, &(rfa_input){pcm, 9, 0}, &output));
    CHECK_ARGUMENT(rfa_encoder_write(encoder, &(rfa_input){pcm, 4, 5}, &output));
    CHECK_ARGUMENT(rfa_encoder_write(encoder, &(rfa_input){NULL, 4, 0}, &output));
    CHECK_ARGUMENT(rfa_encoder_add_extra(encoder, RFA_EXTRA_TAIL, pcm, 1));
    CHECK_ARGUMENT(rfa_encoder_add_extra(encoder, (rfa_extra_kind)6, pcm, 1));
    CHECK_OK(rfa_encoder_write(encoder, &(rfa_input){pcm, 4, 0}, &output));
    CHECK_ARGUMENT(rfa_encoder_add_extra(encoder, RFA_EXTRA_HEAD, pcm, 1));
    CHECK_ARGUMENT(rfa_encoder_finish(encoder, &output, &done));
    CHECK_OK(rfa_encoder_write(encoder, &(rfa_input){pcm, 4, 0}, &output));
    CHECK_OK(rfa_encoder_finish(encoder, &output, &done));
    CHECK(done);
    CHECK_ARGUMENT(rfa_encoder_add_extra(encoder, RFA_EXTRA_TAIL, pcm, 1));
    rfa_encoder_close(encoder);
    CHECK_OK(decode_status(&(bytes){data, output.position, 0}));

    info.frames = RFA_UNKNOWN_FRAMES;
    CHECK_OK(rfa_encoder_open(&info, NULL, &encoder));
    CHECK_OK(rfa_encoder_write(encoder, &(rfa_input){pcm, 3, 0}, &output));
    CHECK_ARGUMENT(rfa_encoder_finish(encoder, &output, &done));
    CHECK_OK(rfa_encoder_write(encoder, &(rfa_input){pcm, 1, 0}, &output));
    CHECK_OK(rfa_encoder_add_extra(encoder, RFA_EXTRA_FLAC, pcm, 1));
    CHECK_ARGUMENT(rfa_encoder_write(encoder, &(rfa_input){pcm, 4, 0}, &output));
    rfa_encoder_close(encoder);

    void *stream;
    size_t size;
    CHECK_ARGUMENT(rfa_encode(&info, pcm, 5, NULL, &stream, &size));
}

static void test_metadata(void)
{
    static const rfa_tag bad[] = {
        {"", "v"},         {"A=B", "v"},          {"K", NULL},   {"K", "Caf\xE9"},
        {"K", "\xC0\x80"}, {"K", "\xED\xA0\x80"}, {"\x80", "v"}, {"K", "\xF4\x90\x80\x80"}};
    rfa_info info = cd_format();
    rfa_encoder *encoder;
    CHECK_OK(rfa_encoder_open(&info, NULL, &encoder));
    for (size_t i = 0; i < COUNT(bad); i++) {
        CHECK_ARGUMENT(rfa_encoder_add_tags(encoder, &bad[i], 1));
    }
    CHECK_OK(rfa_encoder_add_tags(encoder, &(rfa_tag){"K", "\xE2\x82\xAC\xF4\x8F\xBF\xBF"}, 1));

    char *text = memset(check_alloc(RFA_MAX_TAG_BYTES / 2 + 1), 'a', RFA_MAX_TAG_BYTES / 2);
    CHECK_OK(rfa_encoder_add_tags(encoder, &(rfa_tag){"K", text}, 1));
    CHECK_EQUAL(rfa_encoder_add_tags(encoder, &(rfa_tag){"K", text}, 1), RFA_ERROR_LIMIT);

    rfa_picture picture = {.struct_size = sizeof picture, .data = text, .size = SIZE_MAX};
    CHECK_EQUAL(rfa_encoder_add_picture(encoder, &picture), RFA_ERROR_LIMIT);
    picture.size = 1;
    for (size_t i = 0; i < RFA_MAX_PICTURES; i++) {
        CHECK_OK(rfa_encoder_add_picture(encoder, &picture));
    }
    CHECK_EQUAL(rfa_encoder_add_picture(encoder, &picture), RFA_ERROR_LIMIT);
    rfa_encoder_close(encoder);
    free(text);
}

static void refuse_metadata(rfa_encoder *encoder, const bytes *large)
{
    rfa_picture picture = {.struct_size = sizeof picture, .data = large->data, .size = large->size};
    CHECK_ARGUMENT(rfa_encoder_add_tags(encoder, &(rfa_tag){"A=", "b"}, 1));
    CHECK_ARGUMENT(rfa_encoder_add_picture(encoder, NULL));
    CHECK_EQUAL(rfa_encoder_add_picture(encoder, &picture), RFA_ERROR_MEMORY_LIMIT);
    for (rfa_extra_kind kind = RFA_EXTRA_TAIL; kind <= RFA_EXTRA_FLAC; kind++) {
        CHECK_EQUAL(rfa_encoder_add_extra(encoder, kind, large->data, large->size),
                    RFA_ERROR_MEMORY_LIMIT);
    }
}

/* Two halves each of an extra, the audio and another extra. */
static bytes encode_amid_refusals(const bytes *refused)
{
    static const uint8_t part[12] = {1, 2, 3};
    rfa_options options = {
        .struct_size = sizeof options, .packet_frames = 4, .memory_limit = 3 << 20};
    rfa_info info = cd_format();
    rfa_output output = {check_alloc(1000), 1000, 0};
    rfa_encoder *encoder;
    int done;
    CHECK_OK(rfa_encoder_open(&info, &options, &encoder));
    for (int i = 0; i < 6; i++) {
        CHECK_OK(i / 2 == 1
                     ? rfa_encoder_write(encoder, &(rfa_input){part, sizeof part, 0}, &output)
                     : rfa_encoder_add_extra(encoder, RFA_EXTRA_FLAC, part, sizeof part));
        if (refused) {
            refuse_metadata(encoder, refused);
        }
    }
    CHECK(rfa_encoder_finish(encoder, &output, &done) == RFA_OK && done);
    rfa_encoder_close(encoder);
    return (bytes){output.data, output.position, output.size};
}

static void test_refusals_leave_no_trace(void)
{
    bytes large = {check_alloc(3 << 20), 3 << 20, 0};
    bytes plain = encode_amid_refusals(NULL), tried = encode_amid_refusals(&large);
    CHECK(same_bytes(&plain, &tried));
    free(large.data);
    free(plain.data);
    free(tried.data);
}

static void test_refusals_by_a_reader(void)
{
    song subject = small_song(10, 1);
    bytes stream = encode_in_packets(&subject, 10), copy = {0};
    insert_chunk(&stream, find_chunk(&stream, RFA_CHUNK_END, 0), RFA_CHUNK_PICTURE, "short", 5);
    reseal(&stream);
    rfa_reader *reader;
    rfa_picture picture = RFA_INIT(rfa_picture);
    CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, NULL, &reader));
    CHECK_OK(rfa_reader_picture(reader, 0, &picture));
    CHECK_EQUAL(rfa_reader_picture(reader, 1, &picture), RFA_ERROR_DAMAGED);
    CHECK(strcmp(picture.mime_type, "image/png") == 0);
    CHECK(memcmp(picture.data, subject.picture.data, subject.picture.size) == 0);

    const rfa_picture *pictures[] = {&picture, NULL};
    CHECK_ARGUMENT(rfa_retag(reader, NULL, 0, pictures, 2, &(rfa_sink){write_to_bytes, &copy}));
    CHECK_EQUAL(copy.size, 0);
    rfa_reader_close(reader);
    free(stream.data);
    song_free(&subject);
}

static void test_messages(void)
{
    for (rfa_status a = RFA_OK; a <= RFA_ERROR_CPU; a++) {
        for (rfa_status b = a + 1; b <= RFA_ERROR_CPU + 1; b++) {
            CHECK(strcmp(rfa_status_message(a), rfa_status_message(b)) != 0);
        }
    }
}

int main(void)
{
    test_formats();
    test_options();
    test_other_struct_sizes();
    test_call_order();
    test_metadata();
    test_refusals_leave_no_trace();
    test_refusals_by_a_reader();
    test_messages();
    return 0;
}
