/* WavPack in, through libwavpack. */
#include "audiofile/chunks/apple.h"
#include "audiofile/decoders/wavpack_file.h"

#include <md5.h>

#define BLOCK_SAMPLES (4 * RFA_MAX_CHANNELS)
#define TRIAL_SIZE (2 * MIB) /* more than the largest block */
#define FLOAT_FULL_SCALE 127 /* the exponent of 1.0 */

typedef struct wavpack_source {
    importer base;
    wavpack_library lib;
    WavpackContext *context;
    wavpack_file main, correction;
    input correction_in;
    wavpack_survey survey;
    uint64_t tags_start;
    uint8_t order[UINT8_MAX]; /* where WavPack has put each of the first channels */
    uint32_t reordered;
    rfa_info plain;  /* the layout that we give */
    rfa_info summed; /* the original file's layout, which the MD5 sum is of */
    bool has_sum;
    MD5_CTX sum;
    int32_t values[BLOCK_SAMPLES];
} wavpack_source;

static void restore_order(const wavpack_source *wv, int32_t *frame)
{
    int32_t stored[LENGTH(wv->order)];
    memcpy(stored, frame, wv->reordered * sizeof *frame);
    for (size_t c = 0; c < wv->reordered; c++) {
        frame[c] = stored[wv->order[c]];
    }
}

static void add_to_sum(wavpack_source *wv, const uint8_t *samples, size_t size)
{
    uint8_t *copy = (uint8_t *)wv->values;
    memcpy(copy, samples, size);
    samples_convert(copy, size, &wv->plain, &wv->summed);
    MD5Update(&wv->sum, copy, size);
}

static bool take_wrapper(wavpack_source *wv, buffer *bytes)
{
    uint32_t size = wv->lib.GetWrapperBytes(wv->context);
    if (size > 0) {
        buffer_append(bytes, wv->lib.GetWrapperData(wv->context), size);
        wv->lib.FreeWrapper(wv->context);
    }
    return !bytes->failed || FAIL_MEMORY(wv->base.log);
}

/* WavPack does not store the zeros that pad the samples, though old versions did. */
static bool take_tail(wavpack_source *wv)
{
    source *from = wv->base.from;
    if (from->head.size == 0) {
        return true;
    }
    int format = wv->lib.GetFileFormat(wv->context);
    size_t alignment = format == WP_FORMAT_W64 ? 8 : format == WP_FORMAT_CAF ? 1 : 2;
    size_t padding = (size_t)(-(wv->base.frames * frame_size(&wv->plain)) % alignment);
    const uint8_t *stored = wv->lib.GetWrapperData(wv->context);
    for (size_t i = 0; padding > 0 && i < wv->lib.GetWrapperBytes(wv->context) && !stored[i]; i++) {
        padding--;
    }
    buffer_append_zeros(&from->tail, padding);
    return take_wrapper(wv, &from->tail);
}

static bool check_ending(wavpack_source *wv)
{
    importer *self = &wv->base;
    uint64_t stated = self->from->info.frames;
    if (wv->survey.fault) {
        return refuse_damage(self, wv->survey.fault);
    }
    if (wv->main.end < wv->tags_start && (self->frames < stated || !wv->survey.has_length)) {
        return refuse_damage(self, "a block is broken");
    }
    return import_check_count(self, stated) &&
           (self->frames == wv->survey.frames || refuse_leftover(self)) &&
           import_check_range(self, wv->main.end, wv->tags_start) &&
           (!wv->correction.in || input_check_unchanged(wv->correction.in, self->log));
}

static bool finish(wavpack_source *wv)
{
    importer *self = &wv->base;
    source *from = self->from;
    uint8_t found[sizeof from->md5];
    if (!check_ending(wv) || !take_tail(wv)) {
        return false;
    }
    if (wv->has_sum) {
        if (!wv->lib.GetMD5Sum(wv->context, from->md5)) {
            return refuse_damage(self, "it is cut short before its MD5 sum");
        }
        MD5Final(found, &wv->sum);
        if (memcmp(found, from->md5, sizeof found) != 0) {
            return refuse_md5(self);
        }
        from->has_md5 = !from->wants_md5;
    }
    self->ended = true;
    return true;
}

