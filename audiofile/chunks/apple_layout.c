/* Core Audio's channel layouts: a tag that names one, a bitmap, or a label for each channel. */
#include "audiofile/chunks/apple.h"

enum {
    HEADER_SIZE = 12, /* a tag, a bitmap and a count of labels */
    LABEL_SIZE = 20,

    /* The top half of a tag. The bottom half is the number of channels. */
    TAG_LABELS = 0,
    TAG_BITMAP = 1,
    TAG_B_FORMAT = 107,
    TAG_7_1_WIDE = 126,
    TAG_7_1 = 128,
    TAG_DISCRETE = 147,
    TAG_ACN_SN3D = 190,
    TAG_ACN_N3D = 191,
    TAG_UNKNOWN = 0xFFFF,

    /* Labels 1 to 18 are the bits of a WAV mask. */
    LABEL_LEFT_SURROUND = 5,
    LABEL_RIGHT_SURROUND = 6,
    LABEL_REAR_LEFT = 33,
    LABEL_REAR_RIGHT = 34,
    LABEL_W = 200, /* and X, Y and Z */
    LABEL_DISCRETE = 400,
    LABEL_NUMBERED = 1 << 16, /* these three are added to a channel's number */
    LABEL_SN3D = 2 << 16,
    LABEL_N3D = 3 << 16
};

/* Apple's surround pair is the side pair of a mask, and its rear surround the back pair. A "-"
 * is a speaker that masks have no bit for, and a "~" marks a pair that is more than left and
 * right: matrix-coded or binaural. */
