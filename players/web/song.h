/* The one file that an instance of the WebAssembly module has open. Positions are doubles, as in
 * JavaScript, and exact up to 2^53. */
#ifndef RFA_WEB_SONG_H
#define RFA_WEB_SONG_H

#include <rfa.h>

/* Declares a function, and exports it to JavaScript under its name. */
#define EXPORT(type, name, parameters)                                                             \
    __attribute__((export_name(#name))) type name parameters;                                      \
    type name parameters

/* Decodes up to count frames as interleaved floats. */
rfa_status web_read(double frame, size_t count);
size_t web_frames_read(void);
const float *web_samples(void);
uint32_t web_channels(void);

#endif
