#include "library/support.h"

#include "bitstream/crc.h"

static void reserve(bytes *in, size_t size)
{
    if (!in->data || size > in->capacity) {
        in->capacity = 2 * size + 1;
        uint8_t *grown = realloc(in->data, in->capacity);
        CHECK(grown != NULL);
        in->data = grown;
    }
}

void splice(bytes *in, size_t offset, size_t removed, const void *data, size_t size)
{
    CHECK(offset + removed <= in->size);
    reserve(in, in->size - removed + size);
    memmove(in->data + offset + size, in->data + offset + removed, in->size - offset - removed);
    if (size > 0) {
        memcpy(in->data + offset, data, size);
    }
    in->size = in->size - removed + size;
}

void append(bytes *to, const void *data, size_t size)
{
    splice(to, to->size, 0, data, size);
}

bytes copy_of(const bytes *from)
{
    bytes copy = {0};
    append(&copy, from->data, from->size);
    return copy;
}

int same_bytes(const bytes *a, const bytes *b)
{
    return a->size == b->size && (a->size == 0 || memcmp(a->data, b->data, a->size) == 0);
}

int write_to_bytes(void *user, const void *data, size_t size)
{
    append(user, data, size);
    return 0;
}

/* ---- Signals ---- */

bytes noise(size_t size, uint64_t seed)
{
    bytes made = {check_alloc(size), size, size};
    for (size_t i = 0; i < size; i++) {
        made.data[i] = (uint8_t)next_random(&seed);
    }
    return made;
}

rfa_info format_of(rfa_encoding encoding, uint32_t bytes_per_sample, uint32_t channels)
{
    return (rfa_info){.struct_size = sizeof(rfa_info),
                      .frames = RFA_UNKNOWN_FRAMES,
                      .sample_rate = 44100,
                      .channels = channels,
                      .encoding = encoding,
                      .bytes_per_sample = bytes_per_sample};
}

rfa_info cd_format(void)
{
    return format_of(RFA_ENCODING_SIGNED, 2, 2);
}

bytes tone(const rfa_info *info, size_t frames, uint64_t seed)
{
    size_t width = info->bytes_per_sample;
    size_t size = frames * rfa_frame_size(info);
    bytes made = {check_alloc(size), size, size};
    for (size_t i = 0; i < frames * info->channels; i++) {
        uint64_t phase = i / info->channels % 100;
        uint64_t sample = ((phase < 50 ? phase : 100 - phase) + 1) << 56;
        sample |= (uint64_t)next_random(&seed) << 21;
        for (size_t byte = 0; byte < width; byte++) {
            size_t at = info->big_endian ? byte : width - 1 - byte;
            made.data[i * width + at] = (uint8_t)(sample >> (56 - 8 * byte));
        }
    }
    return made;
}

song small_song(size_t frames, uint64_t seed)
{
    song made = {.info = cd_format(), .picture = noise(9, 2), .tail = noise(5, 3), .has_tags = 1};
    made.info.frames = frames;
    made.pcm = tone(&made.info, frames, seed);
    append(&made.head, "RIFF RIFF RIFF RIFF RIFF RIFF", 29);
    return made;
}

void song_free(song *subject)
{
    free(subject->pcm.data);
    free(subject->head.data);
    free(subject->tail.data);
    free(subject->picture.data);
}

static void append_number(bytes *to, uint64_t value, size_t size)
{
    while (size-- > 0) {
        append(to, &(uint8_t){(uint8_t)(value >> 8 * size)}, 1);
    }
}

bytes flac_blocks(uint64_t second)
{
    static const uint8_t zeros[400];
    bytes blocks = {0};
    append(&blocks,
           "\2\0\0\4test\x85\0\2\x1C"
           "1234567890123",
           25);
    append(&blocks, zeros, 395 - 13);
    append_number(&blocks, 3, 1);
    for (uint64_t track = 0; track < 3; track++) {
        uint64_t indexes = (track + 1) % 3;
        append_number(&blocks, track == 0 ? 0 : track == 1 ? second - 100 : 441000, 8);
        append_number(&blocks, track < 2 ? track + 1 : 255, 1);
        append(&blocks, track == 1 ? (const void *)"GBAAA7300002" : zeros, 12);
        append(&blocks, zeros, 14);
        append_number(&blocks, indexes, 1);
        for (uint64_t i = 0; i < indexes; i++) {
            append_number(&blocks, 100 * i, 8);
            append_number(&blocks, (2 - indexes + i) << 24, 4);
        }
    }
    return blocks;
}

