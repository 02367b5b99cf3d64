/* Tracks from cue sheets in text and in FLAC's block. */
#include "library/support.h"

#define SECOND ((size_t)44100)
#define TICK (SECOND / 75)
#define TRACK_1 "TRACK 01 AUDIO\nINDEX 01 00:00:00\n"

static const char ripped[] = "\xEF\xBB\xBFREM GENRE \"Art Rock\"\r\n"
                             "REM DATE 1973\r\n"
                             "REM a remark\r\n"
                             "PERFORMER \"The Band\"\r\n"
                             "title  Caf\xC3\xA9 Days  \r\n"
                             "FILE \"another name.wav\" WAVE\r\n"
                             "  TRACK 01 AUDIO\r\n"
                             "    TITLE \"A 12\" \"Single\"\"\r\n"
                             "    FLAGS DCP\r\n"
                             "    INDEX 00 00:00:00\r\n"
                             "    INDEX 01 00:00:32\r\n"
                             "\r\n"
                             "\ttrack\t2\taudio\r"
                             "    Performer \"Guest\r"
                             "    PREGAP 00:02:00\r"
                             "    index 1 0:02:00\r"
                             "    INDEX 02 00:03:00\n"
                             "  TRACK 04 AUDIO\n"
                             "    TITLE \"\"\n"
                             "    REM REPLAYGAIN_TRACK_GAIN -1.5 dB\n"
                             "    INDEX 00 00:04:00\n"
                             "    INDEX 01 00:05:74\n"
                             "FILE \"data.bin\" BINARY\n"
                             "  TRACK 05 MODE1/2352\n"
                             "    TITLE \"Video\"\n"
                             "    INDEX 01 99:00:00\x1A";

static rfa_info ten_seconds(void)
{
    rfa_info info = cd_format();
    info.frames = 10 * SECOND;
    return info;
}

static int has_tag(const rfa_track *track, const char *key, const char *value)
{
    for (size_t i = 0; i < track->tag_count; i++) {
        if (strcmp(track->tags[i].key, key) == 0) {
            return strcmp(track->tags[i].value, value) == 0;
        }
    }
    return 0;
}

static void check_track(const rfa_track *track, uint32_t number, uint64_t start, uint64_t end,
                        uint64_t pregap, const char *title, const char *performer)
{
    CHECK_EQUAL(track->number, number);
    CHECK_EQUAL(track->start, start);
    CHECK_EQUAL(track->frames, end - start);
    CHECK_EQUAL(track->pregap, pregap);
    CHECK(strcmp(track->title, title) == 0 && strcmp(track->performer, performer) == 0);
}

static void check_ripped(const rfa_track *tracks, size_t count)
{
    const uint64_t third = 5 * SECOND + 74 * TICK;
    CHECK_EQUAL(count, 3);
    check_track(&tracks[0], 1, 0, 2 * SECOND, 32 * TICK, "A 12\" \"Single\"", "The Band");
    check_track(&tracks[1], 2, 2 * SECOND, third, 0, "", "Guest");
    check_track(&tracks[2], 4, third, 10 * SECOND, third - 4 * SECOND, "", "The Band");
    CHECK(has_tag(&tracks[1], "ALBUM", "Caf\xC3\xA9 Days") && has_tag(&tracks[1], "DATE", "1973"));
    CHECK(has_tag(&tracks[1], "ALBUMARTIST", "The Band") &&
          has_tag(&tracks[1], "GENRE", "Art Rock"));
    CHECK(tracks[1].tag_count == 5 && has_tag(&tracks[2], "REPLAYGAIN_TRACK_GAIN", "-1.5 dB"));
}

