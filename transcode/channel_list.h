/* Channels as the user lists them: numbers from 1 and ranges, as in "1,3-4". */
#ifndef TRANSCODE_CHANNEL_LIST_H
#define TRANSCODE_CHANNEL_LIST_H

#include "audiofile/report.h"
#include "rfa.h"

typedef struct channel_list {
    uint16_t channels[RFA_MAX_CHANNELS]; /* from 0, and each at most once */
    uint32_t count;
} channel_list;

bool channel_list_parse(channel_list *list, const char *text, report *log);

#endif
