#include "stream/herald.h"

rfa_status rfa_herald_open(rfa_herald *herald, rfa_memory *memory)
{
    rfa_status status = RFA_OK;
    herald->memory = memory;
    herald->inflater = rfa_memory_take(memory, sizeof *herald->inflater, &status);
    return status;
}

void rfa_herald_close(rfa_herald *herald)
{
    rfa_memory_release(herald->memory, herald->inflater);
    rfa_memory_release(herald->memory, herald->tags);
}

static rfa_status announce_tags(rfa_herald *herald, const uint8_t *body, size_t size,
                                rfa_event *event)
{
    size_t count;
    rfa_status status = rfa_tags_count(body, size, &count);
    if (status == RFA_OK) {
        status = rfa_tally_add(&herald->tally, (rfa_tally){.tag_bytes = size, .tags = count});
    }
    rfa_memory_release(herald->memory, herald->tags);
    herald->tags = rfa_memory_take(herald->memory, count * sizeof(rfa_tag), &status);
    if (status == RFA_OK) {
        rfa_tags_read(body, herald->tags, count);
        *event = (rfa_event){.type = RFA_EVENT_TAGS, .tags = herald->tags, .tag_count = count};
    }
    return status;
}

static rfa_status announce_picture(rfa_herald *herald, const uint8_t *body, size_t size,
                                   rfa_event *event)
{
    rfa_status status = rfa_picture_read(body, size, &herald->picture);
    if (status == RFA_OK) {
        status = rfa_tally_add(&herald->tally, (rfa_tally){.pictures = 1});
    }
    if (status == RFA_OK) {
        *event = (rfa_event){.type = RFA_EVENT_PICTURE, .picture = &herald->picture};
    }
    return status;
}

static rfa_status announce_extra(rfa_herald *herald, const uint8_t *body, size_t size,
                                 rfa_event *event)
{
    rfa_piece piece;
    rfa_status status = rfa_piece_read(body, size, herald->inflater, &piece);
    if (status == RFA_OK && piece.kind <= RFA_LAST_EXTRA) {
        /* A program for release 1.0 may take any extra for one of the three that it knows. */
        rfa_event_type type = piece.kind <= RFA_EXTRA_FLAC ? RFA_EVENT_EXTRA : RFA_EVENT_DETAIL;
        *event = (rfa_event){.type = type,
                             .extra_kind = (rfa_extra_kind)piece.kind,
                             .data = piece.data,
                             .size = piece.size};
    }
    return status;
}

rfa_status rfa_herald_announce(rfa_herald *herald, const rfa_scanned *scanned, rfa_event *event)
{
    switch (scanned->chunk.type) {
    case RFA_CHUNK_TAGS:
        return announce_tags(herald, scanned->body, scanned->chunk.size, event);
    case RFA_CHUNK_PICTURE:
        return announce_picture(herald, scanned->body, scanned->chunk.size, event);
    case RFA_CHUNK_EXTRA:
        return announce_extra(herald, scanned->body, scanned->chunk.size, event);
    default:
        return RFA_OK;
    }
}
