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
    test_messages();
    return 0;
}
