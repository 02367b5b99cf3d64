#include "preface.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* More than any cue sheet or list of speakers. The rest of a longer extra is of no use here. */
#define MOST_BYTES ((size_t)16 << 20)

rfa_status preface_read_header(preface *self, const void *start, size_t size, int last)
{
    rfa_decoder *decoder = NULL;
    rfa_input input = {start, size, 0};
    rfa_event event = RFA_INIT(rfa_event);
    rfa_status status = rfa_decoder_open(NULL, &decoder);
    if (status == RFA_OK) {
        status = rfa_decoder_push(decoder, &input, last, NULL, &event);
    }
    if (status == RFA_OK && event.type == RFA_EVENT_INFO) {
        self->info = *event.info;
    }
    rfa_decoder_close(decoder);
    return status;
}

static rfa_status append(preface_bytes *bytes, const void *data, size_t size)
{
    if (size == 0 || bytes->size >= MOST_BYTES) {
        return RFA_OK;
    }
    char *grown = realloc(bytes->data, bytes->size + size);
    if (!grown) {
        return RFA_ERROR_MEMORY;
    }
    memcpy(grown + bytes->size, data, size);
    *bytes = (preface_bytes){grown, bytes->size + size};
    return RFA_OK;
}

rfa_status preface_take(preface *self, const rfa_event *event)
{
    if (event->type == RFA_EVENT_DETAIL && event->extra_kind == RFA_EXTRA_SPEAKERS) {
        return append(&self->speakers, event->data, event->size);
    }
    if (event->type == RFA_EVENT_EXTRA && event->extra_kind == RFA_EXTRA_FLAC) {
        return append(&self->flac_blocks, event->data, event->size);
    }
    for (size_t i = 0; event->type == RFA_EVENT_TAGS && i < event->tag_count; i++) {
        const rfa_tag *tag = &event->tags[i];
        if (!self->sheet.data && strcasecmp(tag->key, "CUESHEET") == 0) {
            return append(&self->sheet, tag->value, strlen(tag->value) + 1);
        }
    }
    return RFA_OK;
}

rfa_status preface_speakers(const preface *self, uint8_t *speakers)
{
    return rfa_speakers(&self->info, self->speakers.data, self->speakers.size, speakers);
}

rfa_status preface_tracks(const preface *self, rfa_track **tracks, size_t *count,
                          rfa_cue_fault *fault)
{
    return rfa_tracks_parse(&self->info, self->sheet.data, self->flac_blocks.data,
                            self->flac_blocks.size, NULL, tracks, count, fault);
}

void preface_clear(preface *self)
{
    free(self->speakers.data);
    free(self->flac_blocks.data);
    free(self->sheet.data);
    memset(self, 0, sizeof *self);
}