static void test_text(void)
{
    rfa_info info = ten_seconds();
    rfa_track *tracks;
    size_t count;
    CHECK_OK(rfa_tracks_parse(&info, ripped, NULL, 0, NULL, &tracks, &count, NULL));
    check_ripped(tracks, count);
    rfa_free(NULL, tracks);

    /* Times round down at other rates, a count of frames is exact, and minutes pass 99. */
    info.sample_rate = 32000;
    info.frames = RFA_UNKNOWN_FRAMES;
    CHECK_OK(rfa_tracks_parse(
        &info,
        TRACK_1 "TRACK 2\nINDEX 1 0:0:2\nTRACK 3\nINDEX 1 12345\nTRACK 100\nINDEX 1 120:00:00",
        NULL, 0, NULL, &tracks, &count, NULL));
    CHECK(count == 4 && tracks[1].start == 853 && tracks[2].start == 12345);
    CHECK(tracks[3].start == 7200 * (uint64_t)32000 && tracks[3].frames == RFA_UNKNOWN_FRAMES);
    rfa_free(NULL, tracks);

    CHECK_OK(rfa_tracks_parse(&info, NULL, NULL, 0, NULL, &tracks, &count, NULL));
    CHECK(tracks == NULL && count == 0);
}

static void test_faults(void)
{
    static const struct {
        const char *sheet;
        size_t line;
        const char *word;
    } cases[] = {
        {"", 1, "no audio track"},
        {"a log\r\nof a rip\r\n", 2, "no audio track"},
        {"INDEX 01 00:00:00\n", 1, "before the first"},
        {"TRACK one AUDIO\n", 1, "no number"},
        {"TRACK 1000 AUDIO\n", 1, "above 999"},
        {"TRACK 01 AUDIO\nINDEX 00 00:00:00\nTRACK 02 AUDIO\n", 1, "no INDEX 01"},
        {TRACK_1 "TRACK 02 AUDIO\nINDX 01 00:01:00\n", 3, "no INDEX 01"},
        {TRACK_1 TRACK_1, 3, "not above"},
        {TRACK_1 "INDEX 01 00:01:00", 3, "out of order"},
        {TRACK_1 "INDEX 02 00:60:00", 3, "MM:SS:FF"},
        {TRACK_1 "INDEX 02 00:00:75", 3, "MM:SS:FF"},
        {TRACK_1 "INDEX 02 00:01", 3, "MM:SS:FF"},
        {TRACK_1 "INDEX 02 -0:01:00", 3, "MM:SS:FF"},
        {TRACK_1 "INDEX 02 99999999999999:00:00", 3, "MM:SS:FF"},
        {TRACK_1 "TRACK 02 AUDIO\nINDEX 01 00:00:00", 4, "starts where"},
        {TRACK_1 "TRACK 02 AUDIO\nINDEX 00 00:02:00\nINDEX 01 00:01:00", 5, "earlier"},
        {TRACK_1 "TRACK 02 AUDIO\r\n\r\nINDEX 01 00:10:00", 5, "beyond the end"},
        {TRACK_1 "FILE \"b.wav\" WAVE\nTRACK 02 AUDIO\nINDEX 01 00:01:00", 3, "more than one file"},
        {TRACK_1 "TITLE Caf\xE9", 3, "UTF-8"},
    };
    rfa_info info = ten_seconds();
    for (size_t i = 0; i < COUNT(cases); i++) {
        rfa_track *tracks;
        size_t count;
        rfa_cue_fault fault;
        CHECK_EQUAL(rfa_tracks_parse(&info, cases[i].sheet, NULL, 0, NULL, &tracks, &count, &fault),
                    RFA_ERROR_RANGE);
        CHECK_EQUAL(fault.line, cases[i].line);
        CHECK(tracks == NULL && strstr(fault.reason, cases[i].word) != NULL);
    }
}

