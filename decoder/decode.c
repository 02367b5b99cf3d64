/* Decodes one file. The output opens at the first sample, when the stored head has shown what
 * the source was, and so whether to restore its bytes or to convert. */
#include "audiofile/chunks/chunks.h"
#include "cli/paths.h"
#include "decoder/rfdec.h"

/* Enough to tell the container behind the largest leading ID3 tag. */
#define HEAD_LIMIT (INPUT_VIEW_LIMIT + 8 * KIB)

typedef enum phase {
    PHASE_WAITING,
    PHASE_RESTORING,
    PHASE_CONVERTING
} phase;

typedef struct decoding {
    job *current;
    const decode_request *request;
    container wanted; /* CONTAINER_UNKNOWN: whatever the source was */
    rfa_info info;
    phase phase;
    buffer head;
    bool has_head;
    bool met_damage;
    bool metadata_may_be_late;
    conversion converted;
} decoding;

static container family(container kind)
{
    return kind == CONTAINER_AIFC ? CONTAINER_AIFF : kind == CONTAINER_RF64 ? CONTAINER_WAV : kind;
}

/* After damage the head may lack a piece: a whole one ends just where the samples start. */
static bool head_is_whole(input *head, identity id)
{
    chunked_file file;
    bool whole = id.kind >= CONTAINER_WAV && id.kind <= CONTAINER_CAF;
    if (whole) {
        whole = chunks_read_head(&file, head, id) && file.data_start == head->window.size;
        metadata_free(&file.own_tags);
        metadata_free(&file.id3_tags);
    }
    return whole;
}

static bool start_converting(decoding *d, container kind)
{
    job *current = d->current;
    buffer_free(&d->head);
    d->phase = PHASE_CONVERTING;
    /* Tags and the length may stand after the samples. Damage is for the decoder to report. */
    job_reader random = {0};
    report ignored = {0};
    rfa_status status =
        current->in.seekable ? job_reader_open(&random, current, &ignored) : RFA_ERROR_IO;
    d->metadata_may_be_late = status != RFA_OK && kind != CONTAINER_RAW;
    bool opened = (status != RFA_ERROR_MEMORY || FAIL_MEMORY(&current->log)) &&
                  conversion_open(&d->converted, kind, &d->info, status == RFA_OK ? &random : NULL);
    rfa_reader_close(random.reader);
    return opened;
}

static bool start_restoring(decoding *d, container kind)
{
    d->phase = PHASE_RESTORING;
    metadata_free(&d->converted.meta);
    const char *extension = container_extension(kind == CONTAINER_RF64 ? CONTAINER_WAV : kind);
    bool started = job_open_output(d->current, extension) &&
                   output_write(&d->current->out, d->head.data, d->head.size);
    buffer_free(&d->head);
    return started;
}

static bool start_output(decoding *d)
{
    if (d->phase != PHASE_WAITING) {
        return true;
    }
    report ignored = {0};
    input head = input_from_memory(&d->head, &ignored);
    identity source = container_identify(&head);
    container wanted = d->wanted;
    bool same = wanted == CONTAINER_UNKNOWN || wanted == source.kind ||
                (wanted != CONTAINER_RF64 && family(wanted) == family(source.kind));
    bool restores = d->has_head && same && !is_cut(d->request);
    if (restores && (!d->met_damage || head_is_whole(&head, source))) {
        return start_restoring(d, source.kind);
    }
    if (d->has_head && !is_cut(d->request) && wanted != CONTAINER_RAW) {
        report_warning(&d->current->log, "%s, so only its audio and tags carry over",
                       restores ? "the source's header is damaged"
                                : "the source was in another container");
    }
    return start_converting(d, wanted == CONTAINER_UNKNOWN ? CONTAINER_WAV : wanted);
}

static bool take_source_bytes(decoding *d, const rfa_event *event)
{
    bool is_head = event->extra_kind == RFA_EXTRA_HEAD;
    if (is_head && d->phase == PHASE_WAITING) {
        d->has_head = true;
        buffer_append(&d->head, event->data, event->size);
        return (!d->head.failed || FAIL_MEMORY(&d->current->log)) &&
               (d->head.size < HEAD_LIMIT || start_output(d));
    }
    if (!start_output(d)) {
        return false;
    }
    /* Headerless PCM that ended inside a frame has a tail too. */
    bool is_raw_tail = !d->has_head && d->wanted == CONTAINER_RAW && !is_cut(d->request);
    return (d->phase != PHASE_RESTORING && !is_raw_tail) ||
           output_write(&d->current->out, event->data, event->size);
}

