#include "transcode/md5.h"

#include "audiofile/samples.h"
#include "transcode/values.h"

#include <stdio.h>

#define STEP 2048 /* samples */

void audio_md5_start(audio_md5 *sum, const rfa_info *info)
{
    sum->info = *info;
    sum->depth_holds = is_integer(info) && sample_bits(info) < 8 * info->bytes_per_sample;
    MD5Init(&sum->at_depth);
    MD5Init(&sum->at_width);
}

static void add_values(MD5_CTX *context, const int32_t *values, size_t count, uint32_t bits)
{
    uint8_t bytes[STEP * sizeof *values];
    uint32_t width = (bits + 7) / 8;
    samples_pack(bytes, width, width, values, count, 32 - 8 * width);
    MD5Update(context, bytes, count * width);
}

static void add_step(audio_md5 *sum, const uint8_t *samples, size_t count)
{
    const rfa_info *info = &sum->info;
    int32_t values[STEP];
    if (is_companded(info)) {
        for (size_t i = 0; i < count; i++) {
            values[i] = value_expand(info->encoding, samples[i]);
        }
        add_values(&sum->at_width, values, count, 16);
        return;
    }
    sum->depth_holds =
        sum->depth_holds && samples_unpack(values, samples, count, info, sample_bits(info));
    if (sum->depth_holds) {
        add_values(&sum->at_depth, values, count, sample_bits(info));
    }
    rfa_info summed = *info;
    summed.big_endian = 0;
    summed.encoding = is_integer(info) ? RFA_ENCODING_SIGNED : info->encoding;
    uint8_t bytes[STEP * sizeof(double)];
    size_t size = count * info->bytes_per_sample;
    memcpy(bytes, samples, size);
    samples_convert(bytes, size, info, &summed);
    MD5Update(&sum->at_width, bytes, size);
}

void audio_md5_add(audio_md5 *sum, const uint8_t *samples, size_t size)
{
    size_t width = sum->info.bytes_per_sample;
    for (size_t at = 0; at < size; at += STEP * width) {
        add_step(sum, samples + at, (size_t)smaller(STEP, (size - at) / width));
    }
}

void audio_md5_finish(audio_md5 *sum, uint8_t digest[MD5_SIZE])
{
    MD5Final(digest, sum->depth_holds ? &sum->at_depth : &sum->at_width);
}

md5_text format_md5(const uint8_t digest[MD5_SIZE])
{
    md5_text hex;
    for (size_t i = 0; i < MD5_SIZE; i++) {
        snprintf(hex.text + 2 * i, 3, "%02x", digest[i]);
    }
    return hex;
}
