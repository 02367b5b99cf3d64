#include "audiofile/decoders/sndfile_header.h"

#include <stdlib.h>

static view bytes_at(const stated_audio *audio, uint64_t offset, size_t size)
{
    uint64_t at = audio->start + offset;
    return input_view(audio->in, at, (size_t)smaller(size, audio->end - smaller(at, audio->end)));
}

/* 0 past the end. */
static uint64_t number_at(const stated_audio *audio, uint64_t offset, size_t size, bool big_endian)
{
    view bytes = bytes_at(audio, offset, size);
    return bytes.size == size ? load_number(bytes.data, size, big_endian) : 0;
}

static void bound(stated_audio *audio, uint64_t data_size, uint64_t rest)
{
    audio->frames = data_size / audio->frame_size;
    audio->is_bounded = true;
    audio->rest = rest;
}

/* Writers differ on whether a count is of frames or of samples. */
static void set_count(stated_audio *audio, uint64_t count)
{
    uint64_t frames = (audio->end - audio->data_start) / audio->frame_size;
    audio->frames = count == frames * audio->channels ? frames : count;
}

/* The offset of an IFF chunk's body, or 0. With a NULL id, of the end of the chunks. */
static uint64_t find_chunk(const stated_audio *audio, const char *id)
{
    uint64_t at = 12;
    for (int count = 0; count < CHUNKS_MAX; count++) {
        view header = bytes_at(audio, at, 8);
        bool is_chunk =
            header.size == 8 && is_chunk_id(header.data) && memcmp(header.data, "FORM", 4) != 0;
        if (is_chunk && id && memcmp(header.data, id, 4) == 0) {
            return at + 8;
        }
        uint64_t size = is_chunk ? load_be(header.data + 4, 4) : 0;
        if (!is_chunk || audio->start + at + 8 + size > audio->end) {
            break;
        }
        at += 8 + size + size % 2;
    }
    return id ? 0 : at;
}

void aiff_state(stated_audio *audio)
{
    uint64_t frames = number_at(audio, find_chunk(audio, "COMM") + 2, 4, true);
    bool is_cut = find_chunk(audio, NULL) < find_chunk(audio, "SSND");
    audio->fault = is_cut ? "it is cut short" : NULL;
    bound(audio, frames * audio->frame_size, audio->start + find_chunk(audio, NULL));
}

/* CHAN has a bit for each channel, and those lie one after the other. */
void svx_state(stated_audio *audio)
{
    uint64_t speakers = find_chunk(audio, "CHAN");
    uint64_t mask = speakers ? number_at(audio, speakers, 4, true) : 0;
    uint64_t size = number_at(audio, audio->data_start - audio->start - 4, 4, true);
    uint64_t rest = audio->start + find_chunk(audio, NULL);
    audio->unread = mask & (mask - 1) ? "more than one channel" : NULL;
    bound(audio, size, rest);
    audio->is_bounded = rest >= audio->end || rest > audio->data_start + size + 1;
}

void avr_state(stated_audio *audio)
{
    set_count(audio, number_at(audio, 26, 4, true));
}

void mpc_state(stated_audio *audio)
{
    audio->frames = number_at(audio, 30, 4, false);
}

void wve_state(stated_audio *audio)
{
    audio->frames = number_at(audio, 18, 4, true);
}

/* 24-bit samples come in blocks of 32 bytes for each channel, and a part of one reads as noise. */
void paf_state(stated_audio *audio)
{
    enum {
        HEADER_SIZE = 2048,
        BLOCK_SIZE = 32,
        BLOCK_FRAMES = 10
    };
    uint64_t size = audio->end - audio->start - HEADER_SIZE;
    if (audio->frame_size == 3 * audio->channels) {
        uint64_t blocks = size / (BLOCK_SIZE * audio->channels);
        bound(audio, blocks * BLOCK_FRAMES * audio->frame_size, audio->end);
        audio->fault = size % (BLOCK_SIZE * audio->channels) ? "it is cut short" : NULL;
    }
}

void nist_state(stated_audio *audio)
{
    static const char key[] = "\nsample_count -i ";
    char header[1024 + 1] = "";
    view bytes = bytes_at(audio, 0, sizeof header - 1);
    memcpy(header, bytes.data, bytes.size);
    const char *line = strstr(header, key);
    if (line) {
        set_count(audio, strtoull(line + strlen(key), NULL, 10));
    }
}

/* Two matrices, the rate and the samples. Each has a type, rows, columns, a flag and a name. */
void mat4_state(stated_audio *audio)
{
    bool big_endian = number_at(audio, 0, 4, false) != 0;
    uint64_t second = 20 + number_at(audio, 16, 4, big_endian) + sizeof(double);
    uint64_t size = number_at(audio, second + 8, 4, big_endian) * audio->frame_size;
    bound(audio, size, audio->data_start + size);
}

/* The samples are an element, whose size stands just before them. */
void mat5_state(stated_audio *audio)
{
    bool big_endian = number_at(audio, 126, 1, false) == 'M';
    uint64_t size = number_at(audio, audio->data_start - audio->start - 4, 4, big_endian);
    bound(audio, size, audio->data_start + size);
}

