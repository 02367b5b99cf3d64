/* Decides what a sink's file is to hold beside the samples, and notes what it cannot. */
#include "audiofile/chunks/foreign.h"
#include "audiofile/chunks/headers.h"
#include "audiofile/flac.h"
#include "audiofile/samples.h"
#include "audiofile/sink.h"

#include <inttypes.h>
#include <stdlib.h>

static bool can_state(container kind, const speaker_layout *layout)
{
    switch (layout->kind) {
    case LAYOUT_UNKNOWN:
        return true;
    case LAYOUT_ORDER:
        return container_has(kind, HOLDS_ORDER);
    case LAYOUT_AMBISONIC:
        return container_has(kind, HOLDS_ORDER) ||
               (container_has(kind, HOLDS_B_FORMAT) && layout_is_all(layout, RFA_SPEAKER_FUMA));
    default:
        return container_has(kind, HOLDS_MASK | HOLDS_ORDER) ||
               (layout->channels <= 2 && layout_is_usual(layout));
    }
}

static void note_lost_speakers(sink *to, const speaker_layout *layout, const char *reason)
{
    buffer words = {0};
    layout_describe(&words, layout);
    report_loss(to->log, "the output does not say what the channels are for (%s), since %s",
                buffer_text(&words) ? (char *)words.data : "?", reason);
    buffer_free(&words);
}

/* The order of a selection is the user's. Any other gives way to the order of a mask, which is the
 * only one that every reader follows. */
static void carry_speakers(sink *to)
{
    const speaker_layout *given = &to->facts.layout;
    uint32_t channels = to->stored.channels;
    if (!to->selection && given->kind == LAYOUT_ORDER) {
        layout_sort(given, to->order);
    }
    to->layout = layout_pick(given, to->order, channels);
    if (given->kind == LAYOUT_AMBISONIC && to->layout.kind != LAYOUT_AMBISONIC) {
        note_lost_speakers(to, given, "these alone are not a whole set");
    }
    if (!can_state(to->kind, &to->layout)) {
        note_lost_speakers(to, &to->layout, "this format has no way to");
        to->layout = layout_from_mask(0, channels);
    } else if (to->facts.layout_is_partial) {
        report_loss(to->log, "the source's channel layout says more than the output does");
    }
    to->stored.channel_mask = to->layout.mask;
}

static excerpt describe_excerpt(const sink *to)
{
    uint64_t frames = to->info.frames;
    bool ends_with_source =
        frames == RFA_UNKNOWN_FRAMES || to->first_frame + frames == to->facts.stated.frames;
    return (excerpt){.is_cut = to->is_cut && (to->first_frame > 0 || !ends_with_source),
                     .first = to->first_frame,
                     .end = ends_with_source ? UINT64_MAX : to->first_frame + frames,
                     .frames = frames,
                     .sample_rate = to->info.sample_rate,
                     .order = sink_reorders(to) ? to->order : NULL,
                     .channels = to->stored.channels,
                     .drops_channels = to->stored.channels < to->info.channels};
}

static void note_second_file(sink *to)
{
    report_loss(to->log, "the second audio file that was joined to the source is left out; "
                         "restoring the source gives it back");
}

static void note_source_losses(sink *to)
{
    origin_facts *facts = &to->facts;
    if (to->from && to->from->head.size > 0 && !facts->is_whole) {
        report_loss(to->log, "the source's header cannot be read, so its chunks may be left out");
    }
    if (facts->exact_rate > 0) {
        report_loss(to->log, "the sample rate of %.10g Hz becomes %" PRIu32 " Hz",
                    facts->exact_rate, to->info.sample_rate);
    }
    if (facts->has_second_file) {
        note_second_file(to);
    } else if (facts->stray_bytes > 0) {
        report_loss(to->log, "%" PRIu64 " bytes after the source's audio are left out",
                    facts->stray_bytes);
    }
    facts->tags.doubts = 0;
    metadata_report(&facts->tags, false, to->log);
}

/* The pictures stay the caller's. */
static void carry_tags(sink *to)
{
    metadata tags = {.tags = to->meta->tags, .tag_count = to->meta->tag_count};
    metadata_copy(&to->stored_meta, &tags);
    to->stored_meta.pictures = to->meta->pictures;
    to->stored_meta.picture_count = to->meta->picture_count;
}

/* Only FLAC needs a tag for its speakers, and only where they are not the usual ones. */
static void set_mask_tag(sink *to)
{
    const char *old = metadata_find(&to->stored_meta, FLAC_MASK_KEY);
    bool is_flac = container_has(to->kind, HOLDS_FLAC_BLOCKS);
    bool is_right = to->layout.kind == LAYOUT_UNKNOWN
                        ? !sink_reorders(to)
                        : is_flac && old && strtoul(old, NULL, 16) == to->layout.mask;
    if (!is_right) {
        char mask[16];
        snprintf(mask, sizeof mask, "0x%04" PRIX32, to->layout.mask);
        metadata_set(&to->stored_meta, FLAC_MASK_KEY,
                     is_flac && !layout_is_usual(&to->layout) ? mask : NULL);
    }
}

/* Other programs look for bext in the WAV family alone, and for the tag elsewhere. */
static void set_time_tag(sink *to)
{
    buffer *bext = &to->facts.notes.portable[PORTABLE_BEXT];
    const char *old = metadata_find(&to->stored_meta, TIME_REFERENCE_KEY);
    bool is_wave =
        container_has(to->kind, HOLDS_MASK) && !container_has(to->kind, HOLDS_FLAC_BLOCKS);
    char text[24];
    uint64_t time;
    if (!bext_time_reference(bext, &time)) {
        return;
    }
    snprintf(text, sizeof text, "%" PRIu64, time);
    if (is_wave && !container_has(to->kind, HOLDS_TAGS)) {
        metadata_set(&to->stored_meta, TIME_REFERENCE_KEY, NULL);
    } else if (old ? strcmp(old, text) != 0 : !is_wave && container_has(to->kind, HOLDS_TAGS)) {
        metadata_set(&to->stored_meta, TIME_REFERENCE_KEY, text);
    }
    if (to->facts.time_is_from_tag && !is_wave) {
        buffer_free(bext);
    }
}