static bool take_event(void *user, const rfa_event *event)
{
    decoding *d = user;
    if (event->type == RFA_EVENT_INFO) {
        d->info = *event->info;
    } else if (event->type == RFA_EVENT_DAMAGE) {
        d->met_damage = true;
    } else if (event->type == RFA_EVENT_EXTRA && event->extra_kind <= RFA_EXTRA_TAIL) {
        return take_source_bytes(d, event);
    } else if (d->phase == PHASE_WAITING) {
        metadata_add_event(&d->converted.meta, event);
    } else if (d->metadata_may_be_late) {
        d->metadata_may_be_late = false;
        report_warning(&d->current->log, "tags that follow the audio in a pipe are left out");
    }
    return true;
}

static bool take_samples(void *user, const uint8_t *samples, size_t size)
{
    decoding *d = user;
    return start_output(d) &&
           (d->phase == PHASE_RESTORING ? output_write(&d->current->out, samples, size)
                                        : conversion_write(&d->converted, samples, size));
}

static bool choose_container(decoding *d)
{
    const task *t = d->current->task;
    d->wanted = d->request->format;
    if (d->wanted == CONTAINER_UNKNOWN && !t->is_stem) {
        d->wanted = container_from_extension(path_extension(t->output));
    }
    if (d->wanted == CONTAINER_LOSSY) {
        return REFUSE(&d->current->log, "writing .%s would change the samples, since it is lossy",
                      path_extension(t->output));
    }
    if (d->wanted != CONTAINER_UNKNOWN && !sink_can_write(d->wanted)) {
        return REFUSE(&d->current->log, "cannot write .%s; choose " WRITTEN_FORMATS,
                      path_extension(t->output));
    }
    if (d->wanted != CONTAINER_RAW && d->request->raw_layout.bytes_per_sample > 0) {
        return FAIL(&d->current->log, OUTCOME_USAGE, "--sample-format goes with --raw");
    }
    /* FLAC needs all its tags and its true depth before the first frame. */
    return d->wanted != CONTAINER_FLAC || path_is_standard(t->output) ||
           !input_is_rfa(&d->current->in) || input_make_seekable(&d->current->in);
}

static bool cut_by_seeking(decoding *d)
{
    job_reader random;
    container kind = d->wanted == CONTAINER_UNKNOWN ? CONTAINER_WAV : d->wanted;
    d->phase = PHASE_CONVERTING;
    bool done = job_reader_require(&random, d->current) &&
                conversion_open(&d->converted, kind, &random.info, &random) &&
                conversion_pull(&d->converted, &random);
    rfa_reader_close(random.reader);
    return done;
}

static bool write_file(decoding *d, size_t *damaged_spots)
{
    job *current = d->current;
    unpack_handler handler = {take_event, take_samples, d};
    if (!choose_container(d)) {
        return false;
    }
    bool seeks = is_cut(d->request) && current->in.seekable && !current->codec.salvage;
    if (!(seeks ? cut_by_seeking(d) : unpack_stream(current, &handler, damaged_spots))) {
        return false;
    }
    if (current->sample_rate == 0) {
        return REFUSE(&current->log, "nothing in it can be decoded");
    }
    if (!start_output(d) || (d->phase == PHASE_CONVERTING && !conversion_finish(&d->converted))) {
        return false;
    }
    current->plain_size = is_cut(d->request) ? 0 : current->out.size;
    current->packed_size = is_cut(d->request) ? 0 : current->in.position;
    return output_commit(&current->out);
}

static bool ignore_event(void *user, const rfa_event *event)
{
    (void)user;
    (void)event;
    return true;
}

static bool count_samples(void *user, const uint8_t *samples, size_t size)
{
    (void)samples;
    ((job *)user)->plain_size += size;
    return true;
}

static bool test_file(job *current, size_t *damaged_spots)
{
    unpack_handler handler = {ignore_event, count_samples, current};
    bool passed = unpack_stream(current, &handler, damaged_spots);
    current->packed_size = current->in.position;
    return passed;
}

bool decode_job(job *current, const void *user)
{
    const decode_request *request = user;
    decoding d = {.current = current,
                  .request = request,
                  .converted = {.current = current, .request = request}};
    size_t spots = 0;
    bool done = request->test ? test_file(current, &spots) : write_file(&d, &spots);
    conversion_close(&d.converted);
    buffer_free(&d.head);
    if (done && spots > 0) {
        return REFUSE(&current->log, "damaged in %zu place%s%s%s", spots, spots == 1 ? "" : "s",
                      request->test ? "" : "; the rest is saved in ",
                      request->test ? "" : current->out.name);
    }
    return done;
}
