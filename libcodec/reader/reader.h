/* The parts of rfa_reader: survey.c finds the stream's layout, catalog.c and extras.c load its
 * metadata, packets.c and playback.c its samples, and retag.c copies it. */
#ifndef RFA_READER_H
#define RFA_READER_H

#include "container/metadata.h"
#include "reader/file.h"
#include "stream/run.h"

/* The scanner's way over the chunks before and after the audio. Begin with rfa_reader_walk_start.
 */
typedef struct rfa_walk {
    rfa_bookmark before, after; /* the chunk that it has come to */
    rfa_spot spot;              /* that chunk */
    int done;                   /* there are no more */
    int past_audio;             /* it has met a packet */
    int broken;                 /* some metadata before this chunk may be missing or misplaced */
    rfa_status ending;          /* once done: why, if it has not come to the end chunk */
} rfa_walk;

typedef struct rfa_extra_buffers {
    uint8_t body[RFA_EXTRA_MAX_BODY];
    rfa_inflater inflater;
} rfa_extra_buffers;

/* The piece of an extra that was read last, so that reading on is linear. */
typedef struct rfa_extra_cursor {
    rfa_walk walk;
    rfa_piece piece;
    uint64_t offset;            /* of the piece, within its extra */
    rfa_extra_buffers *buffers; /* NULL until a piece is met */
} rfa_extra_cursor;

/* Frames, and their samples if they are ready to be read. */
typedef struct rfa_stretch {
    uint64_t start, end;
    const uint8_t *pcm;
} rfa_stretch;

static inline int rfa_stretch_holds(const rfa_stretch *stretch, uint64_t frame)
{
    return frame >= stretch->start && frame < stretch->end;
}

struct rfa_reader {
    rfa_memory memory;
    rfa_options options;
    rfa_file file;
    rfa_feed feed;
    rfa_scanner scanner;

    /* Found by the survey. */
    uint64_t frames;
    rfa_bookmark beginning, audio, last_packets;
    rfa_spot first_packet, last_chunk;
    uint64_t last_in_place; /* the offset of the last header that lies where it says */
    rfa_status ending;      /* why the stream has no sound end, or RFA_OK */
    int metadata_is_broken;
    rfa_status damage; /* the first fault met, then or since */
    rfa_tally tally;   /* without the count of tags */

    /* Metadata, loaded on demand. */
    uint8_t *tag_text;
    rfa_tag *tags;
    size_t tag_count;
    uint8_t *picture;
    rfa_extra_cursor extra;
    rfa_track *tracks;
    size_t track_count;

    /* Samples. */
    rfa_worker worker;
    uint8_t *pcm; /* one packet */
    uint64_t position;
    rfa_stretch buffered;
    int on_track; /* packet is the scanner's last, and none was missed from track on */
    uint64_t track;
    rfa_scanned packet;
    int has_runs; /* some packet is known to be KEPT */
    rfa_run run;
    int run_is_spoiled;      /* no sound KEPT packet follows those that it has */
    rfa_stretch independent; /* packets known not to refer, so that each is looked at once */

    rfa_decoder *decoder;                       /* for rfa_reader_pull */
    uint64_t picture_offsets[RFA_MAX_PICTURES]; /* last, since it is not cleared */
};

/* Reads the stream's header, its end, and the headers of its metadata. */
rfa_status rfa_reader_survey(rfa_reader *reader);

static inline rfa_walk rfa_reader_walk_start(const rfa_reader *reader)
{
    return (rfa_walk){.after = reader->beginning};
}

/* Moves a walk to the next chunk. Of the packets it meets only the first and the last few. */
rfa_status rfa_reader_walk(rfa_reader *reader, rfa_walk *walk);

/* Takes the memory for decoding packets that need no others. */
rfa_status rfa_reader_prepare(rfa_reader *reader);

/* The job for the packet that holds a frame, with the run caught up if reading on from there will
 * need it. RFA_ERROR_DAMAGED if no packet is to be believed; reader->packet is then the next. */
rfa_status rfa_reader_find(rfa_reader *reader, uint64_t frame, rfa_job *job);

/* Decodes to the run if the packet needs it or carries it on, and otherwise to job->output. */
rfa_status rfa_reader_decode(rfa_reader *reader, rfa_job *job);

/* Records a status if it is the first fault in the stream, and returns it. */
rfa_status rfa_reader_note(rfa_reader *reader, rfa_status status);

#endif
