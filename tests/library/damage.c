/* Damage is reported at its position, and salvage loses only the packets that it touches. */
#include "library/support.h"

enum {
    FRAME_SIZE = 4
};

static const rfa_options salvage = {.struct_size = sizeof salvage, .salvage = 1};

typedef struct original {
    song song;
    bytes stream;
    located *chunks;
    size_t count;
} original;

/* Bytes [from, to) of the original. An insertion has from == to. */
typedef struct spot {
    size_t from, to;
} spot;

static original make_original(song subject, uint32_t packet_frames)
{
    original made = {.song = subject, .stream = encode_in_packets(&subject, packet_frames)};
    made.count = list_chunks(&made.stream, &made.chunks);
    CHECK(made.chunks != NULL);
    return made;
}

static void original_free(original *sound)
{
    song_free(&sound->song);
    free(sound->stream.data);
    free(sound->chunks);
}

static spot whole_chunk(const located *chunk)
{
    return (spot){chunk->offset, chunk->offset + chunk->span};
}

static int touches(spot place, const located *chunk)
{
    return place.from < chunk->offset + chunk->span && place.to > chunk->offset;
}

static int is_prefix(const bytes *part, const bytes *whole)
{
    return part->size <= whole->size &&
           (part->size == 0 || memcmp(part->data, whole->data, part->size) == 0);
}

/* The frame of the chunk that holds a byte. */
static uint64_t frame_at(const original *sound, size_t offset)
{
    size_t i = sound->count - 1;
    while (i > 0 && sound->chunks[i].offset > offset) {
        i--;
    }
    return sound->chunks[i].chunk.place.frame;
}

/* Each packet is there and right, or was touched and is silent or past the end. */
static void check_salvaged(const original *sound, const bytes *pcm, spot first, spot second)
{
    CHECK(pcm->size <= sound->song.pcm.size);
    for (size_t i = 0; i + 1 < sound->count; i++) {
        size_t from = (size_t)sound->chunks[i].chunk.place.frame * FRAME_SIZE;
        size_t to = (size_t)sound->chunks[i + 1].chunk.place.frame * FRAME_SIZE;
        if (from == to || (to <= pcm->size &&
                           memcmp(pcm->data + from, sound->song.pcm.data + from, to - from) == 0)) {
            continue;
        }
        CHECK(touches(first, &sound->chunks[i]) || touches(second, &sound->chunks[i]));
        for (size_t at = from; at < to && at < pcm->size; at++) {
            CHECK_EQUAL(pcm->data[at], 0);
        }
    }
}

/* Returns the frame at which the error was reported. */
static uint64_t check_refused(const original *sound, const bytes *stream, size_t input_step)
{
    decoded result = decode(stream, NULL, input_step, ALL);
    CHECK(result.status != RFA_OK && is_prefix(&result.song.pcm, &sound->song.pcm));
    CHECK_EQUAL(result.frame * FRAME_SIZE, result.song.pcm.size);
    decoded_free(&result);
    return result.frame;
}

static int any_packet_survives(const original *sound, spot place)
{
    for (size_t i = 0; i < sound->count; i++) {
        if (sound->chunks[i].chunk.type == RFA_CHUNK_PACKET && !touches(place, &sound->chunks[i])) {
            return 1;
        }
    }
    return 0;
}

/* A reader keeps what the decoder does, whether it is asked for samples, tags or events. */
static void check_handles_agree(const bytes *stream, const decoded *pushed)
{
    counting_source source = {stream, stream->size, 0, 0, -1};
    rfa_reader *reader;
    bytes pcm;
    CHECK_OK(open_counting(&source, &salvage, &reader));
    CHECK_OK(read_from(reader, 0, &pcm));
    CHECK(same_bytes(&pcm, &pushed->song.pcm));
    bytes tags = tags_of(reader);
    CHECK(same_bytes(&tags, &pushed->tags));
    decoded pulled = pull(reader, 4096);
    CHECK(pulled.status == RFA_OK && same_bytes(&pulled.song.pcm, &pcm));
    CHECK(same_bytes(&pulled.events, &pushed->events) && pulled.cause == pushed->cause);
    CHECK(rfa_reader_damage(reader) != RFA_OK);
    rfa_reader_close(reader);
    decoded_free(&pulled);
    free(tags.data);
    free(pcm.data);
}

