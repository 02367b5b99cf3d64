/* FLAC in, native or in Ogg. A file is one or more links: whole streams, one after the other. */
#include "audiofile/decoders/flac_frames.h"
#include "audiofile/tags/trailer.h"

#define SCAN_SIZE (256 * KIB)

typedef struct flac_source {
    importer base;
    bool is_ogg;
    size_t links; /* that have begun */
    flac_stream stream;
    flac_frames frames;
} flac_source;

static bool is_full(const flac_frames *frames)
{
    return frames->header.frames > 0 && frames->count == frames->header.frames;
}

static bool frame_follows(flac_source *flac)
{
    view next = flac_stream_peek(&flac->stream, 2);
    return next.size >= 2 && load_be(next.data, 2) >> 1 == FLAC_SYNC_CODE &&
           !is_full(&flac->frames);
}

/* All up to the next native stream, or to the end of the input. */
static view find_gap(flac_source *flac)
{
    for (size_t size = SCAN_SIZE;; size *= 2) {
        view rest = flac_stream_peek(&flac->stream, size);
        size_t gap = flac->is_ogg ? rest.size : flac_find_stream(rest);
        if (gap < rest.size || rest.size < size || size > INPUT_VIEW_LIMIT) {
            return (view){rest.data, gap};
        }
    }
}

/* Takes the tags off the end of a gap. Those that end a seekable input are read already. */
static view without_tags(flac_source *flac, view gap)
{
    source *from = flac->base.from;
    bool is_last = flac_stream_peek(&flac->stream, 0).size == gap.size;
    size_t size =
        trailer_read(is_last && from->in->seekable ? NULL : &from->meta, gap.data, gap.size);
    return (view){gap.data, gap.size - size};
}

/* A length or a sum shows that the audio is whole. Without one, any oddity may be damage. */
static bool check_link(flac_source *flac, view rest)
{
    importer *self = &flac->base;
    flac_frames *frames = &flac->frames;
    const flac_header *header = &frames->header;
    bool matches = flac_frames_finish(frames);
    bool is_short = frames->count < header->frames;
    bool is_vouched = matches && !is_short && (header->frames > 0 || header->has_md5);
    bool is_closed = flac->is_ogg && flac->stream.ogg.has_last_page;
    if (rest.size > 0 && !is_vouched && !is_closed && !is_full(frames)) {
        return refuse_damage(self, flac->is_ogg ? "a page is broken" : "a frame is broken");
    }
    if (is_short) {
        return import_check_count(self, self->frames - frames->count + header->frames);
    }
    if (!matches) {
        return header->frames > 0 ? refuse_md5(self)
                                  : refuse_damage(self, "it ends there, and fails its MD5 sum");
    }
    if (!is_vouched && frames->first > 0) {
        report_loss(self->log, "the stream's start is missing: it begins at its own %s",
                    import_position(self, frames->first).text);
    }
    if (!is_vouched && flac->is_ogg && !is_closed) {
        report_loss(self->log, "the stream has no last page, so it may be cut short at %s",
                    import_position(self, self->frames).text);
    }
    if (rest.size > INPUT_VIEW_LIMIT || (rest.size > 0 && flac_frames_search(frames, rest.size))) {
        return refuse_leftover(self);
    }
    return import_check_leftover(self, (view){flac_stream_peek(&flac->stream, 0).data, rest.size});
}

static bool end_link(flac_source *flac)
{
    importer *self = &flac->base;
    flac_stream *stream = &flac->stream;
    if (flac->is_ogg) {
        if (flac_stream_peek(stream, 1).size > 0) {
            return is_full(&flac->frames) ? refuse_leftover(self)
                                          : refuse_damage(self, "a frame is broken");
        }
        if (stream->ogg.fault) {
            return refuse_damage(self, stream->ogg.fault);
        }
        if (ogg_page_follows(self->from->in)) {
            return check_link(flac, (view){stream->bytes.data, 0});
        }
        stream->in_pages = false;
    }
    view gap = find_gap(flac);
    bool is_whole = check_link(flac, without_tags(flac, gap));
    stream->start += gap.size;
    return is_whole;
}

static bool same_layout(const speaker_layout *a, const speaker_layout *b, uint32_t channels)
{
    uint32_t usual = rfa_default_mask(channels);
    return (a->kind == LAYOUT_UNKNOWN ? usual : a->mask) ==
           (b->kind == LAYOUT_UNKNOWN ? usual : b->mask);
}

/* Programs name themselves in every link, and the speakers are compared apart. */
static bool has_metadata(const metadata *meta)
{
    size_t unneeded =
        (metadata_find(meta, "ENCODER") != NULL) + (metadata_find(meta, FLAC_MASK_KEY) != NULL);
    return meta->tag_count > unneeded || meta->picture_count > 0 || meta->flac_blocks.size > 0;
}