static void test_flac_block(void)
{
    static const struct {
        const char *sheet;
        uint64_t start, pregap;
        const char *title;
    } cases[] = {
        {NULL, SECOND + 7, 100, ""},
        {"no sheet", SECOND + 7, 100, ""},
        {TRACK_1 "TRACK 02 AUDIO\nTITLE Same\nINDEX 01 00:01:00", SECOND + 7, 100, "Same"},
        {TRACK_1 "TRACK 02 AUDIO\nTITLE Moved\nINDEX 01 00:03:00", 3 * SECOND, 0, "Moved"},
    };
    rfa_info info = ten_seconds();
    bytes blocks = flac_blocks(SECOND + 7);
    rfa_track *tracks;
    size_t count;
    for (size_t i = 0; i < COUNT(cases); i++) {
        CHECK_OK(rfa_tracks_parse(&info, cases[i].sheet, blocks.data, blocks.size, NULL, &tracks,
                                  &count, NULL));
        CHECK(count == 2 && tracks[0].frames == cases[i].start);
        check_track(&tracks[1], 2, cases[i].start, 10 * SECOND, cases[i].pregap, cases[i].title,
                    "");
        CHECK_EQUAL(has_tag(&tracks[1], "ISRC", "GBAAA7300002") &&
                        has_tag(&tracks[0], "BARCODE", "1234567890123"),
                    cases[i].pregap > 0);
        rfa_free(NULL, tracks);
    }
    for (size_t size = 0; size < blocks.size; size++) {
        CHECK_EQUAL(rfa_tracks_parse(&info, NULL, blocks.data, size, NULL, &tracks, &count, NULL),
                    size < 12 ? RFA_OK : RFA_ERROR_RANGE);
        CHECK(tracks == NULL);
    }
    free(blocks.data);
}

/* Ten seconds of silence in packets of one. */
static bytes album_stream(const char *sheet, const bytes *blocks)
{
    rfa_info info = ten_seconds();
    rfa_options options = {.struct_size = sizeof options, .packet_frames = SECOND};
    void *silence = check_alloc(40 * SECOND);
    rfa_output output = {check_alloc(8000), 8000, 0};
    rfa_encoder *encoder;
    int done;
    CHECK_OK(rfa_encoder_open(&info, &options, &encoder));
    CHECK_OK(rfa_encoder_add_tags(encoder, &(rfa_tag){"Cuesheet", sheet}, 1));
    CHECK_OK(rfa_encoder_add_extra(encoder, RFA_EXTRA_FLAC, blocks->data, blocks->size));
    CHECK_OK(rfa_encoder_write(encoder, &(rfa_input){silence, 40 * SECOND, 0}, &output));
    CHECK(rfa_encoder_finish(encoder, &output, &done) == RFA_OK && done);
    rfa_encoder_close(encoder);
    free(silence);
    return (bytes){output.data, output.position, output.size};
}

static void test_reader(void)
{
    bytes blocks = flac_blocks(SECOND + 7);
    bytes streams[] = {album_stream(ripped, &(bytes){0}), album_stream("", &blocks),
                       album_stream("\nTRACK 01 AUDIO", &(bytes){0})};
    size_t cut = find_chunk(&streams[0], RFA_CHUNK_PACKET, 3).offset;
    rfa_reader *readers[COUNT(streams) + 1]; /* the last is of the first stream, cut short */
    for (size_t i = 0; i < COUNT(streams) + 1; i++) {
        const bytes *stream = &streams[i % 3];
        CHECK_OK(
            rfa_reader_open_memory(stream->data, i < 3 ? stream->size : cut, NULL, &readers[i]));
    }
    const rfa_track *tracks;
    size_t count;
    rfa_cue_fault fault;
    CHECK_OK(rfa_reader_tracks(readers[0], &tracks, &count, NULL));
    check_ripped(tracks, count);
    CHECK_OK(rfa_reader_tracks(readers[1], &tracks, &count, NULL));
    CHECK(count == 2 && tracks[1].start == SECOND + 7);
    CHECK_EQUAL(rfa_reader_tracks(readers[2], &tracks, &count, &fault), RFA_ERROR_RANGE);
    CHECK(count == 0 && fault.line == 2);
    CHECK_OK(rfa_reader_tracks(readers[3], &tracks, &count, NULL));
    CHECK(count == 2 && tracks[1].frames == SECOND);
    for (size_t i = 0; i < COUNT(streams) + 1; i++) {
        rfa_reader_close(readers[i]);
        free(i < 3 ? streams[i].data : blocks.data);
    }
}

int main(void)
{
    test_text();
    test_faults();
    test_flac_block();
    test_reader();
    return 0;
}
