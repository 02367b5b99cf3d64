/* Other lossless formats in, through libsndfile. It pulls in a dozen codec libraries, which
 * would double the cost of starting the tools, so it is loaded when a file needs it. */
#include "audiofile/decoders/sndfile_header.h"
#include "system/module.h"
#include "system/threads.h"

#include <inttypes.h>
#include <sndfile.h>

#define BLOCK_SAMPLES (4 * RFA_MAX_CHANNELS)

// clang-format off
#define SNDFILE_FUNCTIONS(X)                                                                       \
    X(open_virtual) X(close) X(error) X(strerror) X(command) X(get_string) X(read_raw) X(read_int) \
    X(read_float) X(read_double)
// clang-format on

typedef struct library {
#define DECLARE(name) __typeof__(sf_##name) *(name);
    SNDFILE_FUNCTIONS(DECLARE)
} library;

typedef struct sndfile_source {
    importer base;
    library sf;
    SNDFILE *file;
    stated_audio stated;
} sndfile_source;

/* In the order of the table of encodings. */
enum {
    S8 = 1 << 0,
    U8 = 1 << 1,
    S16 = 1 << 2,
    S24 = 1 << 3,
    S32 = 1 << 4,
    F32 = 1 << 5,
    F64 = 1 << 6,
    ULAW = 1 << 7,
    ALAW = 1 << 8,
    DPCM = 3 << 9,
    DWVW = 3 << 11,
    ALAC16 = 1 << 13
};

static const struct encoding {
    int subformat;
    rfa_encoding encoding;
    uint32_t bits;
} encodings[] = {
    {SF_FORMAT_PCM_S8, RFA_ENCODING_SIGNED, 8},   {SF_FORMAT_PCM_U8, RFA_ENCODING_SIGNED, 8},
    {SF_FORMAT_PCM_16, RFA_ENCODING_SIGNED, 16},  {SF_FORMAT_PCM_24, RFA_ENCODING_SIGNED, 24},
    {SF_FORMAT_PCM_32, RFA_ENCODING_SIGNED, 32},  {SF_FORMAT_FLOAT, RFA_ENCODING_FLOAT, 32},
    {SF_FORMAT_DOUBLE, RFA_ENCODING_FLOAT, 64},   {SF_FORMAT_ULAW, RFA_ENCODING_ULAW, 8},
    {SF_FORMAT_ALAW, RFA_ENCODING_ALAW, 8},       {SF_FORMAT_DPCM_8, RFA_ENCODING_SIGNED, 8},
    {SF_FORMAT_DPCM_16, RFA_ENCODING_SIGNED, 16}, {SF_FORMAT_DWVW_16, RFA_ENCODING_SIGNED, 16},
    {SF_FORMAT_DWVW_24, RFA_ENCODING_SIGNED, 24}, {SF_FORMAT_ALAC_16, RFA_ENCODING_SIGNED, 16},
    {SF_FORMAT_ALAC_20, RFA_ENCODING_SIGNED, 20}, {SF_FORMAT_ALAC_24, RFA_ENCODING_SIGNED, 24},
    {SF_FORMAT_ALAC_32, RFA_ENCODING_SIGNED, 32}, {SF_FORMAT_DWVW_12, RFA_ENCODING_SIGNED, 12}};

/* What tests/tools/test_sndfile.py proves against a second program. All else is refused. */
static const struct proven {
    int format;
    const char *name;
    unsigned encodings;
    int channels;
    void (*read_header)(stated_audio *audio);
} proven[] = {{SF_FORMAT_AIFF, "AIFC", DWVW, 1, aiff_state},
              {SF_FORMAT_AVR, "AVR", S8 | U8 | S16, 2, avr_state},
              {SF_FORMAT_CAF, "ALAC", ALAC16, 2, NULL},
              {SF_FORMAT_HTK, "HTK", S16, 1, NULL},
              {SF_FORMAT_IRCAM, "IRCAM", S16 | S32 | F32 | ULAW | ALAW, RFA_MAX_CHANNELS, NULL},
              {SF_FORMAT_MAT4, "MAT4", S16 | S32 | F32 | F64, RFA_MAX_CHANNELS, mat4_state},
              {SF_FORMAT_MAT5, "MAT5", U8 | S16 | S32 | F32 | F64, RFA_MAX_CHANNELS, mat5_state},
              {SF_FORMAT_MPC2K, "MPC 2000", S16, 2, mpc_state},
              {SF_FORMAT_NIST, "NIST SPHERE", S8 | S16 | S24 | S32 | ULAW | ALAW, RFA_MAX_CHANNELS,
               nist_state},
              {SF_FORMAT_PAF, "PAF", S8 | S16 | S24, RFA_MAX_CHANNELS, paf_state},
              {SF_FORMAT_PVF, "PVF", S8 | S16 | S32, RFA_MAX_CHANNELS, NULL},
              {SF_FORMAT_SDS, "SDS", S8 | S16 | S24 | S32, 1, sds_state},
              {SF_FORMAT_SVX, "8SVX", S8 | S16, 1, svx_state},
              {SF_FORMAT_VOC, "VOC", U8 | S16 | ULAW | ALAW, RFA_MAX_CHANNELS, voc_state},
              {SF_FORMAT_WVE, "WVE", ALAW, 1, wve_state},
              {SF_FORMAT_XI, "XI", DPCM, 1, xi_state}};