/* Stores the header of the WAV that these samples would make. */
static void add_foreign_blocks(sink *to)
{
    rfa_info info = to->stored;
    uint32_t bits = sample_bits(&info);
    set_depth(&info, (bits + 7) / 8, bits);
    metadata tags = {.tags = to->stored_meta.tags, .tag_count = to->stored_meta.tag_count};
    header_request request = sink_header_request(to, &info, info.frames);
    request.meta = &tags;
    buffer header = {0};
    wave_write_header(&header, &request);
    to->stored_meta.flac_blocks.failed |= header.failed;
    if (!header.failed && !foreign_blocks_append(&to->stored_meta.flac_blocks, view_of(&header))) {
        annotations_note_loss(&to->facts.notes, to->log);
    }
    buffer_free(&header);
}

/* Returns whether the source's own foreign blocks were kept. */
static bool carry_flac_blocks(sink *to, const excerpt *part)
{
    unsigned wanted = !container_has(to->kind, HOLDS_FLAC_BLOCKS) ? 0
                      : part->is_cut || part->order
                          ? BLOCKS_CUE_SHEET
                          : BLOCKS_CUE_SHEET | BLOCKS_FOREIGN | BLOCKS_OTHER;
    unsigned found = flac_blocks_copy(&to->stored_meta.flac_blocks, &to->meta->flac_blocks, wanted);
    if (found & ~wanted & BLOCKS_CUE_SHEET) {
        report_loss(to->log, "the FLAC cue sheet block goes only into .flac");
    }
    if (found & ~wanted & BLOCKS_OTHER) {
        report_loss(to->log, "the FLAC application blocks go only into a whole .flac");
    }
    return (found & wanted & BLOCKS_FOREIGN) != 0;
}

static void carry_chunks(sink *to)
{
    annotations *notes = &to->facts.notes;
    bool is_ambisonic = to->layout.kind == LAYOUT_AMBISONIC;
    if (container_has(to->kind, HOLDS_FLAC_BLOCKS) &&
        (is_ambisonic || !annotations_are_empty(notes))) {
        add_foreign_blocks(to);
        if (is_ambisonic) {
            report_warning(to->log, "FLAC has no mark for ambisonic audio; only the WAV header "
                                    "that is stored in it says so");
        }
    } else if (container_has(to->kind, HOLDS_FLAC_BLOCKS) ||
               !container_has(to->kind, HOLDS_CHUNKS)) {
        annotations_note_loss(notes, to->log);
    }
}

static void note_tag_losses(const sink *to)
{
    const char *extension = container_extension(to->kind);
    if (!container_has(to->kind, HOLDS_TAGS) && to->stored_meta.tag_count > 0) {
        report_loss(to->log, "the tags are left out, since .%s has no place for them", extension);
    }
    if (!container_has(to->kind, HOLDS_PICTURES) && to->stored_meta.picture_count > 0) {
        report_loss(to->log, "the pictures are left out, since .%s has no place for them",
                    extension);
    }
}

bool carry_begin(sink *to)
{
    rfa_info whole = to->info;
    whole.frames = to->is_cut ? RFA_UNKNOWN_FRAMES : whole.frames;
    if (!origin_read(&to->facts, to->from, &whole, to->meta, to->log)) {
        return false;
    }
    to->known_tail_size = to->from ? to->from->tail.size : 0;
    carry_speakers(to);
    carry_tags(to);
    set_mask_tag(to);
    excerpt part = describe_excerpt(to);
    if (!carry_flac_blocks(to, &part)) {
        note_source_losses(to);
        annotations_excerpt(&to->facts.notes, &part, to->log);
        set_time_tag(to);
        carry_chunks(to);
    }
    note_tag_losses(to);
    return !(to->stored_meta.out_of_memory || to->stored_meta.flac_blocks.failed ||
             annotations_failed(&to->facts.notes)) ||
           FAIL_MEMORY(to->log);
}

bool carry_end(sink *to)
{
    if (!to->from || to->from->tail.size == to->known_tail_size) {
        return true;
    }
    origin before = *to->from;
    before.tail.size = to->known_tail_size;
    origin_facts early;
    origin_facts late;
    bool done = origin_read(&early, &before, &to->info, NULL, to->log);
    done &= origin_read(&late, to->from, &to->info, NULL, to->log);
    if (done && (late.chunk_count > early.chunk_count || late.stray_bytes > early.stray_bytes ||
                 !layout_equal(&late.layout, &early.layout))) {
        report_loss(to->log, "the chunks that follow the audio in a pipe are left out; give the "
                             "input as a file to keep them");
    }
    origin_facts_free(&early);
    origin_facts_free(&late);
    return done;
}

bool carry_nothing(sink *to)
{
    if (!to->from || to->from->tail.size == 0) {
        return true;
    }
    bool done = origin_read(&to->facts, to->from, &to->info, NULL, to->log);
    if (done && to->facts.has_second_file) {
        note_second_file(to);
    }
    return done;
}

void carry_close(sink *to)
{
    to->stored_meta.pictures = NULL;
    to->stored_meta.picture_count = 0;
    metadata_free(&to->stored_meta);
    origin_facts_free(&to->facts);
}