static void check_decoder_salvage(const original *sound, const bytes *stream, spot first,
                                  spot second)
{
    decoded result = decode(stream, &salvage, first.from % 2 ? 61 : ALL, ALL);
    CHECK_OK(result.status);
    CHECK(result.cause != RFA_OK && result.events.data[0] == 'I');
    check_salvaged(sound, &result.song.pcm, first, second);
    if (result.song.info.frames != RFA_UNKNOWN_FRAMES) {
        CHECK_EQUAL(result.frame, result.song.info.frames);
    }
    check_handles_agree(stream, &result);
    decoded_free(&result);
}

static void check_readers(const original *sound, const bytes *stream, spot first, spot second)
{
    rfa_reader *reader;
    bytes pcm;
    if (rfa_reader_open_memory(stream->data, stream->size, NULL, &reader) == RFA_OK) {
        rfa_status status = read_from(reader, 0, &pcm);
        CHECK(is_prefix(&pcm, &sound->song.pcm));
        CHECK(status != RFA_OK || pcm.size == sound->song.pcm.size);
        rfa_reader_close(reader);
        free(pcm.data);
    } else {
        CHECK(first.from < RFA_HEADER_SIZE);
    }

    CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, &salvage, &reader));
    CHECK_OK(read_from(reader, 0, &pcm));
    check_salvaged(sound, &pcm, first, second);
    CHECK(same_bytes(&pcm, &sound->song.pcm) || rfa_reader_damage(reader) != RFA_OK);

    /* The same again by seeking, backwards, to the last frame of each packet. */
    for (size_t i = sound->count - 1; i > 0; i--) {
        size_t end = (size_t)sound->chunks[i].chunk.place.frame, got;
        uint8_t frame[FRAME_SIZE];
        if (end > 0 && end * FRAME_SIZE <= pcm.size && (sound->count < 50 || i % 16 == 0)) {
            CHECK_OK(rfa_reader_seek(reader, end - 1));
            CHECK_OK(rfa_reader_read(reader, RFA_SAMPLES_STORED, frame, 1, &got));
            const uint8_t *expected = pcm.data + (end - 1) * FRAME_SIZE;
            CHECK(got == 1 && (memcmp(frame, expected, FRAME_SIZE) == 0 ||
                               touches(first, &sound->chunks[i - 1]) ||
                               touches(second, &sound->chunks[i - 1])));
        }
    }
    rfa_reader_close(reader);
    free(pcm.data);
}

static void check_all(const original *sound, const bytes *stream, spot first, spot second)
{
    check_refused(sound, stream, first.from % 2 ? ALL : 61);
    if (first.from >= RFA_HEADER_SIZE || any_packet_survives(sound, first)) {
        check_decoder_salvage(sound, stream, first, second);
        check_readers(sound, stream, first, second);
    }
}

/* Replaces the bytes of a spot with `inserted` others, unless that changes nothing. */
static void check_replaced(const original *sound, spot place, const void *data, size_t inserted)
{
    bytes stream = copy_of(&sound->stream);
    splice(&stream, place.from, place.to - place.from, data, inserted);
    if (!is_prefix(&sound->stream, &stream)) {
        check_all(sound, &stream, place, place);
    }
    free(stream.data);
}

static void test_every_bit(const original *sound)
{
    bytes stream = copy_of(&sound->stream);
    for (size_t bit = 0; bit < 8 * stream.size; bit++) {
        size_t at = bit / 8;
        stream.data[at] ^= (uint8_t)(1U << bit % 8);
        CHECK_EQUAL(check_refused(sound, &stream, ALL), frame_at(sound, at));
        if (bit % 8 == at % 8) {
            check_all(sound, &stream, (spot){at, at + 1}, (spot){0, 0});
        }
        stream.data[at] = sound->stream.data[at];
    }
    free(stream.data);
}

static void test_every_cut(const original *sound)
{
    for (size_t size = 1; size < sound->stream.size; size++) {
        bytes stream = {sound->stream.data, size, size};
        CHECK_EQUAL(decode_status(&stream), RFA_ERROR_TRUNCATED);
        CHECK_EQUAL(check_refused(sound, &stream, 7), frame_at(sound, size));
        check_replaced(sound, (spot){size, sound->stream.size}, NULL, 0);

        rfa_reader *reader;
        rfa_info info = RFA_INIT(rfa_info);
        rfa_status status = rfa_reader_open_memory(stream.data, size, NULL, &reader);
        CHECK_EQUAL(status, size < RFA_HEADER_SIZE ? RFA_ERROR_TRUNCATED : RFA_OK);
        if (reader) {
            CHECK_EQUAL(rfa_reader_damage(reader), RFA_ERROR_TRUNCATED);
            CHECK_OK(rfa_reader_info(reader, &info));
            CHECK_EQUAL(info.frames, frame_at(sound, size));
        }
        rfa_reader_close(reader);
    }
}

