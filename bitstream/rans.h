/* The distributions for rANS: Student's t at several widths and tail weights, over zigzagged
 * integers. A state lies in [2^23, 2^24) and is refilled bit by bit. */
#ifndef RFA_RANS_H
#define RFA_RANS_H

#include <stdint.h>

#define RANS_STATE_BITS 23
#define RANS_SLOT_BITS 15

/* The last symbol stands for itself and all later ones. */
#define RANS_SYMBOL_BITS 6
#define RANS_SYMBOLS (1 << RANS_SYMBOL_BITS)
#define RANS_ESCAPE (RANS_SYMBOLS - 1)

/* Width w has the scale s = 2^((w + 1/2) / 8 - 2), and tail t the density
 * (1 + x^2 / (2 p s^2))^-p with p = 2^(t + 1). */
#define RANS_WIDTHS 36
#define RANS_TAILS 5

/* Indexed by (width * RANS_TAILS + tail) * RANS_SYMBOLS + symbol. */
typedef struct rans_tables {
    uint16_t starts[RANS_WIDTHS * RANS_TAILS * RANS_SYMBOLS];
    int32_t ranges[RANS_WIDTHS * RANS_TAILS * RANS_SYMBOLS]; /* start + 2^16 * frequency */
} rans_tables;

void rfa_rans_tables_init(rans_tables *tables);

#endif
