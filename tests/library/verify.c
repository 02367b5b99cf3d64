/* Verifying catches a faulty packet coder. The linker puts this one in the real one's place. */
#include "library/support.h"

#include "packet/packet.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
size_t __real_rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                                uint32_t history, uint8_t *payload);
size_t __wrap_rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                                uint32_t history, uint8_t *payload);

/* Codes silence in place of a packet of three frames. */
size_t __wrap_rfa_packet_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                                uint32_t history, uint8_t *payload)
{
    static const uint8_t silence[3 * 4];
    return __real_rfa_packet_encode(coder, frames == 3 ? silence : pcm, frames, history, payload);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

int main(void)
{
    song subject = small_song(103, 1);
    for (uint32_t i = 0; i < 4; i++) {
        rfa_options options = {
            .struct_size = sizeof options, .packet_frames = 10, .verify = i % 2, .threads = i};
        bytes stream;
        rfa_status status = try_encode(&subject, &options, ALL, ALL, &stream);
        CHECK_EQUAL(status, options.verify ? RFA_ERROR_DAMAGED : RFA_OK);

        /* Unverified, the fault is still found later, by the CRC of the samples. */
        decoded result = decode(&stream, NULL, ALL, ALL);
        CHECK_EQUAL(result.status, options.verify ? RFA_ERROR_TRUNCATED : RFA_ERROR_DAMAGED);
        CHECK_EQUAL(result.frame, 100);
        decoded_free(&result);
        free(stream.data);
    }
    song_free(&subject);
    return 0;
}
