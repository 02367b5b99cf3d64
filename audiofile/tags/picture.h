/* Image files as pictures. */
#ifndef AUDIOFILE_PICTURE_H
#define AUDIOFILE_PICTURE_H

#include "rfa.h"

#include <stdbool.h>

/* Sets the MIME type from the data, and the dimensions of a PNG, JPEG or GIF. False if the data
 * is not an image of a known kind. */
bool picture_describe(rfa_picture *picture);

#endif
