/* The custom allocator, the memory limit, and running out of memory. */
#include "library/support.h"

#define MIB ((size_t)1 << 20)

typedef struct ledger {
    size_t held, peak;
    int calls;
    int failing_call; /* counted from 1; 0 for none */
} ledger;

typedef union block_header {
    size_t size;
    max_align_t alignment;
} block_header;

static void *ledger_allocate(void *user, size_t size)
{
    ledger *account = user;
    if (++account->calls == account->failing_call) {
        return NULL;
    }
    block_header *header = malloc(sizeof *header + size);
    CHECK(header != NULL);
    header->size = size;
    account->held += size;
    account->peak = account->held > account->peak ? account->held : account->peak;
    return memset(header + 1, 0xA5, size);
}

static void ledger_release(void *user, void *memory)
{
    block_header *header = (block_header *)memory - 1;
    ((ledger *)user)->held -= header->size;
    free(header);
}

static rfa_options options_with(ledger *account)
{
    return (rfa_options){.struct_size = sizeof(rfa_options),
                         .allocator = {ledger_allocate, ledger_release, account}};
}

/* ---- Jobs that use each handle to the full ---- */

typedef struct material {
    song song;
    bytes stream;
} material;

typedef rfa_status job(const material *with, const rfa_options *options);

static rfa_status run_encoder(const material *with, const rfa_options *options)
{
    bytes stream;
    rfa_status status = try_encode(&with->song, options, ALL, 100, &stream);
    CHECK(status != RFA_OK || same_bytes(&stream, &with->stream));
    free(stream.data);
    return status;
}

static rfa_status run_decoder(const material *with, const rfa_options *options)
{
    decoded result = decode(&with->stream, options, 1000, 1000);
    CHECK(result.status != RFA_OK || same_bytes(&result.song.pcm, &with->song.pcm));
    decoded_free(&result);
    return result.status;
}

static rfa_status run_one_calls(const material *with, const rfa_options *options)
{
    const bytes *source = &with->song.pcm;
    void *stream, *pcm = NULL;
    size_t size;
    rfa_status status =
        rfa_encode(&with->song.info, source->data, source->size, options, &stream, &size);
    if (status == RFA_OK) {
        status = rfa_decode(stream, size, options, NULL, &pcm, &size);
    }
    CHECK(status == RFA_OK ? memcmp(pcm, source->data, source->size) == 0 : pcm == NULL);
    rfa_free(options, stream);
    rfa_free(options, pcm);
    return status;
}

static rfa_status run_reader(const material *with, const rfa_options *options)
{
    rfa_reader *reader;
    const rfa_tag *tags = NULL;
    size_t count = 0, got;
    uint8_t head[8];
    bytes pcm = {0}, copy = {0};
    rfa_picture picture = RFA_INIT(rfa_picture);
    const rfa_picture *pictures[] = {&picture};
    rfa_sink sink = {write_to_bytes, &copy};
    rfa_status status =
        rfa_reader_open_memory(with->stream.data, with->stream.size, options, &reader);
    status = status ? status : rfa_reader_tags(reader, &tags, &count);
    status = status ? status : rfa_reader_picture(reader, 0, &picture);
    status = status ? status : rfa_reader_extra(reader, RFA_EXTRA_HEAD, 0, head, 8, &got);
    status = status ? status : rfa_retag(reader, tags, count, pictures, 1, &sink);
    status = status ? status : read_from(reader, 0, &pcm);
    if (status == RFA_OK) {
        decoded pulled = pull(reader, 1000);
        status = pulled.status;
        decoded_free(&pulled);
    }
    CHECK(status != RFA_OK || same_bytes(&pcm, &with->song.pcm));
    rfa_reader_close(reader);
    free(pcm.data);
    free(copy.data);
    return status;
}

static job *const jobs[] = {run_encoder, run_decoder, run_one_calls, run_reader};

static material make_material(size_t frames, size_t picture_size, uint32_t packet_frames)
{
    material made = {.song = small_song(frames, 1)};
    free(made.song.picture.data);
    made.song.picture = noise(picture_size, 2);
    made.stream = encode_in_packets(&made.song, packet_frames);
    return made;
}

static void material_free(material *made)
{
    song_free(&made->song);
    free(made->stream.data);
}

/* ---- Tests ---- */

static void test_every_allocation_fails(void)
{
    material with = make_material(120, 100000, 50);
    for (size_t i = 0; i < 2 * COUNT(jobs); i++) {
        for (int call = 1, failed = 1; failed; call++) {
            ledger account = {.failing_call = call};
            rfa_options options = options_with(&account);
            options.packet_frames = 50;
            options.threads = i % 2 ? 2 : 0;
            options.verify = options.salvage = i % 2;
            rfa_status status = jobs[i / 2](&with, &options);
            failed = account.calls >= call;
            CHECK_EQUAL(status, failed ? RFA_ERROR_MEMORY : RFA_OK);
            CHECK_EQUAL(account.held, 0);
            CHECK(failed || call > 3);
        }
    }
    material_free(&with);
}

/* A handle's own peak is enough for it, whatever threads it is asked for. No less is. */
static void test_limit(job *run)
{
    material with = make_material(2100, 9, 512);
    ledger account = {0};
    rfa_options options = options_with(&account);
    options.packet_frames = 512;
    options.compatible = 1; /* else an encoder has memory that it can do without */
    CHECK_OK(run(&with, &options));
    size_t needed = account.peak;
    options.threads = 8;
    const size_t limits[] = {1, needed / 2, needed - 1, needed, 3 * needed, 8 * needed};
    for (size_t i = 0; i < COUNT(limits); i++) {
        account = (ledger){0};
        options.memory_limit = limits[i];
        CHECK_EQUAL(run(&with, &options), limits[i] < needed ? RFA_ERROR_MEMORY_LIMIT : RFA_OK);
        CHECK(account.peak <= limits[i] && account.held == 0);
    }
    material_free(&with);
}

