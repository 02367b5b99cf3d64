/* The FLAC streams of an Ogg file, as plain bytes. libFLAC's own Ogg layer passes over broken and
 * missing pages and stops after the first link of a chain, all without an error. */
#ifndef AUDIOFILE_OGG_H
#define AUDIOFILE_OGG_H

#include "audiofile/decoders/import.h"

/* Starts as all zeros. */
typedef struct ogg_reader {
    buffer page;
    buffer others; /* the serial numbers of the link's other streams */
    uint32_t crc_table[256];
    uint32_t serial, next_page;
    bool in_link;
    bool has_last_page; /* of the link */
    const char *fault;  /* why the link gives no more bytes, if it is damaged */
} ogg_reader;

bool ogg_page_follows(input *in);

/* Reads up to the next link's FLAC stream and appends its first bytes, from "fLaC" on. */
bool ogg_begin_link(ogg_reader *ogg, const importer *self, buffer *bytes);

/* Appends the stream's next page. False at the link's end, and at a fault. */
bool ogg_read_page(ogg_reader *ogg, const importer *self, buffer *bytes);

void ogg_free(ogg_reader *ogg);

#endif
