#include "audiofile/origin.h"

#include "audiofile/chunks/apple.h"
#include "audiofile/chunks/foreign.h"
#include "audiofile/samples.h"

void origin_free(origin *from)
{
    buffer_free(&from->head);
    buffer_free(&from->tail);
    buffer_free(&from->speakers);
}

/* A second chunk of samples or of markers would contradict the one that we write. */
static bool has_rivals(const annotations *notes)
{
    const held_chunk *others = ITEMS(&notes->others, held_chunk);
    for (size_t i = 0; i < ITEM_COUNT(&notes->others, held_chunk); i++) {
        if (id_is_one_of(others[i].id,
                         "RIFF|FORM|data|SSND|cue |smpl|inst|MARK|INST|mark|regn|strg|") ||
            starts_with(others[i].body.data, others[i].body.size, "adtl")) {
            return true;
        }
    }
    return false;
}

static void take_facts(origin_facts *facts, chunked_file *file, const rfa_info *info)
{
    size_t frame = frame_size(&file->info);
    uint64_t size = file->stated_end - file->data_start;
    facts->is_whole = file->data_start == file->head_size;
    facts->stated = file->info;
    facts->stated.frames = frame > 0 ? size / frame : 0;
    if (file->is_placeholder && facts->stated.frames != info->frames) {
        facts->stated.frames = RFA_UNKNOWN_FRAMES;
    }
    facts->has_false_sizes = info->frames == RFA_UNKNOWN_FRAMES
                                 ? file->is_placeholder
                                 : facts->stated.frames != info->frames;
    facts->padding = chunk_padding(file->style.form, file->stated_end - file->data_chunk_start);
    facts->exact_rate = file->exact_rate == file->info.sample_rate ? 0 : file->exact_rate;
    facts->stray_bytes = file->stray_bytes;
    facts->has_second_file = file->has_second_file;
    facts->chunk_count = ITEM_COUNT(&facts->notes.others, held_chunk);
    annotations_take_portable(&facts->notes);
    file->style.read_marks(&facts->notes);
    facts->notes.form =
        file->has_loose_chunks || has_rivals(&facts->notes) ? NULL : facts->notes.form;
    if (file->info.channels == info->channels) {
        facts->layout = chunks_layout(file);
        facts->layout_is_partial =
            !apple_layout_is_understood(view_of(&file->apple_layout), info->channels);
    }
    chunks_take_tags(file, &facts->tags);
}

static void read_chunks(origin_facts *facts, size_t head_size, const rfa_info *info)
{
    report ignored = {0};
    input in = input_from_memory(&facts->bytes, &ignored);
    facts->id = container_identify(&in);
    if (container_format(facts->id.kind)->begin_chunks) {
        chunked_file file;
        if (chunks_read_stored(&file, &in, facts->id, head_size, &facts->notes)) {
            take_facts(facts, &file, info);
        }
        facts->bytes.failed |= file.apple_layout.failed;
        chunks_free(&file);
    }
}

static void read_flac_blocks(origin_facts *facts, const metadata *meta, const rfa_info *info)
{
    buffer tail = {0};
    foreign_blocks_split(&meta->flac_blocks, &facts->bytes, &tail);
    size_t head_size = facts->bytes.size;
    buffer_move(&facts->bytes, &tail);
    if (head_size > 0) {
        read_chunks(facts, head_size, info);
    }
    facts->id = (identity){0};
    facts->is_whole = facts->has_false_sizes = false;
    facts->tags.left_out[0] = 0;
}

/* FFmpeg moves the time reference to a tag. */
static void read_time_tag(origin_facts *facts, const metadata *meta)
{
    buffer *bext = &facts->notes.portable[PORTABLE_BEXT];
    const char *text = metadata_find(meta, TIME_REFERENCE_KEY);
    uint64_t time;
    if (bext->size == 0 && text && parse_decimal((const uint8_t *)text, strlen(text), &time)) {
        bext_create(bext, time);
        facts->time_is_from_tag = true;
    }
}

bool origin_read(origin_facts *facts, const origin *from, const rfa_info *info,
                 const metadata *meta, report *log)
{
    *facts = (origin_facts){.stated.frames = RFA_UNKNOWN_FRAMES};
    if (from && from->head.size > 0) {
        buffer_append(&facts->bytes, from->head.data, from->head.size);
        buffer_append(&facts->bytes, from->tail.data, from->tail.size);
        read_chunks(facts, from->head.size, info);
    } else if (meta) {
        read_flac_blocks(facts, meta, info);
    }
    if (meta) {
        read_time_tag(facts, meta);
    }
    if (from && from->speakers.size == info->channels) {
        facts->layout = layout_from_speakers(from->speakers.data, info->channels);
    } else if (facts->layout.kind == LAYOUT_UNKNOWN && info->channel_mask != 0) {
        facts->layout = layout_from_mask(info->channel_mask, info->channels);
    }
    return !(facts->bytes.failed || facts->tags.out_of_memory ||
             annotations_failed(&facts->notes)) ||
           FAIL_MEMORY(log);
}

void origin_facts_free(origin_facts *facts)
{
    metadata_free(&facts->tags);
    annotations_free(&facts->notes);
    buffer_free(&facts->bytes);
}

bool origin_broadcast(broadcast_facts *out, const origin_facts *facts, report *log)
{
    return broadcast_read(out, &facts->notes) || FAIL_MEMORY(log);
}
