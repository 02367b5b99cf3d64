#include "audiofile/container.h"

#include "audiofile/tags/id3.h"

#include <strings.h>

#define MAX_LEADING_TAGS 16

/* Passes over ID3v2 tags, and the zeros that some taggers leave after them. */
static uint64_t skip_leading_tags(input *in)
{
    uint64_t start = 0;
    for (int i = 0; i < MAX_LEADING_TAGS; i++) {
        view header = input_view(in, start, ID3_HEADER_SIZE);
        size_t size = id3_size(header.data, header.size);
        if (size == 0 || start + size >= INPUT_VIEW_LIMIT) {
            break;
        }
        start += size;
        view padding = input_view(in, start, 4 * KIB);
        for (size_t j = 0; j < padding.size && padding.data[j] == 0; j++) {
            start++;
        }
    }
    return start;
}

static const char *name_content(const file_format *format, view start)
{
    for (const signature *s = format->signatures; s->name; s++) {
        if (starts_with(start.data, start.size, s->magic) && start.size >= s->offset &&
            starts_with(start.data + s->offset, start.size - s->offset, s->mark)) {
            return s->name;
        }
    }
    return format->probe ? format->probe(start) : NULL;
}

identity container_identify(input *in)
{
    uint64_t start = skip_leading_tags(in);
    view bytes = input_view(in, start, 40);
    for (container kind = 0; kind < CONTAINER_COUNT; kind++) {
        const char *name = name_content(container_format(kind), bytes);
        if (name) {
            return (identity){kind, name, start};
        }
    }
    return (identity){CONTAINER_UNKNOWN, NULL, start};
}

container container_from_extension(const char *extension)
{
    for (container kind = 0; kind < CONTAINER_COUNT; kind++) {
        for (const char *const *name = container_format(kind)->extensions; *name; name++) {
            if (strcasecmp(*name, extension) == 0) {
                return kind;
            }
        }
    }
    return CONTAINER_UNKNOWN;
}

const char *container_extension(container kind)
{
    const char *extension = container_format(kind)->extensions[0];
    return extension ? extension : "wav";
}

container container_family(container kind)
{
    container family = container_format(kind)->family;
    return family == CONTAINER_UNKNOWN ? kind : family;
}

bool refuse_lossy(report *log, const char *encoding)
{
    return REFUSE_KIND(log, "%s is a lossy encoding, and RFA takes only lossless audio", encoding);
}

bool refuse_unknown(report *log)
{
    return REFUSE_KIND(log, "not an audio file of a known kind (for headerless PCM, use --raw)");
}
