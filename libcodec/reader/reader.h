/* The parts of rfa_reader: survey.c finds the stream's layout, catalog.c loads its
 * metadata, reader.c its samples, and retag.c copies it. */
#ifndef RFA_READER_H
#define RFA_READER_H

#include "container/metadata.h"
#include "container/scanner.h"
#include "reader/file.h"
#include "stream/worker.h"

/* A pass over the chunk headers before and after the audio. */
typedef struct rfa_walk {
    rfa_spot spot;  /* the chunk that it has come to; RFA_NOWHERE at the start */
    uint32_t link;  /* what that chunk should link to, or does if damage precedes it */
    int done;       /* there are no more */
    int past_audio; /* it has met a packet */
    int broken;     /* some chunk before this one is missing or misplaced */
} rfa_walk;

#define RFA_WALK_START ((rfa_walk){.spot.offset = RFA_NOWHERE})

/* The piece of an extra that was read last, so that reading on is linear. */
typedef struct rfa_extra_cursor {
    rfa_walk walk;
    rfa_piece piece;
    uint64_t offset; /* of the piece, within its extra */
    uint8_t body[RFA_EXTRA_MAX_BODY];
    rfa_inflater inflater;
} rfa_extra_cursor;

/* Frames that are ready to be read. */
typedef struct rfa_stretch {
    uint64_t start, end;
} rfa_stretch;

struct rfa_reader {
    rfa_memory memory;
    rfa_options options;
    rfa_file file;
    rfa_feed feed;
    rfa_scanner scanner;

    /* Found by the survey. */
    uint64_t frames;
    uint32_t header_link, first_packet_link;
    rfa_spot first_packet, last_packet, last_chunk;
    rfa_status ending; /* why the stream stops at frames, if that is not its end */
    int header_is_lost, metadata_is_broken;
    rfa_status damage; /* the first fault met, then or since */
    rfa_tally tally;   /* without the count of tags */
    uint64_t picture_offsets[RFA_MAX_PICTURES];

    /* Metadata, loaded on demand. */
    uint8_t *tag_text;
    rfa_tag *tags;
    size_t tag_count;
    uint8_t *picture;
    rfa_extra_cursor *extra;

    /* Samples. */
    rfa_worker worker;
    uint8_t *pcm;
    uint64_t position;
    rfa_stretch buffered; /* the frames in pcm */
    int on_track;         /* packet is the scanner's last, and none was missed from track on */
    uint64_t track;
    rfa_scanned packet;
};

/* Reads the stream's header, its end, and the headers of its metadata. */
rfa_status rfa_reader_survey(rfa_reader *reader);

/* Moves a walk to the next chunk whose body is all there. Of the packets it meets
 * only the first and the last few. */
rfa_status rfa_reader_walk(rfa_reader *reader, rfa_walk *walk);

/* Records a status if it is the first fault in the stream, and returns it. */
rfa_status rfa_reader_note(rfa_reader *reader, rfa_status status);

#endif
