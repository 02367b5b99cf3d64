/* WAV, RF64 and W64 out. */
#include "audiofile/chunks/headers.h"
#include "audiofile/chunks/wave.h"
#include "audiofile/samples.h"

#define DS64_SIZE 28

/* Microsoft allows the short header for one or two channels of floats, or of integers that fill
 * one or two bytes. */
static bool needs_extension(const rfa_info *info, const speaker_layout *layout)
{
    return info->channels > 2 || !layout_is_usual(layout) ||
           sample_bits(info) != 8 * info->bytes_per_sample ||
           (is_integer(info) && info->bytes_per_sample > 2);
}

static void write_format(buffer *out, const rfa_info *info, const speaker_layout *layout)
{
    static const uint32_t tags[] = {FORMAT_PCM, FORMAT_PCM, FORMAT_FLOAT, FORMAT_ALAW, FORMAT_ULAW};
    bool extensible = needs_extension(info, layout);
    bool is_plain = layout->kind == LAYOUT_UNKNOWN && info->channels <= 2;
    buffer_append_le(out, extensible ? FORMAT_EXTENSIBLE : tags[info->encoding], 2);
    buffer_append_le(out, info->channels, 2);
    buffer_append_le(out, info->sample_rate, 4);
    buffer_append_le(out, smaller((uint64_t)info->sample_rate * frame_size(info), UINT32_MAX), 4);
    buffer_append_le(out, frame_size(info), 2);
    buffer_append_le(out, (uint64_t)8 * info->bytes_per_sample, 2);
    if (extensible) {
        buffer_append_le(out, 22, 2);
        buffer_append_le(out, sample_bits(info), 2);
        buffer_append_le(out, is_plain ? rfa_default_mask(info->channels) : layout->mask, 4);
        buffer_append_le(out, tags[info->encoding], 4);
        buffer_append(out, layout->kind == LAYOUT_AMBISONIC ? GUID_B_FORMAT : GUID_PLAIN, 12);
    } else if (!is_integer(info)) {
        buffer_append_le(out, 0, 2);
    }
}

/* The chunks between ds64 and data, but for the tags. */
static void write_description(buffer *out, const chunk_form *form, const header_request *request)
{
    const rfa_info *info = request->info;
    size_t mark = begin_chunk(out, form, "fmt ");
    write_format(out, info, request->layout);
    end_chunk(out, form, mark);
    if (!is_integer(info) && form == &riff_form) {
        uint64_t frames = request->size_is_known ? request->data_size / frame_size(info) : 0;
        mark = begin_chunk(out, form, "fact");
        buffer_append_le(out, smaller(frames, UINT32_MAX), 4);
        end_chunk(out, form, mark);
    }
    annotations_write_chunks(out, form, request->notes, request->log);
    wave_write_marks(out, form, request->notes, info->sample_rate, request->log);
}

static bool write_header(buffer *out, const header_request *request, bool wants_rf64)
{
    uint64_t size = request->size_is_known ? request->data_size : 0;
    uint64_t frames = size / frame_size(request->info);
    buffer description = {0};
    write_description(&description, &riff_form, request);
    wave_write_tags(&description, request->meta);
    uint64_t outer = 4 + description.size + 8 + size + size % 2;
    bool rf64 = wants_rf64 || outer + 8 + DS64_SIZE >= UINT32_MAX;
    bool has_room = rf64 || request->keep_room;
    bool plain = request->size_is_known && !rf64;
    outer += has_room ? 8 + DS64_SIZE : 0;

    buffer_append_text(out, rf64 ? "RF64" : "RIFF");
    buffer_append_le(out, plain ? outer : UINT32_MAX, 4);
    buffer_append_text(out, "WAVE");
    if (has_room) {
        size_t mark = begin_chunk(out, &riff_form, rf64 ? "ds64" : "JUNK");
        buffer_append_le(out, rf64 && request->size_is_known ? outer : 0, 8);
        buffer_append_le(out, rf64 ? size : 0, 8);
        buffer_append_le(out, rf64 ? frames : 0, 8);
        buffer_append_le(out, 0, 4);
        end_chunk(out, &riff_form, mark);
    }
    buffer_move(out, &description);
    buffer_append_text(out, "data");
    buffer_append_le(out, plain ? size : UINT32_MAX, 4);
    return true;
}

bool wave_write_header(buffer *out, const header_request *request)
{
    return write_header(out, request, false);
}

bool rf64_write_header(buffer *out, const header_request *request)
{
    return write_header(out, request, true);
}

bool w64_write_header(buffer *out, const header_request *request)
{
    buffer_append(out, "riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\x00\x00", 16);
    buffer_append_le(out, UINT64_MAX, 8);
    append_chunk_id(out, &w64_form, "wave");
    write_description(out, &w64_form, request);
    append_chunk_id(out, &w64_form, "data");
    buffer_append_le(out, request->size_is_known ? request->data_size + W64_HEADER_SIZE : INT64_MAX,
                     8);
    if (request->size_is_known) {
        buffer_patch(out, 16, out->size + request->data_size, 8, false);
    }
    return true;
}
