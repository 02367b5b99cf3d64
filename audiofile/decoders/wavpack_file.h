/* libwavpack's functions, the way it reads our inputs, and a check of a file's blocks. */
#ifndef AUDIOFILE_WAVPACK_FILE_H
#define AUDIOFILE_WAVPACK_FILE_H

#include "audiofile/decoders/import.h"

#include <wavpack/wavpack.h>

// clang-format off
#define WAVPACK_FUNCTIONS(X)                                                                       \
    X(OpenFileInputEx64) X(CloseFile) X(UnpackSamples) X(VerifySingleBlock) X(GetMode)             \
    X(GetQualifyMode) X(GetNumErrors) X(LossyBlocks) X(GetNumSamples64) X(GetSampleRate)           \
    X(GetNumChannels) X(GetBitsPerSample) X(GetBytesPerSample) X(GetFloatNormExp) X(GetMD5Sum)     \
    X(GetChannelIdentities) X(GetChannelLayout) X(GetWrapperBytes) X(GetWrapperData) X(FreeWrapper) \
    X(GetFileFormat) X(LittleEndianToNative)
// clang-format on

typedef struct wavpack_library {
#define DECLARE(name) __typeof__(Wavpack##name) *(name);
    WAVPACK_FUNCTIONS(DECLARE)
#undef DECLARE
} wavpack_library;

bool wavpack_load(wavpack_library *lib, report *log);

/* The part of a seekable input that the library sees through wavpack_reader. */
typedef struct wavpack_file {
    input *in;
    uint64_t start, end;
} wavpack_file;

extern const WavpackStreamReader64 wavpack_reader;

typedef struct wavpack_survey {
    uint64_t frames;
    uint32_t flags;    /* of all blocks with audio together */
    bool has_length;   /* else the library takes it from the last block that it finds */
    const char *fault; /* what stopped the walk, if not the last block */
} wavpack_survey;

/* Follows the blocks for as long as each is whole and goes on from the last, and moves the file's
 * end to there. */
wavpack_survey wavpack_walk(wavpack_file *file, const wavpack_library *lib);

#endif
