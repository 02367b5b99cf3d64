#include "base/text.h"

#include <stdint.h>
#include <string.h>

int rfa_is_utf8(const char *text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    for (const uint8_t *at = (const uint8_t *)text; *at;) {
        uint32_t lead = *at++;
        if (lead < 0x80) {
            continue;
        }
        if (lead < 0xC0 || lead > 0xF4) {
            return 0;
        }
        int following = 1 + (lead >= 0xE0) + (lead >= 0xF0);
        uint32_t point = lead & (0x3FU >> following);
        for (int i = 0; i < following; i++, at++) {
            if ((*at & 0xC0) != 0x80) {
                return 0;
            }
            point = point << 6 | (*at & 0x3FU);
        }
        if (point < smallest[following] || point > 0x10FFFF || (point >> 11) == (0xD800 >> 11)) {
            return 0;
        }
    }
    return 1;
}

int rfa_starts_with_name(const char *text, const char *name)
{
    for (; *name; text++, name++) {
        if ((*text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text) != *name) {
            return 0;
        }
    }
    return 1;
}

int rfa_is_name(const char *text, const char *name)
{
    return rfa_starts_with_name(text, name) && text[strlen(name)] == 0;
}
