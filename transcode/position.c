#include "transcode/position.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define BILLION 1000000000U

static bool take_number(const char **text, size_t max_digits, uint64_t *value)
{
    size_t digits = strspn(*text, DIGITS);
    *value = strtoull(*text, NULL, 10);
    *text += digits;
    return digits > 0 && digits <= max_digits;
}

bool position_parse(position *place, const char *text)
{
    *place = (position){.is_given = true, .is_time = strpbrk(text, ":.") != NULL};
    if (!take_number(&text, place->is_time ? 12 : 19, &place->count)) {
        return false;
    }
    for (int fields = 1; *text == ':'; fields++) {
        uint64_t field;
        text++;
        if (fields == 3 || !take_number(&text, 2, &field) || field >= 60) {
            return false;
        }
        place->count = place->count * 60 + field;
    }
    if (*text == '.') {
        size_t digits = strspn(++text, DIGITS);
        for (size_t i = 0; i < 9; i++) {
            place->nanoseconds = place->nanoseconds * 10 + (i < digits ? text[i] - '0' : 0);
        }
        return digits > 0 && !text[digits];
    }
    return !*text;
}

uint64_t position_frame(const position *place, uint32_t sample_rate)
{
    if (!place->is_time) {
        return place->count;
    }
    if (place->count >= UINT64_MAX / sample_rate - 1) {
        return UINT64_MAX - 1;
    }
    return place->count * sample_rate +
           ((uint64_t)place->nanoseconds * sample_rate + BILLION / 2) / BILLION;
}

time_text format_time(uint64_t frame, uint32_t sample_rate)
{
    uint64_t seconds = sample_rate ? frame / sample_rate : 0;
    uint64_t milliseconds = sample_rate ? frame % sample_rate * 1000 / sample_rate : 0;
    time_text shown;
    snprintf(shown.text, sizeof shown.text, "%" PRIu64 ":%02u.%03u", seconds / 60,
             (unsigned)(seconds % 60), (unsigned)milliseconds);
    return shown;
}