static void test_every_lost_or_added_byte(const original *sound)
{
    for (size_t at = 0; at < sound->stream.size; at++) {
        check_replaced(sound, (spot){at, at + 1}, NULL, 0);
        check_replaced(sound, (spot){at, at}, "\xF5", 1);
    }
}

static void test_moved_chunks(const original *sound)
{
    const uint8_t *data = sound->stream.data;
    for (size_t i = 0; i < sound->count; i++) {
        const located *a = &sound->chunks[i];
        check_replaced(sound, whole_chunk(a), NULL, 0);
        for (size_t j = i + 1; j < sound->count; j++) {
            const located *b = &sound->chunks[j];
            check_replaced(sound, (spot){b->offset, b->offset}, data + a->offset, a->span);
            check_replaced(sound, (spot){a->offset, a->offset}, data + b->offset, b->span);

            bytes swapped = copy_of(&sound->stream);
            splice(&swapped, b->offset, b->span, data + a->offset, a->span);
            splice(&swapped, a->offset, a->span, data + b->offset, b->span);
            CHECK_EQUAL(check_refused(sound, &swapped, ALL), a->chunk.place.frame);
            /* Of three in reverse order only one can be kept, and it need not be the middle one. */
            spot first = j == i + 2 ? (spot){a->offset, b->offset} : whole_chunk(a);
            check_all(sound, &swapped, first, whole_chunk(b));
            free(swapped.data);
        }
    }
}

/* The other stream has the same format and length, and other samples. */
static void test_foreign_packets(const original *sound, const original *other)
{
    for (size_t i = 0; i < sound->count; i++) {
        const located *foreign = &other->chunks[i];
        if (foreign->chunk.type == RFA_CHUNK_PACKET) {
            check_replaced(sound, whole_chunk(&sound->chunks[i]),
                           other->stream.data + foreign->offset, foreign->span);
        }
    }
}

/* Without salvage, a seek still gets past damage that has moved nothing. */
static void test_seek_past_damage(const original *sound)
{
    located hit = find_chunk(&sound->stream, RFA_CHUNK_PACKET, 1);
    size_t next = (size_t)find_chunk(&sound->stream, RFA_CHUNK_PACKET, 2).chunk.place.frame;
    for (size_t at = hit.offset; at < hit.offset + hit.span; at += 16) {
        bytes stream = copy_of(&sound->stream), pcm;
        rfa_reader *reader;
        stream.data[at] ^= 1;
        CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, NULL, &reader));
        CHECK_EQUAL(read_from(reader, 0, &pcm), RFA_ERROR_DAMAGED);
        CHECK_EQUAL(pcm.size, hit.chunk.place.frame * FRAME_SIZE);
        free(pcm.data);
        CHECK_OK(read_from(reader, next, &pcm));
        CHECK_EQUAL(pcm.size, sound->song.pcm.size - next * FRAME_SIZE);
        CHECK(memcmp(pcm.data, sound->song.pcm.data + next * FRAME_SIZE, pcm.size) == 0);
        rfa_reader_close(reader);
        free(pcm.data);
        free(stream.data);
    }
}

static void test_metadata_outlives_stream_header(const original *sound)
{
    bytes stream = copy_of(&sound->stream);
    memset(stream.data, 0, RFA_HEADER_SIZE);
    for (size_t step = 1; step < 100000; step *= 40) {
        decoded result = decode(&stream, &salvage, step, ALL);
        CHECK(result.status == RFA_OK && strcmp((char *)result.events.data, "IDXTPXTE") == 0);
        CHECK(same_bytes(&result.song.head, &sound->song.head));
        CHECK(same_bytes(&result.song.picture, &sound->song.picture));
        CHECK(same_bytes(&result.song.pcm, &sound->song.pcm));
        decoded_free(&result);
    }
    free(stream.data);
}

