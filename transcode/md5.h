/* The MD5 sum of audio, whatever holds it. Integers are summed as FLAC does: signed, little-endian,
 * shifted down to their depth, in the fewest bytes that hold it. Floats are little-endian, as when
 * WavPack sums a WAV file, and A-law and mu-law are expanded to 16 bits. */
#ifndef TRANSCODE_MD5_H
#define TRANSCODE_MD5_H

#include "audiofile/bytes.h"
#include "rfa.h"

#include <md5.h>

#define MD5_SIZE MD5_DIGEST_LENGTH

typedef struct audio_md5 {
    rfa_info info;
    /* A header may overstate how many low bits are unused. All bits then count, as in our FLAC. */
    MD5_CTX at_depth, at_width;
    bool depth_holds;
} audio_md5;

void audio_md5_start(audio_md5 *sum, const rfa_info *info);

/* Takes whole samples in the stored layout. */
void audio_md5_add(audio_md5 *sum, const uint8_t *samples, size_t size);
void audio_md5_finish(audio_md5 *sum, uint8_t digest[MD5_SIZE]);

typedef struct md5_text {
    char text[2 * MD5_SIZE + 1];
} md5_text;
md5_text format_md5(const uint8_t digest[MD5_SIZE]);

#endif
