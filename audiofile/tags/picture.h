/* Image files as pictures. */
#ifndef AUDIOFILE_PICTURE_H
#define AUDIOFILE_PICTURE_H

#include "rfa.h"

#include <stdbool.h>

/* Picture types. */
#define FRONT_COVER 3
#define LAST_PICTURE_TYPE 20

/* Sets the MIME type from the data, and the dimensions of a PNG, JPEG or GIF. False if the data
 * is not an image of a known kind. */
bool picture_describe(rfa_picture *picture);

#endif
