/* The output opens at the first sample, when the stored head has shown what the source was, and so
 * whether to restore its bytes or to convert. */
#include "audiofile/flac.h"
#include "audiofile/samples.h"
#include "transcode/convert.h"

#include <strings.h>

typedef enum phase {
    PHASE_WAITING,
    PHASE_RESTORING,
    PHASE_CONVERTING
} phase;

typedef struct exporter {
    conversion converted; /* its first three members serve for restoring too */
    phase phase;
    writer restored;
    bool noted_late_metadata;
} exporter;

static bool read_origin(const conversion *c, origin_facts *facts)
{
    rfa_info info = c->from->info;
    info.frames = c->from->has_ended ? c->from->frame : info.frames;
    return contents_check(&c->held, c->from->log) &&
           origin_read(facts, &c->held.source, &info, NULL, c->from->log);
}

/* After damage the head may lack a piece. */
static bool head_is_whole(const exporter *e)
{
    origin_facts facts = {0};
    bool whole = e->converted.from->damaged_spots == 0 ||
                 (read_origin(&e->converted, &facts) && facts.is_whole);
    origin_facts_free(&facts);
    return whole;
}

static bool start_output(exporter *e)
{
    conversion *c = &e->converted;
    const export_request *request = c->request;
    const buffer *head = &c->held.source.head;
    container source = contents_source(&c->held).kind;
    container wanted = request->format;
    bool same = wanted == CONTAINER_UNKNOWN || wanted == source ||
                (wanted != CONTAINER_RF64 && container_family(wanted) == container_family(source));
    if (!contents_check(&c->held, c->from->log)) {
        return false;
    }
    if (head->size > 0 && same && !is_excerpt(request) && !request->fresh_header) {
        if (head_is_whole(e)) {
            e->phase = PHASE_RESTORING;
            return request->open(request->user, source, &e->restored) &&
                   e->restored.append(e->restored.user, head->data, head->size);
        }
        report_loss(c->from->log, "the source's header is damaged, so a new one takes its place");
    }
    if (wanted == CONTAINER_UNKNOWN) {
        wanted = request->fresh_header && sink_can_write(source) ? source : CONTAINER_WAV;
    }
    e->phase = PHASE_CONVERTING;
    return report_clean(c->from->log) && conversion_open(c, wanted);
}

static bool starts_output(const exporter *e, const rfa_event *event)
{
    if (event->type != RFA_EVENT_EXTRA) {
        return event->type == RFA_EVENT_SAMPLES;
    }
    return event->extra_kind == RFA_EXTRA_TAIL ||
           (event->extra_kind == RFA_EXTRA_HEAD &&
            e->converted.held.source.head.size >= EXTRA_LIMIT);
}

static bool restore_event(exporter *e, const rfa_event *event)
{
    bool is_source = event->type == RFA_EVENT_SAMPLES ||
                     (event->type == RFA_EVENT_EXTRA && event->extra_kind <= RFA_EXTRA_TAIL);
    contents_take(&e->converted.held, event);
    return !is_source || e->restored.append(e->restored.user, event->data, event->size);
}

static bool convert_event(exporter *e, const rfa_event *event, bool had_head)
{
    conversion *c = &e->converted;
    bool is_extra = event->type == RFA_EVENT_EXTRA;
    if (event->type == RFA_EVENT_SAMPLES) {
        return conversion_write(c, event->data, event->size);
    }
    if (c->to.kind == CONTAINER_RAW) {
        bool is_tail = is_extra && event->extra_kind == RFA_EXTRA_TAIL;
        if (is_tail && had_head) {
            contents_take(&c->held, event);
        }
        /* Headerless PCM that ended inside a frame has a tail too. */
        return !is_tail || had_head || is_excerpt(c->request) ||
               c->to.out.append(c->to.out.user, event->data, event->size);
    }
    if (c->from->reader) {
        return true; /* which has shown all of this already */
    }
    if (is_extra && event->extra_kind != RFA_EXTRA_FLAC) {
        contents_take(&c->held, event);
    } else if (event->type != RFA_EVENT_DAMAGE && !e->noted_late_metadata) {
        e->noted_late_metadata = true;
        report_loss(c->from->log, "tags that follow the audio in a pipe are left out");
    }
    return true;
}