/* An instrument has a header of 40 bytes for each of its sounds, which starts with its size. */
void xi_state(stated_audio *audio)
{
    enum {
        COUNT_AT = 296,
        SOUND_AT = 298,
        SOUND_SIZE = 40
    };
    for (uint64_t i = 1; i < number_at(audio, COUNT_AT, 2, false); i++) {
        if (number_at(audio, SOUND_AT + i * SOUND_SIZE, 4, false) > 0) {
            audio->unread = "several sounds";
        }
    }
    audio->frames = number_at(audio, SOUND_AT, 4, false) / audio->frame_size;
}

/* A block is a type and a 24-bit length. libsndfile takes all after the first sound for samples. */
void voc_state(stated_audio *audio)
{
    enum {
        END,
        SOUND,
        MORE_SOUND,
        SILENCE,
        REPEAT = 6,
        NEW_SOUND = 9,
        SOX_SHORTFALL = 8
    };
    uint64_t size = audio->end - audio->start;
    uint64_t at = number_at(audio, 20, 2, false);
    uint64_t data_end = 0;
    for (int count = 0; count < CHUNKS_MAX && at < size && !audio->unread; count++) {
        uint64_t type = number_at(audio, at, 1, false);
        uint64_t end = at + 4 + number_at(audio, at + 1, 3, false);
        if (type == END && !(data_end == at && at + SOX_SHORTFALL + 1 == size)) {
            at++;
            break;
        }
        bool is_sound = type == SOUND || type == NEW_SOUND;
        if (data_end == at && at + SOX_SHORTFALL + 1 == size) {
            end = data_end = at + SOX_SHORTFALL;
        } else if ((is_sound && data_end > 0) || type == MORE_SOUND || type == SILENCE ||
                   type == REPEAT || type > NEW_SOUND) {
            audio->unread = "several blocks";
        } else if (type == SOUND && number_at(audio, at + 5, 1, false) != 0) {
            audio->unread = "ADPCM or another codec";
        } else if (is_sound) {
            data_end = end;
        }
        at = end;
    }
    data_end += audio->start;
    bound(audio, data_end - smaller(data_end, audio->data_start), audio->start + at);
}

/* A MIDI dump has 7 bits to a byte. A packet is 5 bytes, 120 of samples, a checksum and an end. */
enum {
    SDS_BITS_AT = 6,
    SDS_LENGTH_AT = 10,
    SDS_PACKET_SIZE = 127,
    SDS_SAMPLE_BYTES = 120
};

static uint32_t sds_length(const uint8_t *header)
{
    const uint8_t *digits = header + SDS_LENGTH_AT;
    return (digits[0] & 0x7FU) | (digits[1] & 0x7FU) << 7 | (digits[2] & 0x7FU) << 14;
}

static uint32_t sds_packet_frames(const uint8_t *header)
{
    return SDS_SAMPLE_BYTES / (header[SDS_BITS_AT] <= 14 ? 2 : header[SDS_BITS_AT] <= 21 ? 3 : 4);
}

void sds_round_length(uint8_t header[SDS_HEADER_SIZE])
{
    uint32_t step = sds_packet_frames(header);
    uint32_t length = (sds_length(header) + step - 1) / step * step;
    for (size_t i = 0; i < 3 && starts_with(header, SDS_HEADER_SIZE, "\xF0\x7E"); i++) {
        header[SDS_LENGTH_AT + i] = length >> 7 * i & 0x7F;
    }
}

static const char *sds_packet_fault(view packet, uint32_t number)
{
    if (packet.size < SDS_PACKET_SIZE) {
        return "it is cut short";
    }
    uint8_t sum = 0;
    for (size_t i = 1; i < SDS_PACKET_SIZE - 1; i++) {
        sum ^= packet.data[i];
    }
    if (!starts_with(packet.data, packet.size, "\xF0\x7E") || (sum & 0x7F) != 0) {
        return "a packet fails its checksum";
    }
    return packet.data[4] == (number & 0x7F) ? NULL : "a packet is missing or repeated";
}

void sds_state(stated_audio *audio)
{
    uint8_t header[SDS_HEADER_SIZE] = {0};
    view bytes = bytes_at(audio, 0, sizeof header);
    memcpy(header, bytes.data, bytes.size);
    uint32_t step = sds_packet_frames(header);
    uint32_t packets = 0;
    uint64_t at = SDS_HEADER_SIZE;
    for (; packets * step < sds_length(header); packets++, at += SDS_PACKET_SIZE) {
        audio->fault = sds_packet_fault(bytes_at(audio, at, SDS_PACKET_SIZE), packets);
        if (audio->fault) {
            break;
        }
    }
    if (!audio->fault && !sds_packet_fault(bytes_at(audio, at, SDS_PACKET_SIZE), packets)) {
        audio->fault = "it is longer than its header says";
    }
    bound(audio, smaller(sds_length(header), packets * step) * audio->frame_size,
          audio->start + at);
    audio->unread = header[SDS_BITS_AT] == 14 || header[SDS_BITS_AT] == 21 ? "14 or 21 bits" : NULL;
}