/* ---- Encoding ---- */

typedef struct encoding {
    rfa_encoder *encoder;
    rfa_status status;
    size_t input_step;
    rfa_output room;
    bytes *stream;
} encoding;

static void write_all(encoding *run, const uint8_t *pcm, size_t size)
{
    rfa_input input = {pcm, size, 0};
    while (run->status == RFA_OK) {
        run->room.position = 0;
        run->status = rfa_encoder_write(run->encoder, &input, &run->room);
        append(run->stream, run->room.data, run->room.position);
        if (run->room.position < run->room.size) {
            CHECK(run->status != RFA_OK || input.position == size);
            break;
        }
    }
}

static void add_extra(encoding *run, rfa_extra_kind kind, const bytes *extra)
{
    for (size_t at = 0, size; at < extra->size && run->status == RFA_OK; at += size) {
        size = rfa_at_most(run->input_step, extra->size - at);
        run->status = rfa_encoder_add_extra(run->encoder, kind, extra->data + at, size);
        write_all(run, NULL, 0);
    }
}

static void add_tag(encoding *run, const song *subject, const char *key, const char *value)
{
    if (subject->has_tags && run->status == RFA_OK) {
        run->status = rfa_encoder_add_tags(run->encoder, &(rfa_tag){key, value}, 1);
    }
}

rfa_status try_encode(const song *subject, const rfa_options *options, size_t input_step,
                      size_t output_step, bytes *stream)
{
    size_t room = rfa_at_most(output_step, 2 * subject->pcm.size + 4096);
    encoding run = {NULL, RFA_OK, input_step, {check_alloc(room), room, 0}, stream};
    *stream = (bytes){0};
    run.status = rfa_encoder_open(&subject->info, options, &run.encoder);
    add_extra(&run, RFA_EXTRA_HEAD, &subject->head);
    add_tag(&run, subject, "TITLE", "Caf\xC3\xA9");
    if (subject->picture.size > 0 && run.status == RFA_OK) {
        rfa_picture picture = {
            sizeof picture,       3, 4, 5, 24, 0, "image/png", "front", subject->picture.data,
            subject->picture.size};
        run.status = rfa_encoder_add_picture(run.encoder, &picture);
    }
    for (size_t at = 0, size; at < subject->pcm.size; at += size) {
        size = rfa_at_most(input_step, subject->pcm.size - at);
        write_all(&run, subject->pcm.data + at, size);
    }
    add_extra(&run, RFA_EXTRA_TAIL, &subject->tail);
    add_tag(&run, subject, "ARTIST", "");
    for (int done = 0; !done && run.status == RFA_OK;) {
        run.room.position = 0;
        run.status = rfa_encoder_finish(run.encoder, &run.room, &done);
        append(stream, run.room.data, run.room.position);
    }
    rfa_encoder_close(run.encoder);
    free(run.room.data);
    return run.status;
}

bytes encode_in_packets(const song *subject, uint32_t packet_frames)
{
    rfa_options options = {.struct_size = sizeof options, .packet_frames = packet_frames};
    bytes stream;
    CHECK_OK(try_encode(subject, &options, ALL, ALL, &stream));
    return stream;
}

/* ---- Decoding ---- */

static void list_tags(bytes *list, const rfa_tag *tags, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        append(list, tags[i].key, strlen(tags[i].key));
        append(list, "=", 1);
        append(list, tags[i].value, strlen(tags[i].value));
        append(list, "\n", 1);
    }
}

/* Offers what follows the stream in pieces. */
static uint32_t judge_rest(rfa_decoder *decoder, const bytes *stream, size_t at, size_t step)
{
    uint32_t skipped;
    do {
        rfa_input rest = {stream->data + at, rfa_at_most(step, stream->size - at), 0};
        at += rest.size;
        CHECK_OK(rfa_decoder_skipped(decoder, &rest, at == stream->size, &skipped));
        CHECK_EQUAL(rest.position, rest.size);
    } while (at < stream->size);
    return skipped;
}

