/* APE tags, as WavPack, Monkey's Audio and TTA have them. */
#ifndef AUDIOFILE_APE_H
#define AUDIOFILE_APE_H

#include "audiofile/tags/metadata.h"

#define APE_FOOTER_SIZE 32

/* The whole length of the tag that ends with this footer, or 0. */
uint64_t ape_size(const uint8_t footer[APE_FOOTER_SIZE]);

/* Reads a whole tag, of that length. */
void ape_read(metadata *meta, const uint8_t *bytes, size_t size);

/* Adds one item: text with NULs between its values, or a cover. */
void ape_add_item(metadata *meta, const char *name, const uint8_t *value, size_t size,
                  bool is_binary);

#endif
