/* Names made from text are plain files on every system. */
#include "cli/paths.h"
#include "support/check.h"

#include <string.h>

static void check_name(const char *text, const char *expected)
{
    char *name = path_name_from_text(text);
    CHECK(name != NULL);
    if (strcmp(name, expected) != 0) {
        check_failed(__FILE__, __LINE__, name);
    }
    free(name);
}

int main(void)
{
    static const char *const cases[][2] = {{"Björk: Jóga", "Björk_ Jóga"},
                                           {"../a\\b", "_.._a_b"},
                                           {"<>\"|?*\n\177", "________"},
                                           {"", "_"},
                                           {"..", "_"},
                                           {"  the end. . ", "the end"},
                                           {"-f", "_-f"},
                                           {"con", "_con"},
                                           {"NUL .live", "_NUL .live"},
                                           {"Aux.", "_Aux"},
                                           {"COM1", "_COM1"},
                                           {"lpt²", "_lpt²"},
                                           {"COM10", "COM10"},
                                           {"Concerto", "Concerto"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        check_name(cases[i][0], cases[i][1]);
    }

    /* 66 characters of three bytes fit in 200, and none is split. */
    char text[301] = {0};
    for (size_t i = 0; i < 300; i++) {
        text[i] = "音"[i % 3];
    }
    check_name(text, text + 300 - 66 * 3);
    return 0;
}