static void record(decoded *result, const rfa_event *event)
{
    if (event->type >= RFA_EVENT_INFO) {
        append(&result->events, &"ITPXDESL"[event->type - RFA_EVENT_INFO], 1);
    }
    if (event->type == RFA_EVENT_INFO) {
        result->song.info = *event->info;
    } else if (event->type == RFA_EVENT_PICTURE) {
        append(&result->song.picture, event->picture->data, event->picture->size);
    } else if (event->type == RFA_EVENT_EXTRA) {
        append(event->extra_kind == RFA_EXTRA_HEAD ? &result->song.head : &result->song.tail,
               event->data, event->size);
    } else if (event->type == RFA_EVENT_DAMAGE) {
        result->cause = result->cause != RFA_OK ? result->cause : event->cause;
        result->lost_frames += event->lost_frames;
    }
    list_tags(&result->tags, event->tags, event->tag_count);
}

decoded decode(const bytes *stream, const rfa_options *options, size_t input_step,
               size_t output_step)
{
    decoded result = {0};
    size_t room = rfa_at_most(output_step, 4 * stream->size + 4096);
    rfa_output output = {check_alloc(room), room, 0};
    rfa_input input = {NULL, 0, 0};
    uint8_t *piece = NULL;
    rfa_event event = {.struct_size = sizeof event, .type = RFA_EVENT_NEED_INPUT};
    rfa_decoder *decoder;
    result.status = rfa_decoder_open(options, &decoder);
    while (result.status == RFA_OK && event.type != RFA_EVENT_END) {
        if (event.type == RFA_EVENT_NEED_INPUT) {
            /* A fresh block each time, so that sanitizers see any pointer that is kept. */
            CHECK_EQUAL(input.position, input.size);
            result.taken += input.size;
            size_t size = rfa_at_most(input_step, stream->size - result.taken);
            free(piece);
            piece = memcpy(check_alloc(size), stream->data + result.taken, size);
            input = (rfa_input){piece, size, 0};
        }
        output.position = 0;
        int last = result.taken + input.size == stream->size;
        result.status = rfa_decoder_push(decoder, &input, last, &output, &event);
        append(&result.song.pcm, output.data, output.position);
        result.frame = event.frame;
        if (result.status == RFA_OK) {
            CHECK(!last || event.type != RFA_EVENT_NEED_INPUT);
            CHECK(event.type != RFA_EVENT_OUTPUT_FULL || output.position == room);
            record(&result, &event);
        }
    }
    result.taken += input.position;
    if (result.status == RFA_OK) {
        result.skipped = judge_rest(decoder, stream, result.taken, input_step);
    }
    append(&result.tags, "", 1);
    append(&result.events, "", 1);
    rfa_decoder_close(decoder);
    free(piece);
    free(output.data);
    return result;
}

void decoded_free(decoded *result)
{
    song_free(&result->song);
    free(result->tags.data);
    free(result->events.data);
}

rfa_status decode_status(const bytes *stream)
{
    decoded result = decode(stream, NULL, ALL, ALL);
    decoded_free(&result);
    return result.status;
}

decoded pull(rfa_reader *reader, size_t output_step)
{
    decoded result = {0};
    rfa_output output = {check_alloc(output_step), output_step, 0};
    rfa_event event = RFA_INIT(rfa_event);
    while (result.status == RFA_OK && event.type != RFA_EVENT_END) {
        output.position = 0;
        result.status = rfa_reader_pull(reader, &output, &event);
        append(&result.song.pcm, output.data, output.position);
        result.frame = event.frame;
        if (result.status == RFA_OK) {
            CHECK(event.type != RFA_EVENT_NEED_INPUT);
            record(&result, &event);
        }
    }
    result.skipped = rfa_reader_skipped(reader);
    append(&result.tags, "", 1);
    append(&result.events, "", 1);
    free(output.data);
    return result;
}

bytes tags_of(rfa_reader *reader)
{
    const rfa_tag *tags;
    size_t count;
    bytes list = {0};
    CHECK_OK(rfa_reader_tags(reader, &tags, &count));
    list_tags(&list, tags, count);
    append(&list, "", 1);
    return list;
}

