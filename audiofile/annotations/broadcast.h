/* The chunks of field recorders and studios: bext (EBU Tech 3285), iXML, ADM's chna and axml
 * (ITU-R BS.2088), and ACID's tempo. */
#ifndef AUDIOFILE_BROADCAST_H
#define AUDIOFILE_BROADCAST_H

#include "audiofile/annotations/annotations.h"
#include "rfa.h"

/* The tag under which FFmpeg keeps bext's time reference in other formats. */
#define TIME_REFERENCE_KEY "time_reference"

/* The strings are UTF-8, or NULL. */
typedef struct broadcast_facts {
    bool has_time_reference;
    uint64_t time_reference; /* of the first frame, in frames since midnight */
    char *scene, *take;
    char *track_names[RFA_MAX_CHANNELS];
} broadcast_facts;

/* False if memory ran out. It must be freed either way. */
bool broadcast_read(broadcast_facts *facts, const annotations *notes);
void broadcast_facts_free(broadcast_facts *facts);

void broadcast_excerpt(annotations *notes, const excerpt *part, report *log);

/* Makes the numbers of a RIFX file's chunks little-endian. */
void broadcast_swap_numbers(annotations *notes);

bool bext_time_reference(const buffer *bext, uint64_t *frames);

/* Makes a chunk that holds nothing else. */
void bext_create(buffer *bext, uint64_t time_reference);

void ixml_excerpt(buffer *ixml, const excerpt *part);
bool ixml_time_stamp(view ixml, uint64_t *frames);

/* False if the times cannot be moved, which leaves the chunk useless. */
bool adm_excerpt(buffer *axml, const excerpt *part);

/* The place in an excerpt of a channel that is counted from 1, or 0 if it has none. */
uint32_t excerpt_track(const excerpt *part, uint64_t track);

#endif