/* The library gives silence for what it cannot decode, and only counts that. */
static bool decode(importer *self)
{
    wavpack_source *wv = (wavpack_source *)self;
    const rfa_info *info = &wv->plain;
    size_t frames = wv->lib.UnpackSamples(wv->context, wv->values, BLOCK_SAMPLES / info->channels);
    if (wv->lib.GetNumErrors(wv->context) > 0) {
        return refuse_damage(self, self->from->companion
                                       ? "a block fails its CRC, here or in the correction file"
                                       : "a block fails its CRC");
    }
    if (wv->lib.LossyBlocks(wv->context)) {
        return refuse_lossy(self->log, "WavPack that leaves out low bits");
    }
    if (frames == 0) {
        return finish(wv);
    }
    uint8_t *out = import_extend(self, frames);
    if (!out) {
        return false;
    }
    for (size_t i = 0; wv->reordered > 0 && i < frames; i++) {
        restore_order(wv, wv->values + i * info->channels);
    }
    uint32_t bytes = info->bytes_per_sample;
    samples_pack(out, bytes, bytes, wv->values, frames * info->channels, 32 - 8 * bytes);
    if (wv->has_sum) {
        add_to_sum(wv, out, frames * frame_size(info));
    }
    return true;
}

static void close_wavpack(importer *self)
{
    wavpack_source *wv = (wavpack_source *)self;
    if (wv->context) {
        wv->lib.CloseFile(wv->context);
    }
    if (wv->correction.in) {
        input_close(&wv->correction_in);
    }
}

/* song.wv has song.wvc, and SONG.WV either SONG.WVc or SONG.WVC. */
static bool open_correction(wavpack_source *wv)
{
    source *from = wv->base.from;
    for (const char *letter = "cC"; from->in->path && *letter; letter++) {
        buffer path = {0};
        file_status status;
        buffer_append_text(&path, from->in->path);
        buffer_append(&path, letter, 1);
        const char *name = buffer_text(&path);
        if (name && file_status_at(name, &status) && status.kind == KIND_FILE) {
            from->companion = (char *)path.data;
            wv->correction.in = &wv->correction_in;
            bool is_open = input_open_path(wv->correction.in, name, from->log);
            wv->correction.end = wv->correction_in.size;
            return is_open;
        }
        buffer_free(&path);
        if (!name) {
            return FAIL_MEMORY(from->log);
        }
    }
    return refuse_lossy(from->log, "hybrid WavPack without its .wvc correction file beside it");
}

static bool read_order(wavpack_source *wv)
{
    bool is_taken[LENGTH(wv->order)] = {false};
    if (!(wv->lib.GetQualifyMode(wv->context) & QMODE_REORDERED_CHANS)) {
        return true;
    }
    for (size_t c = 0; c < LENGTH(wv->order); c++) {
        wv->order[c] = (uint8_t)c;
    }
    wv->reordered = wv->lib.GetChannelLayout(wv->context, wv->order) & UINT8_MAX;
    for (size_t c = 0; c < wv->reordered; c++) {
        uint8_t place = wv->order[c];
        if (wv->reordered > wv->plain.channels || place >= wv->reordered || is_taken[place]) {
            return refuse_damage(&wv->base, "its order of channels is broken");
        }
        is_taken[place] = true;
    }
    return true;
}

/* WavPack's identities are Core Audio's labels, so they are read as a list of those. */
static bool read_speakers(wavpack_source *wv)
{
    enum {
        UNASSIGNED = 255,
        LABEL_REST = 16 /* flags and coordinates */
    };
    source *from = wv->base.from;
    uint32_t channels = from->info.channels;
    uint8_t identities[RFA_MAX_CHANNELS + 1];
    buffer labels = {0};
    wv->lib.GetChannelIdentities(wv->context, identities);
    buffer_append_be(&labels, 0, 8);
    buffer_append_be(&labels, channels, 4);
    for (size_t c = 0; c < channels; c++) {
        uint8_t label = identities[c < wv->reordered ? wv->order[c] : c];
        buffer_append_be(&labels, label == UNASSIGNED ? 0 : label, 4);
        buffer_append_zeros(&labels, LABEL_REST);
    }
    view list = {labels.data, labels.size};
    speaker_layout layout = apple_parse_layout(list, channels);
    bool failed = labels.failed;
    if (!failed && from->head.size == 0 && !apple_layout_is_understood(list, channels)) {
        report_loss(from->log, "speakers that RFA has no name for are not kept");
    }
    buffer_free(&labels);
    /* WavPack states the usual speakers of mono and stereo whether or not its source did. */
    if (channels > 2 || layout.mask != rfa_default_mask(channels)) {
        from->layout = layout;
    }
    return !failed || FAIL_MEMORY(from->log);
}

