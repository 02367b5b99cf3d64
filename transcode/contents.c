#include "transcode/contents.h"

#include <stdlib.h>
#include <strings.h>

static buffer *extra_buffer(contents *held, rfa_extra_kind kind)
{
    switch (kind) {
    case RFA_EXTRA_HEAD:
        return &held->source.head;
    case RFA_EXTRA_TAIL:
        return &held->source.tail;
    case RFA_EXTRA_MD5:
        return &held->md5;
    case RFA_EXTRA_SPEAKERS:
        return &held->source.speakers;
    case RFA_EXTRA_EXTENSION:
        return &held->extension;
    default:
        return NULL;
    }
}

static void add_tags(metadata *meta, const rfa_tag *tags, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        metadata_add_tag(meta, tags[i].key, tags[i].value);
    }
}

bool metadata_take_event(metadata *meta, const rfa_event *event)
{
    if (event->type == RFA_EVENT_TAGS) {
        add_tags(meta, event->tags, event->tag_count);
    } else if (event->type == RFA_EVENT_PICTURE) {
        metadata_add_picture(meta, event->picture);
    } else if (event->type == RFA_EVENT_EXTRA && event->extra_kind == RFA_EXTRA_FLAC) {
        meta->over_limit |= meta->flac_blocks.size + event->size > METADATA_MAX_FLAC_BYTES;
        buffer_append(&meta->flac_blocks, event->data, meta->over_limit ? 0 : event->size);
    } else {
        return false;
    }
    return true;
}

void contents_take(contents *held, const rfa_event *event)
{
    if (!metadata_take_event(&held->meta, event) && event->type == RFA_EVENT_EXTRA) {
        buffer *bytes = extra_buffer(held, event->extra_kind);
        if (bytes && bytes->size < EXTRA_LIMIT) {
            buffer_append(bytes, event->data, event->size);
        }
    }
}

/* A cut in the file is for whoever reads that far to report. */
static bool check_part(unpacker *u, rfa_status status)
{
    bool is_forgiven =
        status == RFA_ERROR_TRUNCATED || (status == RFA_ERROR_DAMAGED && u->salvages);
    if (status == RFA_ERROR_DAMAGED && !is_forgiven) {
        return REFUSE(u->log,
                      "damaged in its tags or stored header; rfdec --salvage recovers the rest");
    }
    return check_status(u->log, is_forgiven ? RFA_OK : status);
}

static bool load_extra(unpacker *u, rfa_extra_kind kind, buffer *bytes, size_t limit)
{
    rfa_status status = RFA_OK;
    for (size_t got = 1; status == RFA_OK && got > 0 && bytes->size < limit; bytes->size += got) {
        size_t room = (size_t)smaller(limit - bytes->size, KIB + bytes->size);
        got = 0;
        status = !buffer_reserve(bytes, room)
                     ? RFA_ERROR_MEMORY
                     : rfa_reader_extra(u->reader, kind, bytes->size, bytes->data + bytes->size,
                                        room, &got);
    }
    if (status == RFA_ERROR_DAMAGED) {
        buffer_free(bytes);
    }
    return check_part(u, status);
}

bool contents_load_extra(contents *held, unpacker *u, rfa_extra_kind kind)
{
    return load_extra(u, kind, extra_buffer(held, kind), EXTRA_LIMIT);
}

bool metadata_load(metadata *meta, unpacker *u)
{
    const rfa_tag *tags;
    size_t count;
    rfa_status status = rfa_reader_tags(u->reader, &tags, &count);
    if (status == RFA_OK) {
        add_tags(meta, tags, count);
    }
    for (size_t i = 0; check_part(u, status) && i < rfa_reader_picture_count(u->reader); i++) {
        rfa_picture picture = RFA_INIT(rfa_picture);
        status = rfa_reader_picture(u->reader, i, &picture);
        if (status == RFA_OK) {
            metadata_add_picture(meta, &picture);
        }
    }
    bool loaded = report_clean(u->log) &&
                  load_extra(u, RFA_EXTRA_FLAC, &meta->flac_blocks, METADATA_MAX_FLAC_BYTES + 1);
    meta->over_limit |= meta->flac_blocks.size > METADATA_MAX_FLAC_BYTES;
    return loaded && check_complete(meta, u->log);
}

bool contents_load(contents *held, unpacker *u)
{
    for (rfa_extra_kind kind = RFA_EXTRA_HEAD; kind <= RFA_EXTRA_EXTENSION; kind++) {
        if (extra_buffer(held, kind) && !contents_load_extra(held, u, kind)) {
            return false;
        }
    }
    return metadata_load(&held->meta, u);
}

bool check_complete(const metadata *meta, report *log)
{
    if (meta->out_of_memory || meta->flac_blocks.failed) {
        return FAIL_MEMORY(log);
    }
    return !meta->over_limit || REFUSE(log, "the tags are beyond the limits (" METADATA_LIMITS ")");
}

bool contents_check(const contents *held, report *log)
{
    const origin *from = &held->source;
    bool failed = from->head.failed || from->tail.failed || from->speakers.failed ||
                  held->md5.failed || held->extension.failed || held->meta.out_of_memory;
    return !failed || FAIL_MEMORY(log);
}

static bool has_picture(const metadata *have, const rfa_picture *wanted)
{
    for (size_t i = 0; i < have->picture_count; i++) {
        const rfa_picture *picture = &have->pictures[i];
        if (picture->type == wanted->type && picture->size == wanted->size &&
            (wanted->size == 0 || memcmp(picture->data, wanted->data, wanted->size) == 0)) {
            return true;
        }
    }
    return false;
}

/* Both are sorted by key. A key's values must follow in order, among any others. */
static bool has_tags(const rfa_tag **have, size_t have_count, const rfa_tag **want, size_t count)
{
    size_t found = 0;
    for (size_t i = 0; i < have_count && found < count; i++) {
        found += strcasecmp(have[i]->key, want[found]->key) == 0 &&
                 strcmp(have[i]->value, want[found]->value) == 0;
    }
    return found == count;
}

bool metadata_covers(const metadata *have, const metadata *want, report *log)
{
    const rfa_tag **had = tags_by_key(have->tags, have->tag_count);
    const rfa_tag **wanted = tags_by_key(want->tags, want->tag_count);
    bool covers =
        had && wanted ? has_tags(had, have->tag_count, wanted, want->tag_count) : FAIL_MEMORY(log);
    for (size_t i = 0; covers && i < want->picture_count; i++) {
        covers = has_picture(have, &want->pictures[i]);
    }
    free(had);
    free(wanted);
    return covers;
}

identity contents_source(const contents *held)
{
    report ignored = {0};
    input head = input_from_memory(&held->source.head, &ignored);
    return container_identify(&head);
}

void contents_free(contents *held)
{
    metadata_free(&held->meta);
    origin_free(&held->source);
    buffer_free(&held->md5);
    buffer_free(&held->extension);
    *held = (contents){0};
}
