/* The times and the track list of an iXML chunk. */
#include "audiofile/annotations/broadcast.h"
#include "audiofile/annotations/xml.h"

/* A count of frames stands in two elements of 32 bits each. */
typedef struct wide_field {
    const char *high, *low;
} wide_field;

static const wide_field time_stamp = {"TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI",
                                      "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO"};
static const wide_field bext_copy = {"BWF_TIME_REFERENCE_HIGH", "BWF_TIME_REFERENCE_LOW"};
static const wide_field sync_point = {"SYNC_POINT_HIGH", "SYNC_POINT_LOW"};

static bool get_wide(view text, const wide_field *field, uint64_t *value)
{
    uint64_t high = 0;
    xml_number(text, field->high, &high);
    if (!xml_number(text, field->low, value)) {
        return false;
    }
    *value += high << 32;
    return true;
}

static void set_wide(buffer *text, const wide_field *field, uint64_t value)
{
    uint64_t high = 0;
    xml_number(view_of(text), field->high, &high);
    bool is_split = high == value >> 32 || xml_set_number(text, field->high, value >> 32);
    xml_set_number(text, field->low, is_split ? value & UINT32_MAX : value);
}

static void shift_wide(buffer *text, const wide_field *field, uint64_t frames)
{
    uint64_t value;
    if (frames > 0 && get_wide(view_of(text), field, &value)) {
        set_wide(text, field, value + frames);
    }
}

bool ixml_time_stamp(view ixml, uint64_t *frames)
{
    return get_wide(ixml, &time_stamp, frames);
}

/* With pull-up or pull-down, the stamp counts at another rate than the frames were taken at. */
static uint64_t frames_at_stamp_rate(view text, const excerpt *part)
{
    uint64_t stamp_rate = 0;
    uint64_t rate = part->sample_rate;
    xml_number(text, "TIMESTAMP_SAMPLE_RATE", &stamp_rate);
    xml_number(text, "DIGITIZER_SAMPLE_RATE", &rate);
    if (stamp_rate == 0 || rate == 0 || (stamp_rate | rate) > UINT32_MAX) {
        return part->first;
    }
    return part->first / rate * stamp_rate + (part->first % rate * stamp_rate + rate / 2) / rate;
}

/* A point of the type ABSOLUTE is a time of day, which a cut does not change. */
static bool edit_sync_point(buffer *point, uint64_t place, const excerpt *part)
{
    (void)place;
    buffer type = {0};
    xml_append_text(&type, view_of(point), "SYNC_POINT_TYPE");
    bool is_absolute = starts_with(type.data, type.size, "ABSOLUTE");
    point->failed |= type.failed;
    buffer_free(&type);
    marker mark = {0};
    if (is_absolute || !get_wide(view_of(point), &sync_point, &mark.start)) {
        return true;
    }
    xml_number(view_of(point), "SYNC_POINT_EVENT_DURATION", &mark.length);
    if (!marker_excerpt(&mark, part)) {
        return false;
    }
    set_wide(point, &sync_point, mark.start);
    xml_set_number(point, "SYNC_POINT_EVENT_DURATION", mark.length);
    return true;
}

typedef struct list_editor {
    const char *list, *item, *count;
    /* Changes the item at a place that is counted from 1, or returns false to drop it. */
    bool (*edit)(buffer *item, uint64_t place, const excerpt *part);
} list_editor;

/* CHANNEL_INDEX is the recorder's input, and stays. */
static bool edit_track(buffer *track, uint64_t place, const excerpt *part)
{
    xml_number(view_of(track), "INTERLEAVE_INDEX", &place);
    uint32_t new_place = excerpt_track(part, place);
    if (!xml_set_number(track, "INTERLEAVE_INDEX", new_place) && new_place != place) {
        char element[64];
        snprintf(element, sizeof element, "<INTERLEAVE_INDEX>%u</INTERLEAVE_INDEX>",
                 (unsigned)new_place);
        buffer_append_text(track, element);
    }
    return new_place > 0;
}

static void edit_list(buffer *ixml, const list_editor *editor, const excerpt *part)
{
    xml_element element;
    if (!xml_find(view_of(ixml), 0, editor->list, &element)) {
        return;
    }
    view list = xml_content(view_of(ixml), &element);
    buffer edited = {0};
    uint64_t kept = 0;
    size_t at = 0;
    for (uint64_t place = 1; xml_find(list, at, editor->item, &element); place++) {
        buffer item = {0};
        buffer_append(&item, list.data + element.content, element.content_end - element.content);
        if (editor->edit(&item, place, part)) {
            buffer_append(&edited, list.data + at, element.content - at);
            buffer_move(&edited, &item);
            buffer_append(&edited, list.data + element.content_end,
                          element.end - element.content_end);
            kept++;
        } else {
            buffer_append(&edited, list.data + at, element.start - at);
            edited.failed |= item.failed;
            buffer_free(&item);
        }
        at = element.end;
    }
    buffer_append(&edited, list.data + at, list.size - at);
    xml_set_number(&edited, editor->count, kept);
    xml_set(ixml, editor->list, view_of(&edited));
    ixml->failed |= edited.failed;
    buffer_free(&edited);
}

void ixml_excerpt(buffer *ixml, const excerpt *part)
{
    static const list_editor points = {"SYNC_POINT_LIST", "SYNC_POINT", "SYNC_POINT_COUNT",
                                       edit_sync_point};
    static const list_editor tracks = {"TRACK_LIST", "TRACK", "TRACK_COUNT", edit_track};
    uint64_t early;
    if (part->is_cut) {
        shift_wide(ixml, &time_stamp, frames_at_stamp_rate(view_of(ixml), part));
        shift_wide(ixml, &bext_copy, part->first);
        edit_list(ixml, &points, part);
    }
    if (part->first > 0 && xml_number(view_of(ixml), "PRE_RECORD_SAMPLECOUNT", &early)) {
        xml_set_number(ixml, "PRE_RECORD_SAMPLECOUNT", early - smaller(early, part->first));
    }
    if (part->order) {
        edit_list(ixml, &tracks, part);
    }
}