static bool join_link(flac_source *flac)
{
    importer *self = &flac->base;
    source *from = self->from;
    flac_header *header = &flac->frames.header;
    flac_header last = *header;
    metadata later = {0};
    bool is_read = flac_read_header(&flac->stream, header, &later);
    bool loses_tags = has_metadata(&later);
    metadata_free(&later);
    if (!is_read) {
        return false;
    }
    position_text at = import_position(self, self->frames);
    if (header->sample_rate != last.sample_rate || header->channels != last.channels ||
        header->bits != last.bits || !same_layout(&header->layout, &last.layout, last.channels)) {
        return REFUSE(self->log,
                      "a FLAC stream with another rate, depth or speakers starts at %s; "
                      "split the file there",
                      at.text);
    }
    if (from->head.size > 0 || from->info.frames != RFA_UNKNOWN_FRAMES) {
        return refuse_leftover(self);
    }
    (loses_tags ? report_loss
                : report_warning)(self->log, "the FLAC stream that starts at %s is joined on%s",
                                  at.text, loses_tags ? ", but its tags are not kept" : "");
    flac->links++;
    return flac_frames_begin(&flac->frames);
}

static bool decode(importer *self)
{
    flac_source *flac = (flac_source *)self;
    flac_stream *stream = &flac->stream;
    if (frame_follows(flac)) {
        return flac_frames_decode(&flac->frames);
    }
    if (!end_link(flac) ||
        (stream->in_pages && !ogg_begin_link(&stream->ogg, self, &stream->bytes))) {
        return false;
    }
    if (flac_stream_peek(stream, 1).size > 0) {
        return join_link(flac);
    }
    const flac_header *header = &flac->frames.header;
    memcpy(self->from->md5, header->md5, sizeof header->md5);
    self->from->has_md5 = header->has_md5 && flac->links == 1;
    self->ended = true;
    return true;
}

static void close_flac(importer *self)
{
    flac_source *flac = (flac_source *)self;
    flac_frames_free(&flac->frames);
    ogg_free(&flac->stream.ogg);
    buffer_free(&flac->stream.bytes);
}

/* The length in the first link's header is the file's only if no other link follows. Ogg keeps
 * the start of a stream within one page, so one search serves both forms. */
static bool is_one_link(input *in, uint64_t start)
{
    size_t count = 0;
    for (uint64_t at = start; count < 2 && at < in->size; at += SCAN_SIZE) {
        view rest = input_view(in, at, SCAN_SIZE + FLAC_STREAM_MARK_SIZE - 1);
        for (size_t found; (found = flac_find_stream(rest)) < rest.size; count++) {
            rest = (view){rest.data + found + 1, rest.size - found - 1};
        }
    }
    return count < 2;
}

static bool open_flac(source *from, identity id, bool is_ogg)
{
    static const import_steps steps = {decode, close_flac};
    flac_source *flac = import_start(from, is_ogg ? "Ogg FLAC" : "FLAC", sizeof *flac, &steps);
    if (!flac) {
        return false;
    }
    flac_stream *stream = &flac->stream;
    const flac_header *header = &flac->frames.header;
    stream->owner = &flac->base;
    stream->in_pages = flac->is_ogg = is_ogg;
    flac->frames.stream = stream;
    flac->links = 1;
    metadata outer = {0};
    read_id3_at(from->in, 0, &outer);
    import_skip_to(from->in, id.start);
    bool is_read = (!is_ogg || ogg_begin_link(&stream->ogg, &flac->base, &stream->bytes)) &&
                   flac_read_header(stream, &flac->frames.header, &from->meta);
    metadata_fill(&from->meta, &outer, "ID3v2");
    if (!is_read) {
        return false;
    }
    if (from->in->seekable) {
        trailer_read_input(&from->meta, from->in, id.start);
    }
    /* A pipe cannot be searched. Chains are common in Ogg, and joined native files are rare. */
    bool has_length =
        header->frames > 0 && (from->in->seekable ? is_one_link(from->in, id.start) : !is_ogg);
    from->info.frames = has_length ? header->frames : RFA_UNKNOWN_FRAMES;
    from->info.sample_rate = header->sample_rate;
    from->info.channels = header->channels;
    set_depth(&from->info, (header->bits + 7) / 8, header->bits);
    from->layout = header->layout;
    return flac_frames_begin(&flac->frames);
}

bool native_flac_open(source *from, identity id)
{
    return open_flac(from, id, false);
}

bool ogg_flac_open(source *from, identity id)
{
    return open_flac(from, id, true);
}