/* The least limits under which release 1.0 coded CD audio of unknown length on a 64-bit system. */
static void test_limits_of_the_first_release(void)
{
    song subject = {.info = cd_format()};
    subject.pcm = tone(&subject.info, 1000, 7);
    rfa_options options = {.struct_size = sizeof options, .memory_limit = 13100433};
    bytes stream;
    CHECK_OK(try_encode(&subject, &options, ALL, ALL, &stream));
    options.memory_limit = 3966641;
    options.salvage = 1;
    decoded result = decode(&stream, &options, ALL, ALL);
    CHECK(result.status == RFA_OK && same_bytes(&result.song.pcm, &subject.pcm));
    decoded_free(&result);
    free(stream.data);
    song_free(&subject);
}

/* Ten times the packets take the same allocations and, but for the index, the same memory. */
static void test_flat_memory(job *run, uint32_t threads)
{
    ledger accounts[2] = {{0}, {0}};
    for (size_t i = 0; i < 2; i++) {
        material with = make_material(i ? 2000 : 200, 9, 50);
        rfa_options options = options_with(&accounts[i]);
        options.packet_frames = 50;
        options.threads = threads;
        CHECK_OK(run(&with, &options));
        material_free(&with);
    }
    CHECK_EQUAL(accounts[1].calls, accounts[0].calls);
    CHECK(accounts[1].peak <= accounts[0].peak + (run == run_reader ? RFA_INDEX_MAX_SIZE : 0));
}

/* CD audio in default packets: nothing is allocated once the format is known. */
static void test_player_footprint(void)
{
    song subject = {.info = cd_format(), .tail = noise(1000, 3)};
    subject.pcm = tone(&subject.info, 5000, 4);
    bytes stream = encode_in_packets(&subject, 0), pcm;
    ledger account = {0};
    rfa_options options = options_with(&account);
    options.memory_limit = 4 * MIB;

    rfa_reader *reader;
    CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, &options, &reader));
    account.failing_call = account.calls + 1;
    CHECK_OK(read_from(reader, 0, &pcm));
    CHECK(same_bytes(&pcm, &subject.pcm));
    rfa_reader_close(reader);

    rfa_decoder *decoder;
    rfa_input input = {stream.data, stream.size, 0};
    rfa_event event = RFA_INIT(rfa_event);
    account.failing_call = 0;
    CHECK_OK(rfa_decoder_open(&options, &decoder));
    while (event.type != RFA_EVENT_END) {
        CHECK_OK(rfa_decoder_push(decoder, &input, 1, &(rfa_output){pcm.data, 4096, 0}, &event));
        account.failing_call = account.calls + 1;
    }
    CHECK_EQUAL(event.frame, 5000);
    rfa_decoder_close(decoder);
    free(pcm.data);
    free(stream.data);
    song_free(&subject);
}

/* A clip of any length decodes in memory sized by that, and not by the packets it might have had.
 */
static void test_short_clips(void)
{
    size_t peak = 0;
    for (size_t frames = 1; frames < 40000; frames = frames * 3 + 2) {
        song subject = {.info = format_of(RFA_ENCODING_SIGNED, 2, 1)};
        subject.pcm = tone(&subject.info, frames, 6);
        bytes stream = encode_in_packets(&subject, 0), pcm;
        ledger account = {0};
        rfa_options options = options_with(&account);
        rfa_reader *reader;
        CHECK_OK(rfa_reader_open_memory(stream.data, stream.size, &options, &reader));
        CHECK(read_from(reader, 0, &pcm) == RFA_OK && same_bytes(&pcm, &subject.pcm));
        CHECK(account.peak > peak && (frames > 1000 || account.peak < MIB / 2));
        peak = account.peak;
        rfa_reader_close(reader);
        free(pcm.data);
        free(stream.data);
        song_free(&subject);
    }
}

/* The widest packets of the format fit under the default limit, at any thread count. */
static void test_largest_packets(void)
{
    song subject = {.info = format_of(RFA_ENCODING_FLOAT, 8, 8)};
    rfa_options options = {.struct_size = sizeof options,
                           .packet_frames = 1 << 18,
                           .level = RFA_LEVEL_BEST,
                           .verify = 1,
                           .threads = 64};
    subject.pcm = tone(&subject.info, 10, 5);
    bytes stream;
    CHECK_OK(try_encode(&subject, &options, ALL, ALL, &stream));
    decoded result = decode(&stream, &options, ALL, ALL);
    CHECK(result.status == RFA_OK && same_bytes(&result.song.pcm, &subject.pcm));
    decoded_free(&result);
    free(stream.data);
    song_free(&subject);
}

int main(void)
{
    test_every_allocation_fails();
    for (size_t i = 0; i < COUNT(jobs); i++) {
        if (jobs[i] != run_one_calls) {
            test_limit(jobs[i]);
            test_flat_memory(jobs[i], 1);
            test_flat_memory(jobs[i], 2);
        }
    }
    test_limits_of_the_first_release();
    test_player_footprint();
    test_short_clips();
    test_largest_packets();
    return 0;
}
