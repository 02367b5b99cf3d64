/* Any bytes as each kind of tag, a file of tags, a cue sheet and a picture. */
#include "audiofile/tags/cue.h"
#include "audiofile/tags/id3.h"
#include "audiofile/tags/picture.h"
#include "audiofile/tags/tag_text.h"
#include "audiofile/tags/trailer.h"
#include "audiofile/tags/vorbis.h"
#include "clean_metadata.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What we write, we read back with the same pictures. */
static void check_and_rewrite(metadata *meta)
{
    check_metadata_is_clean(meta);
    buffer written = {0};
    metadata again = {0};
    id3_write(&written, meta);
    CHECK_EQUAL(id3_size(written.data, written.size), written.size);
    id3_read(&again, written.data, written.size);
    check_metadata_is_clean(&again);
    CHECK(!strstr(again.left_out, "damaged"));
    for (size_t i = 0, found = 0; i < meta->picture_count; i++) {
        if (meta->pictures[i].size > 0) {
            CHECK(found < again.picture_count);
            CHECK_EQUAL(again.pictures[found++].size, meta->pictures[i].size);
        }
    }
    buffer_free(&written);
    metadata_free(&again);
    metadata_free(meta);
}

static void check_tracks(const metadata *meta, const rfa_info *info, bool must_fit)
{
    report log = {0};
    rfa_track *tracks = NULL;
    size_t count = 0;
    CHECK(cue_tracks(meta, info, &tracks, &count, &log) || !must_fit);
    if (count > 0) {
        metadata track = {0};
        metadata_copy(&track, meta);
        cue_make_track(&track, tracks, count, count / 2);
        CHECK(metadata_find(&track, "TRACKNUMBER") && !metadata_find(&track, CUE_KEY));
        check_and_rewrite(&track);
    }
    rfa_free(NULL, tracks);
}

/* Whatever a cut leaves of a sheet fits the cut. */
static void check_cue(metadata *meta, size_t seed)
{
    static const uint32_t rates[] = {44100, 32000, 50};
    rfa_info info = RFA_INIT(rfa_info);
    info.sample_rate = rates[seed % LENGTH(rates)];
    info.channels = info.bytes_per_sample = 2;
    info.frames = 600 * (uint64_t)info.sample_rate;
    report log = {0};
    buffer exported = {0};
    CHECK(cue_export(&exported, meta, &info, "a.wav", &log) == report_clean(&log));
    buffer_free(&exported);
    cue_add_block(meta, &info);
    check_tracks(meta, &info, false);
    uint64_t first = seed * seed * seed % info.frames;
    uint64_t end = first + seed * seed * 7919 % (info.frames - first);
    cue_cut(meta, &info, first, end, &log);
    info.frames = end - first;
    check_tracks(meta, &info, true);
    check_and_rewrite(meta);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CHECK(text_assume_charset(size % 2 ? "SHIFT_JIS" : "CP1251"));
    metadata meta = {0};
    id3_read(&meta, data, size);
    CHECK_EQUAL(trailer_read(&meta, data, size), trailer_read(NULL, data, size));
    check_and_rewrite(&meta);

    vorbis_add_comment(&meta, data, size);
    vorbis_add_picture(&meta, data, size);
    check_and_rewrite(&meta);

    report log = {0};
    CHECK(tag_text_read_lines(&meta, data, size, &log) == report_clean(&log));
    check_cue(&meta, size);

    cue_read_file(&meta, data, size, &log);
    check_cue(&meta, size);

    buffer_append(&meta.flac_blocks, data, size);
    check_cue(&meta, size);

    rfa_picture picture = {.data = data, .size = size};
    CHECK(picture_describe(&picture) == (picture.mime_type != NULL));
    return 0;
}