/* Rather than fail, the decoder does without what it has no memory to hold back. */
static void test_too_much_to_hold_back(void)
{
    song subject = small_song(45, 1);
    free(subject.head.data);
    subject.head = noise(1 << 20, 4);
    bytes stream = encode_in_packets(&subject, 10);
    rfa_options limited = {.struct_size = sizeof limited, .salvage = 1, .memory_limit = 2 << 20};
    stream.data[0] = 0;
    decoded all = decode(&stream, &salvage, 5000, ALL), some = decode(&stream, &limited, 5000, ALL);
    CHECK(all.status == RFA_OK && same_bytes(&all.song.head, &subject.head));
    CHECK(some.status == RFA_OK && some.song.head.size < subject.head.size);
    CHECK(same_bytes(&some.song.pcm, &subject.pcm));
    decoded_free(&all);
    decoded_free(&some);
    free(stream.data);
    song_free(&subject);
}

/* With salvage, damage to the head, in its header or its body, does not hide the tail. */
static void test_extra_behind_damage(const original *sound)
{
    located head = find_chunk(&sound->stream, RFA_CHUNK_EXTRA, 0);
    for (size_t at = head.offset; at < head.offset + head.span; at += head.span - 1) {
        bytes stream = copy_of(&sound->stream);
        rfa_reader *reader;
        uint8_t tail[16];
        size_t got;
        stream.data[at] ^= 1;
        CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, &salvage, &reader));
        CHECK_OK(rfa_reader_extra(reader, RFA_EXTRA_TAIL, 0, tail, sizeof tail, &got));
        CHECK(same_bytes(&(bytes){tail, got, 0}, &sound->song.tail));
        CHECK_EQUAL(rfa_reader_damage(reader), RFA_ERROR_DAMAGED);
        rfa_reader_close(reader);
        free(stream.data);
    }
}

static void test_byte_lost_within_tags(const original *sound)
{
    bytes stream = copy_of(&sound->stream);
    splice(&stream, find_chunk(&stream, RFA_CHUNK_TAGS, 0).offset + RFA_CHUNK_HEADER_SIZE, 1, "",
           0);
    rfa_reader *reader;
    const rfa_tag *tags;
    size_t count;
    CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, NULL, &reader));
    CHECK_EQUAL(rfa_reader_tags(reader, &tags, &count), RFA_ERROR_DAMAGED);
    rfa_reader_close(reader);
    free(stream.data);
}

/* Flips, cuts, and runs of up to 5000 bytes that are overwritten, lost or added. */
static void test_sampled(const original *sound, int rounds)
{
    uint64_t seed = 11;
    bytes junk = noise(5000, 12);
    size_t size = sound->stream.size;
    for (int round = 0; round < rounds; round++) {
        size_t at = next_random(&seed) % size;
        size_t run = rfa_at_most(1 + next_random(&seed) % junk.size, size - at);
        uint8_t flipped = (uint8_t)(sound->stream.data[at] ^ 1U << round % 8);
        check_replaced(sound, (spot){at, at + 1}, &flipped, 1);
        check_replaced(sound, (spot){at, at + run}, junk.data, run);
        check_replaced(sound, (spot){at, at + run}, NULL, 0);
        check_replaced(sound, (spot){at, at}, junk.data, run);
        check_replaced(sound, (spot){at, size}, NULL, 0);
    }
    check_replaced(sound, (spot){0, 512}, junk.data, 512);
    free(junk.data);
}

int main(void)
{
    original small = make_original(small_song(45, 1), 10);
    song other_song = small_song(45, 2);
    other_song.tail.data[0] ^= 1;
    other_song.head.data[0] ^= 1;
    original other = make_original(other_song, 10);
    test_every_bit(&small);
    test_every_cut(&small);
    test_every_lost_or_added_byte(&small);
    test_moved_chunks(&small);
    test_foreign_packets(&small, &other);
    test_seek_past_damage(&small);
    test_metadata_outlives_stream_header(&small);
    test_too_much_to_hold_back();
    test_extra_behind_damage(&small);
    test_byte_lost_within_tags(&small);

    song piped = small_song(40000, 3);
    piped.info.frames = RFA_UNKNOWN_FRAMES;
    original large = make_original(piped, 256);
    test_sampled(&large, 3);

    original_free(&small);
    original_free(&other);
    original_free(&large);
    return 0;
}