static const struct named_layout {
    uint32_t tag;
    const char *speakers;
} named_layouts[] = {
    {100, "FC"},
    {101, "FL FR"},
    {102, "FL FR"},
    {103, "~FL FR"},
    {105, "FL FR"},
    {106, "~FL FR"},
    {108, "FL FR BL BR"},
    {109, "FL FR BL BR FC"},
    {110, "FL FR BL BR FC BC"},
    {111, "FL FR BL BR FC BC SL SR"},
    {112, "FL FR BL BR TFL TFR TBL TBR"},
    {113, "FL FR FC"},
    {114, "FC FL FR"},
    {115, "FL FR FC BC"},
    {116, "FC FL FR BC"},
    {117, "FL FR FC SL SR"},
    {118, "FL FR SL SR FC"},
    {119, "FL FC FR SL SR"},
    {120, "FC FL FR SL SR"},
    {121, "FL FR FC LFE SL SR"},
    {122, "FL FR SL SR FC LFE"},
    {123, "FL FC FR SL SR LFE"},
    {124, "FC FL FR SL SR LFE"},
    {125, "FL FR FC LFE SL SR BC"},
    {126, "FL FR FC LFE SL SR FLC FRC"},
    {127, "FC FLC FRC FL FR SL SR LFE"},
    {128, "FL FR FC LFE SL SR BL BR"},
    {129, "FL FR SL SR FC LFE FLC FRC"},
    {130, "FL FR FC LFE SL SR - -"},
    {131, "FL FR BC"},
    {132, "FL FR SL SR"},
    {133, "FL FR LFE"},
    {134, "FL FR LFE BC"},
    {135, "FL FR LFE SL SR"},
    {136, "FL FR FC LFE"},
    {137, "FL FR FC LFE BC"},
    {138, "FL FR SL SR LFE"},
    {139, "FL FR SL SR FC BC"},
    {140, "FL FR SL SR FC BL BR"},
    {141, "FC FL FR SL SR BC"},
    {142, "FC FL FR SL SR BC LFE"},
    {143, "FC FL FR SL SR BL BR"},
    {144, "FC FL FR SL SR BL BR BC"},
    {148, "FL FR SL SR FC FLC FRC"},
    {149, "FC LFE"},
    {150, "FL FC FR"},
    {151, "FL FC FR BC"},
    {152, "FL FC FR LFE"},
    {153, "FL FR BC LFE"},
    {154, "FL FC FR BC LFE"},
    {155, "FL FC FR SL SR BC"},
    {156, "FL FC FR SL SR BL BR"},
    {157, "FL FC FR SL SR LFE BC"},
    {158, "FL FC FR SL SR LFE TC"},
    {159, "FL FC FR SL SR LFE TFC"},
    {160, "FL FC FR SL SR LFE BL BR"},
    {161, "FL FC FR SL SR LFE FLC FRC"},
    {162, "FL FC FR SL SR LFE - -"},
    {163, "FL FC FR SL SR LFE - -"},
    {164, "FL FC FR SL SR LFE TFL TFR"},
    {165, "FL FC FR SL SR LFE BC TC"},
    {166, "FL FC FR SL SR LFE BC TFC"},
    {167, "FL FC FR SL SR LFE TC TFC"},
    {168, "FC FL FR LFE"},
    {169, "FC FL FR BC LFE"},
    {170, "FLC FRC FL FR SL SR"},
    {171, "FC FL FR BL BR TC"},
    {172, "FC BC FL FR BL BR"},
    {173, "FLC FRC FL FR SL SR LFE"},
    {174, "FC FL FR BL BR TC LFE"},
    {175, "FC BC FL FR BL BR LFE"},
    {176, "FLC FC FRC FL FR SL SR"},
    {177, "FLC FC FRC FL FR SL SR LFE"},
    {178, "FLC FRC FL FR SL SR BL BR"},
    {179, "FLC FC FRC FL FR SL BC SR"},
    {180, "FLC FRC FL FR SL SR BL BR LFE"},
    {181, "FLC FC FRC FL FR SL BC SR LFE"},
    {182, "FC FL FR SL SR LFE BC"},
    {183, "FC FL FR SL SR BL BR LFE"},
    {184, "FC FL FR SL SR LFE TFL TFR"},
    {185, "FL FR BL BR"},
    {186, "FL FR FC BL BR"},
    {187, "FL FR FC LFE BL BR"},
    {188, "FL FR FC LFE BC SL SR"},
    {189, "FL FR FC LFE BL BR SL SR"},
    {192, "FL FR FC LFE SL SR BL BR TFL TFR TBL TBR"},
    {193, "FL FR FC LFE SL SR BL BR - - TFL TFR - - TBL TBR"},
    {194, "FL FR FC LFE SL SR - -"},
    {195, "FL FR FC LFE SL SR TFL TFR TBL TBR"},
    {196, "FL FR FC LFE SL SR BL BR - -"},
};

static uint8_t speaker_of_label(uint32_t label, uint32_t channel, bool has_rear, bool *is_whole)
{
    static const struct {
        uint32_t label;
        uint8_t speaker;
        bool says_it_all;
    } others[] = {{0, RFA_SPEAKER_NONE, true},
                  {LABEL_DISCRETE, RFA_SPEAKER_NONE, true},
                  {UINT32_MAX, RFA_SPEAKER_NONE, true},
                  {LABEL_REAR_LEFT, SPEAKER_BL, true},
                  {LABEL_REAR_RIGHT, SPEAKER_BR, true},
                  {42, SPEAKER_FC, true},  /* mono */
                  {52, SPEAKER_TBL, true}, /* top rear */
                  {54, SPEAKER_TBR, true},
                  {206, SPEAKER_FL, true}, /* XY */
                  {207, SPEAKER_FR, true},
                  {301, SPEAKER_FL, true}, /* headphones */
                  {302, SPEAKER_FR, true},
                  {38, SPEAKER_FL, false}, /* matrix-coded */
                  {39, SPEAKER_FR, false},
                  {208, SPEAKER_FL, false}, /* binaural */
                  {209, SPEAKER_FR, false}};
    if (has_rear && (label == LABEL_LEFT_SURROUND || label == LABEL_RIGHT_SURROUND)) {
        return label == LABEL_LEFT_SURROUND ? SPEAKER_SL : SPEAKER_SR;
    }
    if (label >= 1 && label <= SPEAKER_COUNT) {
        return (uint8_t)(label - 1);
    }
    if (channel < 4 && label == LABEL_W + channel) {
        return RFA_SPEAKER_FUMA;
    }
    if (label == LABEL_SN3D + channel || label == LABEL_N3D + channel) {
        return label < LABEL_N3D ? RFA_SPEAKER_ACN_SN3D : RFA_SPEAKER_ACN_N3D;
    }
    for (size_t i = 0; i < LENGTH(others); i++) {
        if (others[i].label == label) {
            *is_whole &= others[i].says_it_all;
            return others[i].speaker;
        }
    }
    *is_whole &= label >> 16 == LABEL_NUMBERED >> 16;
    return RFA_SPEAKER_NONE;
}

