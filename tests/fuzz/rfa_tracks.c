/* The cue parsers on any bytes: a sheet up to the first zero, and FLAC blocks after it. Tracks must
 * join up to the whole audio, and their tags must be fit to write. */
#include "container/metadata.h"
#include "fuzz/rfa_fuzz.h"

static void check_tracks(const rfa_track *tracks, size_t count, uint64_t frames)
{
    uint64_t end = 0;
    for (size_t i = 0; i < count; i++) {
        const rfa_track *track = &tracks[i];
        size_t size;
        REQUIRE(track->start == end && track->frames > 0);
        REQUIRE(i == 0 || (track->number > track[-1].number && track->pregap <= track[-1].frames));
        REQUIRE(rfa_tags_measure(track->tags, track->tag_count, &size) == RFA_OK);
        REQUIRE(strlen(track->title) + strlen(track->performer) <= size);
        end = track->frames == RFA_UNKNOWN_FRAMES ? track->frames : end + track->frames;
    }
    REQUIRE(count == 0 || end == frames);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *sheet = memcpy(check_alloc(size + 1), data, size);
    size_t used = rfa_at_most(strlen(sheet) + 1, size);
    rfa_info info = layout_info(0, 2);
    info.frames = size % 2 ? RFA_UNKNOWN_FRAMES : 60 * (uint64_t)info.sample_rate;
    rfa_track *tracks;
    size_t count;
    rfa_cue_fault fault = {0};
    rfa_status status = rfa_tracks_parse(&info, *sheet ? sheet : NULL, data + used, size - used,
                                         NULL, &tracks, &count, &fault);
    free(sheet);
    REQUIRE(status == RFA_OK || (status == RFA_ERROR_RANGE && fault.reason && fault.line <= used));
    check_tracks(tracks, count, info.frames);
    rfa_free(NULL, tracks);
    return 0;
}