static bool load(library *sf)
{
    void *module = module_load("sndfile", 1);
    bool found = module != NULL;
#define FIND(name) found = found && module_find(module, "sf_" #name, &sf->name);
    SNDFILE_FUNCTIONS(FIND)
    return found;
}

static sf_count_t on_length(void *user)
{
    const stated_audio *file = user;
    return (sf_count_t)(file->end - file->start);
}

static sf_count_t on_seek(sf_count_t offset, int whence, void *user)
{
    const stated_audio *file = user;
    return import_seek(file->in, file->start, file->end, offset, whence);
}

static sf_count_t on_tell(void *user)
{
    return on_seek(0, SEEK_CUR, user);
}

static sf_count_t on_read(void *data, sf_count_t size, void *user)
{
    const stated_audio *file = user;
    uint64_t offset = file->in->position - file->start;
    size_t got = size > 0 ? import_read(file->in, file->end, data, (size_t)size) : 0;
    uint8_t header[SDS_HEADER_SIZE];
    view start = input_view(file->in, file->start, offset < sizeof header ? sizeof header : 0);
    if (start.size == sizeof header) {
        memcpy(header, start.data, sizeof header);
        sds_round_length(header);
        memcpy(data, header + offset, (size_t)smaller(got, sizeof header - offset));
    }
    return (sf_count_t)got;
}

static const char *format_name(const library *sf, int format, const char *fallback)
{
    SF_FORMAT_INFO about = {.format = format};
    return sf->command(NULL, SFC_GET_FORMAT_INFO, &about, sizeof about) == 0 ? about.name
                                                                             : fallback;
}

