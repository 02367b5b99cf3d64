/* Splits a stream into checked chunks, in order, and finds its way past damage. It is the one
 * salvage walk: the push decoder and the reader keep and lose what it does. */
#ifndef RFA_SCANNER_H
#define RFA_SCANNER_H

#include "container/chunk.h"
#include "container/foreign.h"

/* Bytes read at a time when searching a feed that seeks for a chunk header. */
#define RFA_SEARCH_STEP 4096

/* The bodies that are left unread, if the header after them shows that no byte was lost or added.
 * Skimming needs a feed that seeks. */
typedef enum rfa_skim {
    RFA_SKIM_NOTHING,
    RFA_SKIM_ALL_BUT_PACKETS,
    RFA_SKIM_ALL
} rfa_skim;

/* What a scanner knows from the chunks behind it. */
typedef struct rfa_course {
    rfa_place place;    /* where the next chunk belongs */
    int after_audio;    /* metadata has followed a packet */
    rfa_status fault;   /* the first since the last good chunk */
    uint64_t rescanned; /* bytes of failed chunks that have been searched again */
} rfa_course;

/* A point to go on from. */
typedef struct rfa_bookmark {
    uint64_t offset;
    rfa_course course;
} rfa_bookmark;

typedef struct rfa_scanner {
    rfa_window window;
    int clmul_bits;
    int salvage; /* pass over damage instead of failing */
    rfa_skim skim;

    rfa_foreign foreign;
    int header_is_lost, has_info;
    rfa_info info;
    rfa_course course;
} rfa_scanner;

typedef struct rfa_scanned {
    rfa_chunk chunk;
    const uint8_t *body; /* lasts until the scanner's next call; NULL if it was skimmed */
    uint64_t offset;
    uint32_t frames;  /* 0 unless a packet */
    rfa_status fault; /* why bytes before it were passed over, or RFA_OK */
    int out_of_place; /* it does not follow from the last good chunk */
} rfa_scanned;

static inline int rfa_follows_damage(const rfa_scanned *scanned)
{
    return scanned->fault != RFA_OK || scanned->out_of_place;
}

/* Takes resolved options. Release window.buffer afterwards. */
rfa_scanner rfa_scanner_for(rfa_memory *memory, const rfa_options *options);

/* In the next two, RFA_ERROR_TRUNCATED means that the feed ran dry. Unless that
 * was its last, call again when it has more. */

/* Finds the stream's format. If salvage meets a damaged stream header, it takes that of the first
 * sound packet, and then goes back for the chunks before that. */
rfa_status rfa_scanner_start(rfa_scanner *scanner, const rfa_feed *feed);

rfa_status rfa_scanner_next(rfa_scanner *scanner, const rfa_feed *feed, rfa_scanned *scanned);

/* The short cut: if the stream's next bytes are a whole, sound packet in its
 * place, passes it without a copy and returns 1. */
int rfa_scanner_next_in_place(rfa_scanner *scanner, rfa_input *input, rfa_scanned *scanned);

/* Once the last feed has run dry: why no end was found, and the length that salvage makes up. */
rfa_status rfa_scanner_ending(const rfa_scanner *scanner);
uint64_t rfa_scanner_salvaged_length(const rfa_scanner *scanner);

static inline rfa_bookmark rfa_scanner_bookmark(const rfa_scanner *scanner)
{
    return (rfa_bookmark){scanner->window.offset, scanner->course};
}

/* The feed must seek. */
void rfa_scanner_jump(rfa_scanner *scanner, const rfa_bookmark *bookmark);

#endif
