/* An audio file out of an RFA stream: the source's own bytes, or samples under a header of ours. */
#ifndef TRANSCODE_EXPORT_H
#define TRANSCODE_EXPORT_H

#include "audiofile/sink.h"
#include "transcode/channel_list.h"
#include "transcode/contents.h"
#include "transcode/position.h"

/* All zeros asks for the source's bytes, or else for WAV. */
typedef struct export_request {
    container format;    /* CONTAINER_UNKNOWN: whatever the source was */
    rfa_info raw_layout; /* for CONTAINER_RAW, unless bytes_per_sample is 0 */
    bool fresh_header;
    position skip, until;
    const rfa_track *tracks; /* those of the stream, which must have a reader */
    size_t track_count;
    const rfa_track *track;       /* one of them in place of skip and until, or NULL */
    const channel_list *channels; /* NULL means all */

    /* Called once, when it is known what kind of file there will be. */
    bool (*open)(void *user, container kind, writer *out);
    void *user;
} export_request;

static inline bool is_cut(const export_request *request)
{
    return request->skip.is_given || request->until.is_given || request->track;
}

/* Whether some of the audio is left out. */
static inline bool is_excerpt(const export_request *request)
{
    return is_cut(request) || request->channels;
}

typedef struct export_result {
    uint64_t frames;
    rfa_info stored; /* how the samples were written */
} export_result;

/* Whether restoring the stored head and tail would leave out any of the stream's tags and
 * pictures. It needs a reader. */
bool export_finds_tags_outside_head(unpacker *from, bool *found);

/* The unpacker must be new, unless the request is for a track. */
bool export_audio(unpacker *from, const export_request *request, export_result *result);

#endif