static speaker_layout read_labels(const uint8_t *labels, uint32_t channels, bool *is_whole)
{
    uint8_t speakers[RFA_MAX_CHANNELS];
    bool has_rear = false;
    bool is_unknown = true;
    for (size_t i = 0; i < channels; i++) {
        uint32_t label = load_be(labels + i * LABEL_SIZE, 4);
        has_rear |= label == LABEL_REAR_LEFT || label == LABEL_REAR_RIGHT;
        is_unknown &= label == UINT32_MAX;
    }
    *is_whole = true;
    for (uint32_t i = 0; i < channels; i++) {
        uint32_t label = load_be(labels + (size_t)i * LABEL_SIZE, 4);
        speakers[i] = speaker_of_label(label, i, has_rear, is_whole);
    }
    return layout_from_speakers(speakers, is_unknown ? 0 : channels);
}

static speaker_layout read_named(uint32_t tag, uint32_t channels, bool *is_whole)
{
    for (size_t i = 0; i < LENGTH(named_layouts); i++) {
        const char *speakers = named_layouts[i].speakers;
        if (named_layouts[i].tag == tag) {
            speaker_layout layout = layout_from_names(speakers + (*speakers == '~'));
            *is_whole = layout.channels == channels && !strpbrk(speakers, "-~");
            return layout.channels == channels ? layout : (speaker_layout){0};
        }
    }
    return (speaker_layout){0};
}

static speaker_layout read_layout(view body, uint32_t channels, bool *is_whole)
{
    *is_whole = body.size == 0;
    if (body.size < HEADER_SIZE || channels > RFA_MAX_CHANNELS) {
        return (speaker_layout){0};
    }
    uint32_t tag = load_be(body.data, 2);
    uint32_t bitmap = load_be(body.data + 4, 4);
    uint32_t count = load_be(body.data + 8, 4);
    switch (tag) {
    case TAG_LABELS:
        *is_whole = count == 0;
        return count == channels && count <= (body.size - HEADER_SIZE) / LABEL_SIZE
                   ? read_labels(body.data + HEADER_SIZE, channels, is_whole)
                   : (speaker_layout){0};
    case TAG_BITMAP:
    case TAG_DISCRETE:
    case TAG_UNKNOWN:
        bitmap = tag == TAG_BITMAP ? bitmap : 0;
        *is_whole = bitmap >> SPEAKER_COUNT == 0;
        return layout_from_mask(bitmap, bitmap || tag == TAG_DISCRETE ? channels : 0);
    case TAG_B_FORMAT:
    case TAG_ACN_SN3D:
    case TAG_ACN_N3D:
        *is_whole = true;
        return layout_ambisonic(tag == TAG_B_FORMAT   ? RFA_SPEAKER_FUMA
                                : tag == TAG_ACN_SN3D ? RFA_SPEAKER_ACN_SN3D
                                                      : RFA_SPEAKER_ACN_N3D,
                                channels);
    default:
        return read_named(tag, channels, is_whole);
    }
}

speaker_layout apple_parse_layout(view body, uint32_t channels)
{
    bool is_whole;
    return read_layout(body, channels, &is_whole);
}