static bool go_through_stream(exporter *e)
{
    conversion *c = &e->converted;
    bool had_head = false;
    rfa_event event;
    for (bool goes_on = true; goes_on && unpacker_next(c->from, &event);) {
        had_head |= event.type == RFA_EVENT_EXTRA && event.extra_kind == RFA_EXTRA_HEAD;
        if (e->phase == PHASE_WAITING && !starts_output(e, &event)) {
            contents_take(&c->held, &event);
        } else {
            goes_on = (e->phase != PHASE_WAITING || start_output(e)) &&
                      (e->phase == PHASE_RESTORING ? restore_event(e, &event)
                                                   : convert_event(e, &event, had_head));
        }
    }
    return report_clean(c->from->log) &&
           (c->from->info.sample_rate > 0 ||
            REFUSE(c->from->log, "nothing in it can be decoded")) &&
           (e->phase != PHASE_WAITING || start_output(e));
}

/* FLAC states in tags what a header has fields for. */
static bool is_header_field(const rfa_tag *tag, const void *user)
{
    (void)user;
    return strcasecmp(tag->key, TIME_REFERENCE_KEY) == 0 ||
           strcasecmp(tag->key, FLAC_MASK_KEY) == 0;
}

static bool have_same_tags(metadata *a, metadata *b, report *log)
{
    metadata_remove_if(a, is_header_field, NULL);
    metadata_remove_if(b, is_header_field, NULL);
    return metadata_covers(a, b, log) && metadata_covers(b, a, log);
}

/* The source's own bytes may not be what the user now expects. */
static bool note_what_is_old(exporter *e)
{
    contents *held = &e->converted.held;
    report *log = e->converted.from->log;
    origin_facts facts = {0};
    bool is_all_held =
        held->source.head.size < ORIGIN_LIMIT && held->source.tail.size < ORIGIN_LIMIT;
    if (is_all_held && e->converted.from->damaged_spots == 0 &&
        read_origin(&e->converted, &facts)) {
        /* Whoever reads a pipe expects no sizes. */
        if (facts.has_false_sizes && e->restored.overwrite) {
            report_warning(log, "the source's header is restored as it was, without the true "
                                "length; --fresh-header writes one that has it");
        }
        if (!have_same_tags(&facts.tags, &held->meta, log) && report_clean(log)) {
            report_warning(log, "the source is restored with the tags that it had, which are not "
                                "this file's; --fresh-header writes the current ones");
        }
    }
    origin_facts_free(&facts);
    return report_clean(log);
}

bool export_finds_tags_outside_head(unpacker *from, bool *found)
{
    conversion c = {.from = from};
    origin_facts facts = {0};
    *found = false;
    if (contents_load(&c.held, from) && read_origin(&c, &facts)) {
        metadata_remove_if(&c.held.meta, is_header_field, NULL);
        *found = !metadata_covers(&facts.tags, &c.held.meta, from->log);
    }
    origin_facts_free(&facts);
    contents_free(&c.held);
    return report_clean(from->log);
}

bool export_audio(unpacker *from, const export_request *request, export_result *result)
{
    exporter e = {.converted = {.from = from, .request = request}};
    conversion *c = &e.converted;
    /* Only the whole walk tells of each damaged spot. */
    bool seeks = request->track || (is_cut(request) && from->reader && !from->salvages);
    container usual = request->format == CONTAINER_UNKNOWN ? CONTAINER_WAV : request->format;
    bool done = seeks ? conversion_open(c, usual) && conversion_pull(c) : go_through_stream(&e);
    *result = (export_result){from->frame, from->info};
    if (done && e.phase == PHASE_RESTORING) {
        done = note_what_is_old(&e);
    } else if (done) {
        done = conversion_finish(c);
        *result = (export_result){c->to.data_size / frame_size(&c->to.info), c->to.stored};
    }
    conversion_close(c);
    return done;
}