/* Sets the source's info. NULL after a refusal. */
static const struct proven *read_format(source *from, const library *sf, const SF_INFO *about)
{
    int format = about->format & SF_FORMAT_TYPEMASK;
    int subformat = about->format & SF_FORMAT_SUBMASK;
    /* The library has no name for the G.723 ADPCM at 40 kbit/s. */
    const char *encoding_name = format_name(sf, subformat, "ADPCM");
    size_t e = 0;
    while (e < LENGTH(encodings) && encodings[e].subformat != subformat) {
        e++;
    }
    if (e == LENGTH(encodings)) {
        refuse_lossy(from->log, encoding_name);
        return NULL;
    }
    from->info.encoding = encodings[e].encoding;
    set_depth(&from->info, (encodings[e].bits + 7) / 8, encodings[e].bits);
    from->info.channels = (uint32_t)about->channels;
    from->info.sample_rate = about->samplerate > 0 ? (uint32_t)about->samplerate : 0;
    for (size_t i = 0; i < LENGTH(proven); i++) {
        if (proven[i].format == format && proven[i].encodings >> e & 1 &&
            about->channels <= proven[i].channels) {
            return &proven[i];
        }
    }
    (void)REFUSE_KIND(from->log, "%s with %s in %d channels is not supported%s",
                      format_name(sf, format, "this format"), encoding_name, about->channels,
                      format == SF_FORMAT_CAF ? " without " NEEDS_FFMPEG
                                              : ", since libsndfile may read it wrongly");
    return NULL;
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
        if (value && !metadata_find(&from->meta, strings[i].key)) {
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

/* These formats have no magic that tells them from stray bytes, but a second file of the same
 * kind starts as the first does. */
static bool starts_again(const stated_audio *stated)
{
    uint8_t first[6];
    view bytes = input_view(stated->in, stated->start, sizeof first);
    if (bytes.size < sizeof first) {
        return false;
    }
    memcpy(first, bytes.data, sizeof first);
    bytes = input_view(stated->in, stated->rest, sizeof first);
    return bytes.size == sizeof first && memcmp(first, bytes.data, sizeof first) == 0;
}

static bool check_ending(const importer *self, const stated_audio *stated)
{
    if (stated->fault) {
        return refuse_damage(self, stated->fault);
    }
    if (!stated->is_bounded) {
        return true;
    }
    return starts_again(stated) ? refuse_leftover(self)
                                : import_check_range(self, stated->rest, stated->end);
}

static bool decode(importer *self)
{
    sndfile_source *state = (sndfile_source *)self;
    const rfa_info *info = &self->from->info;
    const stated_audio *stated = &state->stated;
    size_t frames = (size_t)smaller(info->frames - self->frames, BLOCK_SAMPLES / info->channels);
    if (frames == 0) {
        self->ended = check_ending(self, stated);
        return self->ended;
    }
    uint8_t *out = import_extend(self, frames);
    if (out && !read_block(state, info, out, frames * info->channels)) {
        self->frames -= frames;
        return refuse_damage(self, "it is broken or cut short");
    }
    return out != NULL;
}

static void close_sndfile(importer *self)
{
    sndfile_source *state = (sndfile_source *)self;
    if (state->file) {
        state->sf.close(state->file);
    }
}

static bool open_file(sndfile_source *state, SF_INFO *about)
{
    /* libsndfile keeps the error of an open in globals. */
    static mutex lock = MUTEX_INIT;
    report *log = state->base.log;
    SF_VIRTUAL_IO io = {on_length, on_seek, on_read, NULL, on_tell};
    state->stated.in->position = state->stated.start;
    mutex_lock(&lock);
    state->file = state->sf.open_virtual(&io, SFM_READ, about, &state->stated);
    if (!state->file && state->sf.error(NULL) == SF_ERR_UNRECOGNISED_FORMAT) {
        refuse_unknown(log);
    } else if (!state->file) {
        report_error(log, OUTCOME_BAD_INPUT, "libsndfile cannot read it: %s",
                     state->sf.strerror(NULL));
    }
    mutex_unlock(&lock);
    return state->file != NULL;
}

/* Sets the frames to read, given how many libsndfile has found. */
static void settle_length(sndfile_source *state, uint64_t found, bool is_plain)
{
    importer *self = &state->base;
    const stated_audio *stated = &state->stated;
    bool has_length = stated->frames != RFA_UNKNOWN_FRAMES;
    self->from->info.frames = stated->is_bounded ? smaller(found, stated->frames) : found;
    if (has_length && found < stated->frames && !is_plain) {
        state->stated.fault = "it is cut short";
    } else if (has_length && found < stated->frames) {
        report_warning(self->log,
                       "the file is cut short at %s, of the %" PRIu64
                       " that its header states; all that is there is kept",
                       import_position(self, found).text, stated->frames);
    } else if (has_length && !stated->is_bounded && found > stated->frames && stated->frames > 0) {
        report_warning(self->log,
                       "the header states %" PRIu64 " frames; taking all %" PRIu64
                       " that follow as audio",
                       stated->frames, found);
    } else if (is_plain && !stated->is_bounded &&
               (stated->end - stated->data_start) % stated->frame_size != 0) {
        report_loss(self->log, "the file is cut short inside a frame, at %s",
                    import_position(self, found).text);
    }
}

bool sndfile_source_open(source *from)
{
    identity id = from->id;
    static const import_steps steps = {decode, close_sndfile};
    sndfile_source *state = import_start(from, id.name, sizeof *state, &steps);
    if (!state) {
        return false;
    }
    if (!load(&state->sf)) {
        return refuse_unloaded(from->log, sndfile_user(id),
                               id.kind == CONTAINER_CAF ? NEEDS_FFMPEG : NEEDS_SNDFILE);
    }
    if (!input_make_seekable(from->in)) {
        return false;
    }
    stated_audio *stated = &state->stated;
    *stated = (stated_audio){.in = from->in, .start = id.start, .frames = RFA_UNKNOWN_FRAMES};
    stated->end = import_outer_tags(from->in, id.start, &from->meta);
    SF_INFO about = {0};
    const struct proven *format =
        open_file(state, &about) ? read_format(from, &state->sf, &about) : NULL;
    if (!format) {
        return false;
    }
    /* The library leaves a file of plain samples at the first of them. */
    stated->data_start = smaller(from->in->position, stated->end);
    stated->channels = from->info.channels;
    stated->frame_size = frame_size(&from->info);
    if (format->read_header) {
        format->read_header(stated);
    }
    if (stated->unread) {
        return REFUSE_KIND(from->log, "%s with %s is not supported; decode it to WAV first",
                           format->name, stated->unread);
    }
    state->base.name = format->name;
    settle_length(state, about.frames > 0 ? (uint64_t)about.frames : 0,
                  !from->chunks.needs_sndfile);
    import_chunk_tags(from);
    read_tags(from, state);
    report_loss(from->log, "%s: only the audio and tags are kept, not the file's other bytes",
                format->name);
    return true;
}
