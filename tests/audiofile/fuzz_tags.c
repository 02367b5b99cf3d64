/* Any bytes as an ID3 tag, a file of tags and a picture. */
#include "audiofile/tags/id3.h"
#include "audiofile/tags/picture.h"
#include "audiofile/tags/tag_text.h"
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
    CHECK_EQUAL(again.picture_count, meta->picture_count);
    metadata_subtract(meta, &again);
    CHECK_EQUAL(meta->picture_count, 0);
    buffer_free(&written);
    metadata_free(&again);
    metadata_free(meta);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    metadata meta = {0};
    id3_read(&meta, data, size);
    check_and_rewrite(&meta);

    report log = {0};
    CHECK(tag_text_read_lines(&meta, data, size, &log) == report_clean(&log));
    check_and_rewrite(&meta);

    rfa_picture picture = {.data = data, .size = size};
    CHECK(picture_describe(&picture) == (picture.mime_type != NULL));
    return 0;
}
