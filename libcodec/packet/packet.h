/* A packet's payload: frames coded on their own, or from the earlier frames of their run.
 * Framing, positions and checksums belong to the container. */
#ifndef RFA_PACKET_H
#define RFA_PACKET_H

#include "rfa.h"

/* Limits of the format: frames in a packet, and frames times channels. */
#define RFA_PACKET_MAX_FRAMES (1U << 18)
#define RFA_PACKET_MAX_SAMPLES (1U << 21)

static inline size_t rfa_frame_size(const rfa_info *info)
{
    return (size_t)info->channels * info->bytes_per_sample;
}

typedef struct rfa_packet_config {
    rfa_info info; /* valid, with packet_frames within the limits */
    rfa_cpu cpu;   /* resolved */
    int encodes;   /* 0: the coder only decodes, and is smaller */
    rfa_level level;
    uint32_t max_frames; /* decoding: no packet is longer than this; 0 for info.packet_frames */
    int compatible;      /* encoding: use only what release 1.0 reads */
    int joint;           /* has the room for payloads of kind RFA_PAYLOAD_JOINT */
} rfa_packet_config;

/* One thread's tables and scratch space. It lives in one block of the caller's
 * memory and never allocates. */
typedef struct rfa_packet_coder rfa_packet_coder;

/* A payload's first byte: its kind, and its place in a run. */
enum {
    RFA_PAYLOAD_STORED = 0,
    RFA_PAYLOAD_GROUPS = 1,
    RFA_PAYLOAD_JOINT = 2,
    RFA_PAYLOAD_KIND = 0x3F,
    RFA_PAYLOAD_KEPT = 0x40,  /* later packets of its run may refer to it */
    RFA_PAYLOAD_REFERS = 0x80 /* it needs all the frames of its run before it */
};

/* A run is a whole number of packets, and begins at each multiple of this many frames. */
static inline uint32_t rfa_run_frames(const rfa_info *info)
{
    uint32_t samples = (1U << 22) / (info->bytes_per_sample > 4 ? 2 : 1);
    uint32_t packets = samples / info->channels / info->packet_frames;
    packets = packets < 16 ? packets : 16;
    return packets * info->packet_frames;
}

/* The packet length that suits a stream when the user names none. */
uint32_t rfa_packet_default_frames(const rfa_info *info);

/* No valid payload for this many frames is larger. */
size_t rfa_packet_bound(const rfa_info *info, uint32_t frames);

size_t rfa_packet_coder_size(const rfa_packet_config *config);

/* memory holds rfa_packet_coder_size bytes, at any alignment. */
rfa_packet_coder *rfa_packet_coder_init(void *memory, const rfa_packet_config *config);

/* Codes 1 to packet_frames frames in the stored layout, into room for
 * rfa_packet_bound bytes. Returns the payload's size. The run so far, `history` frames, lies just
 * before pcm; if the payload depends on it, it has RFA_PAYLOAD_REFERS set. */
size_t rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                         uint32_t history, uint8_t *payload);

/* Safe on any bytes, and reads none past size. `history` frames lie just before pcm. Fails with
 * RFA_ERROR_DAMAGED, or with RFA_ERROR_UNSUPPORTED for a kind or method that this coder lacks. */
rfa_status rfa_packet_decode(rfa_packet_coder *coder, const uint8_t *payload, size_t size,
                             uint32_t frames, uint32_t history, uint8_t *pcm);

#endif
