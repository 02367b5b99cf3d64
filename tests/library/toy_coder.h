/* A packet coder that the linker puts in the real one's place, so that whole runs cost next to
 * nothing. Every byte of a packet must be the same, and its low bits choose how it is coded. */
#ifndef RFA_TESTS_TOY_CODER_H
#define RFA_TESTS_TOY_CODER_H

#include <stdatomic.h>
#include <stdint.h>

enum {
    TOY_REFERS = 1, /* its value is coded against every packet of its history */
    TOY_JOINT = 2,
    TOY_JOINT_CODER_SIZE = 1 << 20
};

extern atomic_int toy_packets_decoded;

/* Unless it is 0, the packet of the first value is not done before one of the second has been. */
extern uint8_t toy_held_value, toy_awaited_value;

#endif
