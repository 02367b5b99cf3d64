/* The library takes only UTF-8, and keys that are not empty and hold no '='. */
#ifndef TESTS_AUDIOFILE_CLEAN_METADATA_H
#define TESTS_AUDIOFILE_CLEAN_METADATA_H

#include "audiofile/tags/metadata.h"
#include "support/check.h"

static inline void check_utf8(const char *text)
{
    CHECK(utf8_is_valid((const uint8_t *)text, strlen(text)));
}

static inline void check_metadata_is_clean(const metadata *meta)
{
    CHECK(!meta->out_of_memory);
    for (size_t i = 0; i < meta->tag_count; i++) {
        CHECK(*meta->tags[i].key && !strchr(meta->tags[i].key, '='));
        check_utf8(meta->tags[i].key);
        check_utf8(meta->tags[i].value);
    }
    for (size_t i = 0; i < meta->picture_count; i++) {
        check_utf8(meta->pictures[i].mime_type);
        check_utf8(meta->pictures[i].description);
    }
}

#endif