static void read_summed_layout(wavpack_source *wv)
{
    source *from = wv->base.from;
    int mode = wv->lib.GetQualifyMode(wv->context);
    bool is_byte = from->info.bytes_per_sample == 1;
    wv->plain = wv->summed = from->info;
    wv->summed.big_endian = !is_byte && mode & QMODE_BIG_ENDIAN;
    if (is_integer(&from->info) &&
        (is_byte ? !(mode & QMODE_SIGNED_BYTES) : mode & QMODE_UNSIGNED_WORDS)) {
        wv->summed.encoding = RFA_ENCODING_UNSIGNED;
    }
    wv->has_sum = wv->lib.GetMode(wv->context) & MODE_MD5;
    from->wants_md5 = wv->has_sum && (wv->summed.big_endian || from->info.bits_per_sample != 0 ||
                                      wv->summed.encoding == RFA_ENCODING_UNSIGNED);
    MD5Init(&wv->sum);
}

static bool read_format(wavpack_source *wv)
{
    source *from = wv->base.from;
    rfa_info *info = &from->info;
    const wavpack_library *lib = &wv->lib;
    bool is_float = lib->GetMode(wv->context) & MODE_FLOAT;
    info->frames =
        wv->survey.has_length ? (uint64_t)lib->GetNumSamples64(wv->context) : wv->survey.frames;
    info->sample_rate = lib->GetSampleRate(wv->context);
    info->channels = (uint32_t)lib->GetNumChannels(wv->context);
    info->encoding = is_float ? RFA_ENCODING_FLOAT : RFA_ENCODING_SIGNED;
    int bits = lib->GetBitsPerSample(wv->context);
    set_depth(info, (uint32_t)lib->GetBytesPerSample(wv->context),
              is_float || bits < 0 ? 0 : (uint32_t)bits);
    if (info->channels > RFA_MAX_CHANNELS) {
        return true; /* refused by source_open */
    }
    int scale = is_float ? lib->GetFloatNormExp(wv->context) - FLOAT_FULL_SCALE : 0;
    if (scale != 0) {
        report_loss(from->log,
                    "the floats are kept as they are, but not that their full scale is 2^%d",
                    scale);
    }
    read_summed_layout(wv);
    return take_wrapper(wv, &from->head) && read_order(wv) && read_speakers(wv);
}

bool wavpack_open(source *from, identity id)
{
    static const import_steps steps = {decode, close_wavpack};
    wavpack_source *wv = import_start(from, "WavPack", sizeof *wv, &steps);
    if (!wv || !wavpack_load(&wv->lib, from->log) || !input_make_seekable(from->in)) {
        return false;
    }
    wv->tags_start = import_outer_tags(from->in, id.start, &from->meta);
    wv->main = (wavpack_file){from->in, id.start, wv->tags_start};
    if (from->is_trial) {
        wv->main.end = smaller(wv->main.end, id.start + TRIAL_SIZE);
    }
    wv->survey = wavpack_walk(&wv->main, &wv->lib);
    if (wv->survey.fault && wv->survey.frames == 0) {
        return refuse_damage(&wv->base, wv->survey.fault);
    }
    if (wv->survey.flags & DSD_FLAG) {
        return REFUSE_KIND(from->log, "this WavPack file holds DSD, and RFA takes only PCM");
    }
    if (wv->survey.flags & HYBRID_FLAG && !open_correction(wv)) {
        return false;
    }
    char error[80] = "";
    from->in->position = id.start;
    wv->context = wv->lib.OpenFileInputEx64((WavpackStreamReader64 *)&wavpack_reader, &wv->main,
                                            wv->correction.in ? &wv->correction : NULL, error,
                                            OPEN_WRAPPER | OPEN_ALT_TYPES, 0);
    if (!wv->context) {
        return REFUSE(from->log, "libwavpack cannot read it: %s", error);
    }
    if (!(wv->lib.GetMode(wv->context) & MODE_LOSSLESS)) {
        return refuse_lossy(from->log, "WavPack that leaves out low bits");
    }
    return read_format(wv);
}
