/* What reading and writing the WAV family share. */
#ifndef AUDIOFILE_WAVE_H
#define AUDIOFILE_WAVE_H

enum {
    FORMAT_PCM = 1,
    FORMAT_FLOAT = 3,
    FORMAT_ALAW = 6,
    FORMAT_ULAW = 7,
    FORMAT_EXTENSIBLE = 0xFFFE,
    W64_HEADER_SIZE = 24
};

/* What follows the format's number in the GUID of an extensible header. */
#define GUID_PLAIN "\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"
#define GUID_B_FORMAT "\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\x00\x00\x00"

#endif
