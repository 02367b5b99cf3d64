/* Monkey's Audio in. FFmpeg ignores the file's MD5 sum, the stored WAV header and where the audio
 * ends, and in some versions the CRCs of 24-bit frames, so we read those. */
#include "audiofile/decoders/ffmpeg.h"

#include <md5.h>
#include <zlib.h>

enum {
    VERSION_AT = 4,
    CHECKED_VERSION = 3900,    /* frames start on a byte, with a CRC, from here on */
    DESCRIPTOR_VERSION = 3980, /* files start with the sizes of their parts, and an MD5 sum */
    LAST_VERSION = 3990,
    DESCRIPTOR_SIZE = 52,
    MD5_AT = 36,
    OLD_HEADER_SIZE = 32,
    /* An old header's flags. */
    HAS_PEAK = 4,
    HAS_SEEK_COUNT = 16,
    MAKES_WAV_HEADER = 32
};

#define SUM_STEP (256 * KIB)

typedef struct range {
    uint64_t start, end;
} range;

typedef struct ape_parts {
    uint32_t version;
    range index;      /* the header and the seek table */
    range head, tail; /* the WAV file's, with the frames between */
    uint8_t md5[MD5_DIGEST_LENGTH];
} ape_parts;

static uint64_t field(const uint8_t *header, size_t offset, size_t size)
{
    return load_number(header + offset, size, false);
}

static ape_parts find_parts(const ffmpeg_source *av)
{
    uint8_t header[DESCRIPTOR_SIZE] = {0};
    view bytes = input_view(av->base.from->in, av->start, sizeof header);
    memcpy(header, bytes.data, bytes.size);
    ape_parts parts = {.version = (uint32_t)field(header, VERSION_AT, 2)};
    if (parts.version >= DESCRIPTOR_VERSION) {
        parts.index.start = av->start + field(header, 8, 4);
        parts.index.end = parts.index.start + field(header, 12, 4) + field(header, 16, 4);
        parts.head = (range){parts.index.end, parts.index.end + field(header, 20, 4)};
        parts.tail.start = parts.head.end + smaller(field(header, 24, 8), CHUNKS_TO_THE_END);
        parts.tail.end = parts.tail.start + field(header, 32, 4);
        memcpy(parts.md5, header + MD5_AT, sizeof parts.md5);
        return parts;
    }
    uint64_t flags = field(header, 8, 2);
    uint64_t start =
        av->start + OLD_HEADER_SIZE + (flags & HAS_PEAK ? 4 : 0) + (flags & HAS_SEEK_COUNT ? 4 : 0);
    parts.head = (range){start, start + (flags & MAKES_WAV_HEADER ? 0 : field(header, 16, 4))};
    parts.tail = (range){av->end - smaller(av->end, field(header, 20, 4)), av->end};
    return parts;
}

static void add_to_sum(MD5_CTX *sum, input *in, range part)
{
    for (uint64_t at = part.start; at < smaller(part.end, in->size); at += SUM_STEP) {
        view bytes = input_view(in, at, (size_t)smaller(SUM_STEP, part.end - at));
        MD5Update(sum, bytes.data, bytes.size);
    }
}

/* The sum is of the file's bytes, and takes the index last, as that is written last. */
static bool check_ending(ffmpeg_source *av)
{
    static const uint8_t no_sum[MD5_DIGEST_LENGTH];
    importer *self = &av->base;
    ape_parts parts = find_parts(av);
    if (parts.tail.end > av->end) {
        return refuse_damage(self, "it is cut short");
    }
    if (memcmp(parts.md5, no_sum, sizeof no_sum) != 0) {
        MD5_CTX sum;
        uint8_t found[MD5_DIGEST_LENGTH];
        MD5Init(&sum);
        add_to_sum(&sum, self->from->in, (range){parts.head.start, parts.tail.end});
        add_to_sum(&sum, self->from->in, parts.index);
        MD5Final(found, &sum);
        if (memcmp(found, parts.md5, sizeof found) != 0) {
            return refuse_md5(self);
        }
    }
    return import_check_range(self, parts.tail.end, av->end);
}

/* A WAV file's single bytes are unsigned. */
static void add_to_crc(ffmpeg_source *av, view samples)
{
    if (av->base.from->info.bytes_per_sample > 1) {
        av->packet_crc = (uint32_t)crc32_z(av->packet_crc, samples.data, samples.size);
        return;
    }
    for (size_t i = 0; i < samples.size; i++) {
        uint8_t sample = samples.data[i] ^ 0x80U;
        av->packet_crc = (uint32_t)crc32_z(av->packet_crc, &sample, 1);
    }
}

/* FFmpeg's packet is a count of frames, a count of bytes to skip, and the coded frame in
 * little-endian words, whose bytes count from the top. Its first bit is a flag, and the next 31 are
 * the top of the samples' CRC-32. */
static bool check_samples(ffmpeg_source *av, view samples)
{
    enum {
        SKIP_AT = 4,
        WORDS_AT = 8
    };
    add_to_crc(av, samples);
    const uint8_t *packet = av->packet->data;
    uint64_t frames = field(packet, 0, 4);
    if (av->packet_frames < frames) {
        return true;
    }
    uint64_t skip = field(packet, SKIP_AT, 4);
    uint32_t stated = 0;
    for (uint64_t i = skip; i < skip + 4 && WORDS_AT + (i | 3) < (size_t)av->packet->size; i++) {
        stated = stated << 8 | packet[WORDS_AT + (i ^ 3)];
    }
    if ((stated & INT32_MAX) != av->packet_crc >> 1) {
        av->base.frames -= av->packet_frames;
        return refuse_damage(&av->base, "a frame fails its CRC, or FFmpeg decodes it wrongly");
    }
    return true;
}

static bool copy_part(source *from, range part, buffer *copy)
{
    if (part.end - part.start > INPUT_VIEW_LIMIT) {
        return REFUSE(from->log, "the WAV header that it stores is over 64 MiB");
    }
    view bytes = input_view(from->in, part.start, (size_t)(part.end - part.start));
    buffer_append(copy, bytes.data, bytes.size);
    return !copy->failed || FAIL_MEMORY(from->log);
}

bool ape_open(source *from, identity id)
{
    static const ffmpeg_format format = {"Monkey's Audio", "ape", AV_CODEC_ID_APE, check_ending};
    ffmpeg_source *av = ffmpeg_start(from, id, &format);
    if (!av) {
        return false;
    }
    ape_parts parts = find_parts(av);
    if (parts.version > LAST_VERSION) {
        return REFUSE_KIND(from->log, "Monkey's Audio %u is newer than FFmpeg reads",
                           (unsigned)parts.version);
    }
    if (!ffmpeg_open_file(av) || !ffmpeg_open_codec(av)) {
        return false;
    }
    av->codec->err_recognition &= ~AV_EF_CRCCHECK;
    if (parts.version < CHECKED_VERSION) {
        report_loss(from->log, "the checksums of Monkey's Audio before 3.90 cannot be checked");
    } else {
        av->check_samples = check_samples;
    }
    /* FFmpeg 5 counts the frames in an int. */
    int64_t frames = av->stream->duration;
    from->info.frames = frames < 0 ? (uint32_t)frames : (uint64_t)frames;
    return parts.head.start == parts.head.end ||
           (copy_part(from, parts.head, &from->head) && copy_part(from, parts.tail, &from->tail));
}
