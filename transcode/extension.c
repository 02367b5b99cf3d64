#include "transcode/extension.h"

#include "audiofile/sink.h"

#include <stdio.h>
#include <strings.h>

/* An extra cannot be empty. */
#define NO_EXTENSION "."

const char *extension_usual(container kind)
{
    return container_extension(kind == CONTAINER_RF64 ? CONTAINER_WAV : kind);
}

static const char *derived(container head)
{
    return extension_usual(head != CONTAINER_UNKNOWN ? head : CONTAINER_FLAC);
}

const char *extension_to_store(const char *spelt, container source, container head)
{
    if (!spelt && source == CONTAINER_RAW) {
        return "";
    }
    /* With no extension to name it, the source is taken for what the stream suggests. */
    bool is_evident = source == (head != CONTAINER_UNKNOWN ? head : CONTAINER_FLAC);
    const char *text = spelt && *spelt ? spelt : extension_usual(source);
    if (spelt && !*spelt && is_evident) {
        return NO_EXTENSION;
    }
    return strcmp(text, derived(head)) == 0 ? "" : text;
}

original extension_recall(const buffer *stored, container head)
{
    original was = {.head = head};
    if (stored->size > 0 && stored->size < sizeof was.extension) {
        memcpy(was.extension, stored->data, stored->size);
    }
    container named = container_from_extension(was.extension);
    if (named == CONTAINER_UNKNOWN) {
        bool has_none = strcmp(was.extension, NO_EXTENSION) == 0;
        snprintf(was.extension, sizeof was.extension, "%s", has_none ? "" : derived(head));
        named = container_from_extension(derived(head));
    }
    was.is_ogg = named == CONTAINER_OGG_FLAC || strcasecmp(was.extension, "ogg") == 0;
    /* Chunks without a stored head held something other than plain samples, such as ALAC. A lossy
     * format's extension was a misnomer. */
    if (container_format(named)->begin_chunks || container_has(named, IS_LOSSY)) {
        was.kind = head;
    } else if (sink_can_write(named)) {
        was.kind = named;
    }
    return was;
}

bool extension_load(unpacker *stream, original *was)
{
    contents held = {0};
    bool loaded = contents_load_extra(&held, stream, RFA_EXTRA_HEAD) &&
                  contents_load_extra(&held, stream, RFA_EXTRA_EXTENSION);
    *was = extension_recall(&held.extension, contents_source(&held).kind);
    contents_free(&held);
    return loaded;
}