speaker_layout apple_file_layout(const chunked_file *file)
{
    view body = view_of(&file->apple_layout);
    speaker_layout layout = apple_parse_layout(body, file->info.channels);
    uint32_t tag = body.size >= HEADER_SIZE ? load_be(body.data, 2) : TAG_UNKNOWN;
    /* FFmpeg writes these two tags over samples that are in the order of a mask. */
    if (file->is_from_ffmpeg && (tag == TAG_7_1_WIDE || tag == TAG_7_1) && layout.channels > 0) {
        uint16_t order[RFA_MAX_CHANNELS];
        layout_sort(&layout, order);
        return layout_pick(&layout, order, layout.channels);
    }
    return layout;
}

bool apple_layout_is_understood(view body, uint32_t channels)
{
    bool is_whole;
    read_layout(body, channels, &is_whole);
    return is_whole;
}

void apple_keep_layout(chunked_file *file, const chunk *layout)
{
    view body =
        input_view(file->in, layout->start,
                   (size_t)smaller(layout->size, HEADER_SIZE + RFA_MAX_CHANNELS * LABEL_SIZE));
    file->apple_layout.size = 0;
    buffer_append(&file->apple_layout, body.data, body.size);
}

/* Not a named order, since some readers take only its speakers from it. */
static uint32_t choose_tag(const speaker_layout *layout)
{
    if (layout->kind == LAYOUT_NONE) {
        return TAG_DISCRETE;
    }
    if (layout->kind == LAYOUT_MASK && layout->speakers[layout->channels - 1] < SPEAKER_COUNT) {
        return TAG_BITMAP;
    }
    if (layout_is_all(layout, RFA_SPEAKER_ACN_SN3D) || layout_is_all(layout, RFA_SPEAKER_ACN_N3D)) {
        return layout->speakers[0] == RFA_SPEAKER_ACN_SN3D ? TAG_ACN_SN3D : TAG_ACN_N3D;
    }
    if (layout_is_all(layout, RFA_SPEAKER_FUMA) && layout->channels == 4) {
        return TAG_B_FORMAT;
    }
    return TAG_LABELS;
}

static uint32_t label_of_speaker(uint8_t speaker, uint32_t channel)
{
    switch (speaker) {
    case RFA_SPEAKER_FUMA:
        return channel < 4 ? LABEL_W + channel : LABEL_NUMBERED + channel;
    case RFA_SPEAKER_ACN_SN3D:
        return LABEL_SN3D + channel;
    case RFA_SPEAKER_ACN_N3D:
        return LABEL_N3D + channel;
    default:
        return speaker < SPEAKER_COUNT ? speaker + 1U : LABEL_NUMBERED + channel;
    }
}

void apple_write_layout(buffer *out, const chunk_form *form, const char *id,
                        const speaker_layout *layout, report *log)
{
    if (layout->kind == LAYOUT_UNKNOWN) {
        return;
    }
    uint32_t tag = choose_tag(layout);
    uint32_t labels = tag == TAG_LABELS ? layout->channels : 0;
    uint32_t bitmap = layout_from_speakers(layout->speakers, layout->channels).mask;
    size_t mark = begin_chunk(out, form, id);
    bool loses_one = false;
    buffer_append_be(out, tag, 2);
    buffer_append_be(out, tag > TAG_BITMAP ? layout->channels : 0, 2);
    buffer_append_be(out, tag == TAG_BITMAP ? bitmap : 0, 4);
    buffer_append_be(out, labels, 4);
    for (uint32_t i = 0; i < labels; i++) {
        uint32_t label = label_of_speaker(layout->speakers[i], i);
        loses_one |= label == LABEL_NUMBERED + i && layout->speakers[i] != RFA_SPEAKER_NONE;
        buffer_append_be(out, label, 4);
        buffer_append_zeros(out, LABEL_SIZE - 4);
    }
    end_chunk(out, form, mark);
    if (loses_one) {
        report_loss(log,
                    "some channels lose their meaning, since Core Audio has no label for them");
    }
}
