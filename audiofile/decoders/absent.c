/* Stand-ins for the decoders whose libraries a build leaves out. */
#include "audiofile/decoders/decoders.h"

#if !(RFA_WITH_SNDFILE && RFA_WITH_WAVPACK && RFA_WITH_FFMPEG)
static bool refuse_unbuilt(source *from, const char *format, const char *library)
{
    return REFUSE_KIND(from->log, "%s needs %s, which this build was made without", format,
                       library);
}
#endif

#if !RFA_WITH_SNDFILE
bool sndfile_source_open(source *from)
{
    identity id = from->id;
    return refuse_unbuilt(from, sndfile_user(id),
                          id.kind == CONTAINER_CAF ? NEEDS_FFMPEG : NEEDS_SNDFILE);
}
#endif

#if !RFA_WITH_WAVPACK
bool wavpack_open(source *from, identity id)
{
    return refuse_unbuilt(from, id.name, NEEDS_WAVPACK);
}
#endif

#if !RFA_WITH_FFMPEG
bool mp4_open(source *from, identity id)
{
    return refuse_unbuilt(from, id.name, NEEDS_FFMPEG);
}

bool ape_open(source *from, identity id)
{
    return mp4_open(from, id);
}

bool tta_open(source *from, identity id)
{
    return mp4_open(from, id);
}

bool caf_alac_open(source *from, identity id)
{
    (void)id;
    return sndfile_source_open(from);
}
#endif