static int source_read(void *user, void *buffer, size_t size, size_t *got)
{
    counting_source *source = user;
    *got = rfa_at_most(size, source->size - source->cursor);
    memcpy(buffer, source->stream->data + source->cursor, *got);
    source->cursor += *got;
    source->bytes_read += *got;
    return source->calls_left-- == 0;
}

static int source_seek(void *user, uint64_t offset)
{
    counting_source *source = user;
    CHECK(offset < source->size);
    source->cursor = (size_t)offset;
    return source->calls_left-- == 0;
}

rfa_status open_counting(counting_source *source, const rfa_options *options, rfa_reader **reader)
{
    return rfa_reader_open(&(rfa_source){source_read, source_seek, source->size, source}, options,
                           reader);
}

uint64_t frames_in(const rfa_reader *reader)
{
    rfa_info info = RFA_INIT(rfa_info);
    CHECK_OK(rfa_reader_info(reader, &info));
    return info.frames;
}

rfa_status read_from(rfa_reader *reader, uint64_t frame, bytes *pcm)
{
    rfa_info info = RFA_INIT(rfa_info);
    CHECK_OK(rfa_reader_info(reader, &info));
    size_t step = info.packet_frames * 3 / 2 + 1;
    uint8_t *buffer = check_alloc(step * rfa_frame_size(&info));
    rfa_status status = rfa_reader_seek(reader, frame);
    *pcm = (bytes){0};
    for (size_t got = step; status == RFA_OK && got == step;) {
        status = rfa_reader_read(reader, RFA_SAMPLES_STORED, buffer, step, &got);
        append(pcm, buffer, got * rfa_frame_size(&info));
    }
    free(buffer);
    return status;
}

/* ---- Taking streams apart ---- */

size_t list_chunks(const bytes *stream, located **chunks)
{
    size_t count = 0;
    *chunks = check_alloc(stream->size / RFA_CHUNK_HEADER_SIZE * sizeof **chunks);
    for (size_t offset = RFA_HEADER_SIZE; offset < stream->size; count++) {
        located *next = &(*chunks)[count];
        CHECK(rfa_chunk_read(stream->data + offset, &next->chunk));
        next->offset = offset;
        next->span = rfa_chunk_span(&next->chunk);
        offset += next->span;
    }
    return count;
}

located find_chunk(const bytes *stream, uint8_t type, size_t n)
{
    located *chunks;
    size_t count = list_chunks(stream, &chunks);
    size_t i = 0;
    for (; i < count && (chunks[i].chunk.type != type || n-- > 0); i++) {
    }
    CHECK(i < count);
    located found = chunks[i];
    free(chunks);
    return found;
}

void insert_chunk(bytes *stream, located before, uint8_t type, const void *body, size_t size)
{
    uint8_t header[RFA_CHUNK_HEADER_SIZE];
    rfa_chunk chunk = {.type = type, .size = (uint32_t)size, .place = before.chunk.place};
    rfa_chunk_write(header, &chunk);
    splice(stream, before.offset, 0, body, size);
    splice(stream, before.offset, 0, header, sizeof header);
}

void reseal(bytes *stream)
{
    uint32_t link = rfa_crc32(stream->data, RFA_HEADER_SIZE - 4, 0);
    rfa_put_field(stream->data + RFA_HEADER_SIZE - 4, 4, link);
    for (uint64_t offset = RFA_HEADER_SIZE; offset + RFA_CHUNK_HEADER_SIZE <= stream->size;) {
        uint8_t *header = stream->data + offset;
        rfa_chunk chunk = {0};
        if (!rfa_chunk_read(header, &chunk) && chunk.type == 0) {
            break; /* no sync word: a forged size has led astray */
        }
        chunk.place.offset = (uint32_t)offset;
        chunk.place.link = link;
        offset += RFA_CHUNK_HEADER_SIZE;
        size_t present = rfa_at_most(chunk.size, stream->size - offset);
        chunk.body_crc = rfa_crc32(header + RFA_CHUNK_HEADER_SIZE, present, 0);
        rfa_chunk_write(header, &chunk);
        link = chunk.crc;
        offset += chunk.size;
    }
}
