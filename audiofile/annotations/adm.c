/* The times in an 'axml' chunk that holds the Audio Definition Model (ITU-R BS.2076). */
#include "audiofile/annotations/broadcast.h"
#include "audiofile/annotations/xml.h"

#include <inttypes.h>

#define SECOND 1000000000 /* times are counted in nanoseconds */
#define MAX_HOURS 9999

/* Reads hh:mm:ss.zzzzz, or hh:mm:ss.zzzzzSfffff, whose fraction is z / f. */
static bool parse_time(view text, uint64_t *time)
{
    uint64_t fields[5] = {0};
    uint64_t unit = 1;
    size_t field = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (field < 4 && text.data[i] == (uint8_t) "::.S"[field]) {
            field++;
        } else if (text.data[i] < '0' || text.data[i] > '9') {
            return false;
        } else if (fields[field] < SECOND && (field != 3 || unit < SECOND)) {
            fields[field] = 10 * fields[field] + (text.data[i] - '0');
            unit *= field == 3 ? 10 : 1;
        }
    }
    unit = field == 4 ? fields[4] : unit;
    if (field < 2 || fields[0] > MAX_HOURS || fields[1] > 59 || fields[2] > 59 ||
        fields[3] >= unit) {
        return false;
    }
    *time = ((fields[0] * 60 + fields[1]) * 60 + fields[2]) * SECOND + fields[3] * SECOND / unit;
    return true;
}

/* With five decimals, which every edition allows, and more where they are needed. */
static void set_time(buffer *tag, const char *name, uint64_t time)
{
    char text[40];
    uint64_t seconds = time / SECOND;
    size_t length = (size_t)snprintf(text, sizeof text, "%02" PRIu64 ":%02u:%02u.%09u",
                                     seconds / 3600, (unsigned)(seconds / 60 % 60),
                                     (unsigned)(seconds % 60), (unsigned)(time % SECOND));
    for (int spare = 4; spare > 0 && text[length - 1] == '0'; spare--) {
        length--;
    }
    xml_set_attribute(tag, name, (view){(const uint8_t *)text, length});
}

/* The cut, in nanoseconds from the start of the source. */
typedef struct time_span {
    uint64_t first, end;
} time_span;

typedef enum verdict {
    VERDICT_KEEP,
    VERDICT_DROP,
    VERDICT_UNMOVABLE
} verdict;

/* Clips an element's start and duration to the cut. */
static verdict clip(buffer *tag, const char *start_name, time_span cut)
{
    view start_text = xml_attribute(view_of(tag), start_name);
    view duration_text = xml_attribute(view_of(tag), "duration");
    uint64_t start = 0;
    uint64_t duration = UINT64_MAX / 2;
    if ((start_text.size > 0 && !parse_time(start_text, &start)) ||
        (duration_text.size > 0 && !parse_time(duration_text, &duration))) {
        return VERDICT_UNMOVABLE;
    }
    marker span = {.start = start, .length = duration};
    if (!marker_excerpt(&span, &(excerpt){.first = cut.first, .end = cut.end})) {
        return VERDICT_DROP;
    }
    set_time(tag, start_name, span.start);
    set_time(tag, "duration", span.length);
    return VERDICT_KEEP;
}

/* A block's time counts from the start of its object, so the objects must start with the file. */
static verdict edit_object(buffer *tag, time_span cut)
{
    view text = xml_attribute(view_of(tag), "start");
    uint64_t start = 0;
    bool starts_late = text.size > 0 && (!parse_time(text, &start) || start > 0);
    return starts_late || clip(tag, "start", cut) != VERDICT_KEEP ? VERDICT_UNMOVABLE
                                                                  : VERDICT_KEEP;
}

static verdict edit_block(buffer *tag, time_span cut)
{
    return clip(tag, "rtime", cut);
}

/* A programme's start and end are times of day. */
static verdict edit_programme(buffer *tag, time_span cut)
{
    uint64_t start;
    uint64_t end;
    if (parse_time(xml_attribute(view_of(tag), "start"), &start)) {
        if (parse_time(xml_attribute(view_of(tag), "end"), &end) && end >= start) {
            set_time(tag, "end", start + smaller(end - start, cut.end));
        }
        set_time(tag, "start", start + cut.first);
    }
    return VERDICT_KEEP;
}

static bool edit_elements(buffer *axml, const char *name, verdict (*edit)(buffer *, time_span),
                          time_span cut)
{
    view text = view_of(axml);
    buffer edited = {.failed = axml->failed};
    verdict last = VERDICT_KEEP;
    size_t at = 0;
    for (xml_element e; last != VERDICT_UNMOVABLE && xml_find(text, at, name, &e); at = e.end) {
        buffer tag = {0};
        buffer_append(&edited, text.data + at, e.start - at);
        buffer_append(&tag, text.data + e.start, e.content - e.start);
        last = edit(&tag, cut);
        buffer_append(&tag, text.data + e.content, e.end - e.content);
        tag.size = last == VERDICT_KEEP ? tag.size : 0;
        buffer_move(&edited, &tag);
    }
    view rest = view_from(text, at);
    buffer_append(&edited, rest.data, rest.size);
    buffer_free(axml);
    *axml = edited;
    return last != VERDICT_UNMOVABLE;
}

static uint64_t frame_time(uint64_t frame, uint32_t rate)
{
    uint64_t seconds = smaller(frame / rate, (uint64_t)(MAX_HOURS + 1) * 3600);
    return seconds * SECOND + frame % rate * SECOND / rate;
}

bool adm_excerpt(buffer *axml, const excerpt *part)
{
    time_span cut = {frame_time(part->first, part->sample_rate),
                     frame_time(part->end, part->sample_rate)};
    return edit_elements(axml, "audioObject", edit_object, cut) &&
           edit_elements(axml, "audioBlockFormat", edit_block, cut) &&
           edit_elements(axml, "audioProgramme", edit_programme, cut);
}
