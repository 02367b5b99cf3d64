/* Other lossless formats in, through libsndfile. It pulls in a dozen codec libraries, which
 * would double the cost of starting the tools, so it is loaded when a file needs it. */
#include "audiofile/samples.h"
#include "audiofile/source.h"

#include <dlfcn.h>
#include <pthread.h>
#include <sndfile.h>
#include <stdlib.h>

#ifdef __APPLE__
#define LIBRARY_NAME "libsndfile.1.dylib"
#else
#define LIBRARY_NAME "libsndfile.so.1"
#endif

#define BLOCK_SAMPLES (4 * RFA_MAX_CHANNELS)

typedef struct library {
    __typeof__(sf_open_virtual) *open_virtual;
    __typeof__(sf_close) *close;
    __typeof__(sf_error) *error;
    __typeof__(sf_strerror) *strerror;
    __typeof__(sf_command) *command;
    __typeof__(sf_get_string) *get_string;
    __typeof__(sf_read_raw) *read_raw;
    __typeof__(sf_read_int) *read_int;
    __typeof__(sf_read_float) *read_float;
    __typeof__(sf_read_double) *read_double;
} library;

typedef struct sndfile_source {
    library sf;
    SNDFILE *file;
    uint64_t frames_left;
} sndfile_source;

static bool find(void *handle, const char *name, void *function)
{
    void *symbol = dlsym(handle, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol != NULL;
}

static bool load(library *sf)
{
    void *handle = dlopen(LIBRARY_NAME, RTLD_LAZY | RTLD_LOCAL);
    return handle && find(handle, "sf_open_virtual", &sf->open_virtual) &&
           find(handle, "sf_close", &sf->close) && find(handle, "sf_error", &sf->error) &&
           find(handle, "sf_strerror", &sf->strerror) && find(handle, "sf_command", &sf->command) &&
           find(handle, "sf_get_string", &sf->get_string) &&
           find(handle, "sf_read_raw", &sf->read_raw) &&
           find(handle, "sf_read_int", &sf->read_int) &&
           find(handle, "sf_read_float", &sf->read_float) &&
           find(handle, "sf_read_double", &sf->read_double);
}

static sf_count_t on_length(void *user)
{
    return (sf_count_t)((input *)user)->size;
}

static sf_count_t on_tell(void *user)
{
    return (sf_count_t)((input *)user)->position;
}

static sf_count_t on_seek(sf_count_t offset, int whence, void *user)
{
    input *in = user;
    uint64_t base = whence == SEEK_CUR ? in->position : whence == SEEK_END ? in->size : 0;
    if (base + (uint64_t)offset > CHUNKS_TO_THE_END / 2) {
        return -1;
    }
    in->position = base + (uint64_t)offset;
    return on_tell(in);
}

static sf_count_t on_read(void *data, sf_count_t size, void *user)
{
    return size > 0 ? (sf_count_t)input_read_fully(user, data, (size_t)size) : 0;
}

static const char *format_name(const library *sf, int format)
{
    SF_FORMAT_INFO about = {.format = format};
    return sf->command(NULL, SFC_GET_FORMAT_INFO, &about, sizeof about) == 0 ? about.name : NULL;
}

static bool read_layout(source *from, const library *sf, int subformat)
{
    static const struct {
        int subformat;
        rfa_encoding encoding;
        uint32_t bits;
    } lossless[] = {
        {SF_FORMAT_PCM_S8, RFA_ENCODING_SIGNED, 8},   {SF_FORMAT_PCM_U8, RFA_ENCODING_SIGNED, 8},
        {SF_FORMAT_PCM_16, RFA_ENCODING_SIGNED, 16},  {SF_FORMAT_PCM_24, RFA_ENCODING_SIGNED, 24},
        {SF_FORMAT_PCM_32, RFA_ENCODING_SIGNED, 32},  {SF_FORMAT_FLOAT, RFA_ENCODING_FLOAT, 32},
        {SF_FORMAT_DOUBLE, RFA_ENCODING_FLOAT, 64},   {SF_FORMAT_ULAW, RFA_ENCODING_ULAW, 8},
        {SF_FORMAT_ALAW, RFA_ENCODING_ALAW, 8},       {SF_FORMAT_DPCM_8, RFA_ENCODING_SIGNED, 8},
        {SF_FORMAT_DPCM_16, RFA_ENCODING_SIGNED, 16}, {SF_FORMAT_DWVW_12, RFA_ENCODING_SIGNED, 12},
        {SF_FORMAT_DWVW_16, RFA_ENCODING_SIGNED, 16}, {SF_FORMAT_DWVW_24, RFA_ENCODING_SIGNED, 24},
        {SF_FORMAT_ALAC_16, RFA_ENCODING_SIGNED, 16}, {SF_FORMAT_ALAC_20, RFA_ENCODING_SIGNED, 20},
        {SF_FORMAT_ALAC_24, RFA_ENCODING_SIGNED, 24}, {SF_FORMAT_ALAC_32, RFA_ENCODING_SIGNED, 32}};
    for (size_t i = 0; i < LENGTH(lossless); i++) {
        if (lossless[i].subformat == subformat) {
            from->info.encoding = lossless[i].encoding;
            set_depth(&from->info, (lossless[i].bits + 7) / 8, lossless[i].bits);
            return true;
        }
    }
    const char *name = format_name(sf, subformat);
    /* The library has no name for the G.723 ADPCM at 40 kbit/s. */
    return refuse_lossy(from->log, name ? name : "ADPCM");
}

static void read_tags(source *from, sndfile_source *state)
{
    static const struct {
        int id;
        const char *key;
    } strings[] = {{SF_STR_TITLE, "TITLE"},     {SF_STR_ARTIST, "ARTIST"},
                   {SF_STR_ALBUM, "ALBUM"},     {SF_STR_DATE, "DATE"},
                   {SF_STR_GENRE, "GENRE"},     {SF_STR_TRACKNUMBER, "TRACKNUMBER"},
                   {SF_STR_COMMENT, "COMMENT"}, {SF_STR_COPYRIGHT, "COPYRIGHT"},
                   {SF_STR_LICENSE, "LICENSE"}, {SF_STR_SOFTWARE, "ENCODER"}};
    for (size_t i = 0; i < LENGTH(strings); i++) {
        const char *value = state->sf.get_string(state->file, strings[i].id);
        if (value) {
            metadata_add_text(&from->meta, strings[i].key, (const uint8_t *)value, strlen(value),
                              CHARSET_BYTES);
        }
    }
}

/* Reads count samples as little-endian, each through the call that is exact for its kind. */
static bool read_block(sndfile_source *state, const rfa_info *info, uint8_t *data, size_t count)
{
    union {
        int integers[BLOCK_SAMPLES];
        float floats[BLOCK_SAMPLES];
        double doubles[BLOCK_SAMPLES];
        uint64_t double_bits[BLOCK_SAMPLES];
    } block;
    uint32_t bytes = info->bytes_per_sample;
    sf_count_t wanted = (sf_count_t)count;
    if (!is_integer(info) && bytes == 1) {
        return state->sf.read_raw(state->file, data, wanted) == wanted;
    }
    sf_count_t got = is_integer(info) ? state->sf.read_int(state->file, block.integers, wanted)
                     : bytes == 4     ? state->sf.read_float(state->file, block.floats, wanted)
                                      : state->sf.read_double(state->file, block.doubles, wanted);
    if (got != wanted) {
        return false;
    }
    if (bytes < 8) {
        samples_pack(data, bytes, bytes, block.integers, count, 0);
        return true;
    }
    for (size_t i = 0; i < count; i++) {
        store_number(data + 8 * i, block.double_bits[i], 8, false);
    }
    return true;
}

static size_t read_samples(source *from, uint8_t *data, size_t size)
{
    sndfile_source *state = from->decoder.state;
    const rfa_info *info = &from->info;
    size_t frames = (size_t)smaller(state->frames_left, size / frame_size(info));
    for (size_t done = 0, count; done < frames; done += count) {
        count = (size_t)smaller(frames - done, BLOCK_SAMPLES / info->channels);
        if (!read_block(state, info, data + done * frame_size(info), count * info->channels)) {
            report_error(from->log, OUTCOME_BAD_INPUT, "the audio is damaged or cut short");
            return 0;
        }
    }
    state->frames_left -= frames;
    return frames * frame_size(info);
}

static void close_sndfile(void *user)
{
    sndfile_source *state = user;
    if (state->file) {
        state->sf.close(state->file);
    }
    free(state);
}

static bool open_file(source *from, sndfile_source *state, SF_INFO *about)
{
    /* libsndfile keeps the error of an open in globals. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    SF_VIRTUAL_IO io = {on_length, on_seek, on_read, NULL, on_tell};
    pthread_mutex_lock(&lock);
    state->file = state->sf.open_virtual(&io, SFM_READ, about, from->in);
    if (!state->file && state->sf.error(NULL) == SF_ERR_UNRECOGNISED_FORMAT) {
        refuse_unknown(from->log);
    } else if (!state->file) {
        report_error(from->log, OUTCOME_BAD_INPUT, "libsndfile cannot read it: %s",
                     state->sf.strerror(NULL));
    }
    pthread_mutex_unlock(&lock);
    return state->file != NULL;
}

/* libsndfile takes the headers of later VOC blocks for samples. A block is a type, of which
 * 1 to 3 and 9 are sound and 0 is the end, and a 24-bit length. */
static bool check_single_block(source *from)
{
    view header = input_view(from->in, 0, 22);
    if (header.size < 22 || !starts_with(header.data, header.size, "Creative Voice")) {
        return true;
    }
    uint64_t offset = load_number(header.data + 20, 2, false);
    int sound_blocks = 0;
    for (int count = 0; count < CHUNKS_MAX && sound_blocks < 2; count++) {
        view block = input_view(from->in, offset, 4);
        if (block.size < 4 || block.data[0] == 0) {
            return true;
        }
        sound_blocks += block.data[0] <= 3 || block.data[0] == 9;
        offset += 4 + load_number(block.data + 1, 3, false);
    }
    return REFUSE(from->log, "VOC in several blocks is not supported; decode it to WAV first");
}

bool sndfile_source_open(source *from)
{
    sndfile_source *state = calloc(1, sizeof *state);
    if (!state) {
        return FAIL_MEMORY(from->log);
    }
    from->decoder = (source_decoder){state, read_samples, close_sndfile};
    if (!load(&state->sf)) {
        return REFUSE(from->log, "not WAV, AIFF, CAF or FLAC, and other formats need " LIBRARY_NAME
                                 ", which could not be loaded");
    }
    SF_INFO about = {0};
    if (!input_make_seekable(from->in) || !check_single_block(from) ||
        !open_file(from, state, &about) ||
        !read_layout(from, &state->sf, about.format & SF_FORMAT_SUBMASK)) {
        return false;
    }
    from->info.channels = (uint32_t)about.channels;
    from->info.sample_rate = about.samplerate > 0 ? (uint32_t)about.samplerate : 0;
    from->info.frames = about.frames > 0 ? (uint64_t)about.frames : 0;
    state->frames_left = from->info.frames;
    read_tags(from, state);
    const char *name = format_name(&state->sf, about.format & SF_FORMAT_TYPEMASK);
    report_warning(from->log, "%s: only the audio and tags are kept, not the file's other bytes",
                   name ? name : "this format");
    return true;
}
