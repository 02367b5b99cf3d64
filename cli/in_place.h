/* The part of an output that takes its own source's place. The file keeps its owner, permissions,
 * ACL, extended attributes and links, and is left alone if we may not write to it. */
#ifndef CLI_IN_PLACE_H
#define CLI_IN_PLACE_H

#include "cli/output.h"

/* Creates the temporary file, or fails with errno set. */
bool in_place_create(output *out);
bool in_place_commit(output *out);

#endif
